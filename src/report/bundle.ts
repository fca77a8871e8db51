import { MIME_TYPE, encode } from './format';
import type { Report } from './schema';
import { staticHtml } from './static';
import { summaryLines } from './text';

/** A report in each form that a notebook viewer may choose from. */
export function bundle(report: Report): Record<string, unknown> {
  return {
    [MIME_TYPE]: encode(report),
    'text/html': staticHtml(report),
    'text/plain': summaryLines(report).join('\n')
  };
}
