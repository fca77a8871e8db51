/** What viewers without the extension show: a summary and a picture, with no script. */

import { toBase64 } from '../../core/base64';
import type { Report, TableReport } from '../schema';
import { printedTable } from '../table';
import { escapeMarkup, summaryLines } from '../text';
import { briefLines } from './brief';
import { HEIGHT, WIDTH, pictureOf } from './pictures';

/** In pixels, and the characters that fit a line. */
const LINE = { height: 17, margin: 10, length: 108 };

/** Viewers take one form or the other, so each has all that there is to say. */
export function staticForms(report: Report): { html: string; svg?: string } {
  if (report.kind === 'table') return { html: tableHtml(report) };
  const [title, ...lines] = summaryLines(report);
  const brief = report.kind === 'run' ? briefLines(report) : [];
  const picture = pictureOf(report);
  // GitHub strips inline SVG, but shows it as an image.
  const image = picture
    ? `<img alt="${picture.alt}" width="${WIDTH}" src="data:image/svg+xml;base64,${toBase64(new TextEncoder().encode(svg(picture.body, HEIGHT)))}">`
    : '';
  const after = brief.length > 0 ? `<p>${brief.map(escapeMarkup).join('<br>')}</p>` : '';
  const html = `<div><p><strong>${escapeMarkup(title)}</strong>${lines.map(line => `<br>${escapeMarkup(line)}`).join('')}</p>${image}${after}</div>`;
  const [above, below] = [[title, ...lines], brief].map(own => own.flatMap(wrapped));
  const top = LINE.margin + LINE.height * above.length;
  const foot = top + (picture ? HEIGHT : 0);
  const body =
    written(above, 0, wrapped(title).length) +
    (picture ? `<g transform="translate(0 ${top})">${picture.body}</g>` : '') +
    written(below, foot, 0);
  return { html, svg: svg(body, foot + LINE.height * below.length + LINE.margin) };
}

function wrapped(line: string): string[] {
  const parts = new RegExp(`\\S.{0,${LINE.length - 1}}(?=\\s|$)|\\S{${LINE.length}}`, 'gu');
  return line.match(parts) ?? [];
}

function written(lines: readonly string[], top: number, bold: number): string {
  const weight = (at: number): string => (at < bold ? ' font-weight="bold"' : '');
  return lines
    .map(
      (line, at) =>
        `<text x="${LINE.margin}" y="${top + LINE.height * (at + 1)}"${weight(at)}>${escapeMarkup(line)}</text>`
    )
    .join('');
}

function tableHtml(table: TableReport): string {
  const { lines, rest } = printedTable(table);
  const rows = lines.map((cells, at) => {
    const tag = at === 0 ? 'th' : 'td';
    return `<tr>${cells.map(cell => `<${tag}>${escapeMarkup(cell)}</${tag}>`).join('')}</tr>`;
  });
  return `<div><table>${rows.join('')}</table>${rest.map(line => `<p>${line}</p>`).join('')}</div>`;
}

function svg(body: string, height: number): string {
  // XML has no way to write these.
  const legal = body.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ');
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="12" fill="#222">` +
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>${legal}</svg>`
  );
}
