import { MIME_TYPE, encode } from './format';
import type { Report } from './schema';
import { staticForms } from './static';
import { summaryLines } from './text';

/** A report in each form that a notebook viewer may choose from. */
export function bundle(report: Report): Record<string, unknown> {
  const { html, svg } = staticForms(report);
  return {
    [MIME_TYPE]: encode(report),
    'text/html': html,
    ...(svg && { 'image/svg+xml': svg }),
    'text/plain': summaryLines(report).join('\n')
  };
}
