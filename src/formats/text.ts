import { Inflate } from 'pako';
import { InputError, quote } from '../core/errors';

/** Just under the longest string that JavaScript engines allow. */
export const MOST_BYTES = 500_000_000;

export interface Source {
  /** The file's name, for messages and for telling its format. */
  readonly file?: string;
  readonly encoding?: string;
}

export function checkSize(bytes: number, file: string | undefined, limit = MOST_BYTES): void {
  if (bytes <= limit) return;
  throw new InputError(`It holds more than ${limit / 1e6} MB, which is the limit.`, { file });
}

/** The text of a file, however it was packed and encoded. */
export function decode(input: string | Uint8Array | ArrayBuffer, source: Source): string {
  if (typeof input === 'string') return input.replace(/^\ufeff/, '');
  const isBuffer = Object.prototype.toString.call(input) === '[object ArrayBuffer]';
  if (!isBuffer && !ArrayBuffer.isView(input)) {
    throw new InputError(`Expected text or bytes, but got ${quote(input)}.`);
  }
  const { file } = source;
  let bytes = ArrayBuffer.isView(input) ? input : new Uint8Array(input);
  checkSize(bytes.length, file);
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) bytes = gunzip(bytes, file);
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3) {
    throw new InputError('This is a zip archive or a workbook. Unpack it, or save it as CSV.', {
      file
    });
  }
  if (bytes[0] === 0xff && bytes[1] === 0xfe && bytes[2] === 0 && bytes[3] === 0) {
    throw new InputError('UTF-32 is not supported. Save the file as UTF-8.', { file });
  }
  const stated = markedEncoding(bytes) ?? source.encoding;
  const text = strictly(stated ?? 'utf-8', bytes);
  if (text !== undefined) return text;
  const damaged = new TextDecoder(stated).decode(bytes);
  // Bytes that are not UTF-8 are a Western code page, unless other bytes clearly are UTF-8.
  if (!stated && !/[\u00a0-\u024f\u2000-\u22ff]/.test(damaged)) return windows1252(bytes);
  const line = damaged.slice(0, damaged.indexOf('\ufffd')).split(/\r\n?|\n/).length;
  throw new InputError(`The text is not valid ${stated ?? 'UTF-8'} here.`, { file, line });
}

export function gunzip(bytes: Uint8Array, file?: string, limit = MOST_BYTES): Uint8Array {
  const chunks: Uint8Array[] = [];
  let size = 0;
  let ending: number | undefined;
  const inflate = new Inflate({ chunkSize: 1 << 20 });
  inflate.onData = (chunk: Uint8Array): void => {
    checkSize((size += chunk.length), file, limit);
    chunks.push(chunk);
  };
  inflate.onEnd = (status: number): void => void (ending = status);
  inflate.push(bytes, true);
  if (ending !== 0) throw new InputError('The gzip data is damaged or cut short.', { file });
  const whole = new Uint8Array(size);
  chunks.reduce((at, chunk) => (whole.set(chunk, at), at + chunk.length), 0);
  return whole;
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // With no mark, UTF-16 shows in the zero half of every ASCII character.
  const zeros = [0, 0];
  const sample = bytes.subarray(0, 400);
  sample.forEach((byte, at) => byte === 0 && zeros[at % 2]++);
  if (Math.max(...zeros) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function strictly(encoding: string, bytes: Uint8Array): string | undefined {
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new InputError(`The encoding ${quote(encoding)} is not known.`);
  }
  try {
    return decoder.encoding === 'windows-1252' ? windows1252(bytes) : decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Streaming avoids a shortcut in some Node versions that decodes this as Latin-1. */
function windows1252(bytes: Uint8Array): string {
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}
