/** Jupyter's files as bytes. Its contents service gives text, JSON or base64, as it sees fit. */

import type { Contents } from '@jupyterlab/services';

export function fromBase64(base64: string): Uint8Array {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

export function toBase64(bytes: Uint8Array): string {
  let binary = '';
  for (let at = 0; at < bytes.length; at += 8192)
    binary += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(binary);
}

export function bytesOf({ content, format, type }: Contents.IModel): Uint8Array {
  if (type === 'directory') throw new Error('It is a folder.');
  if (format === 'base64') return fromBase64(content as string);
  return new TextEncoder().encode(
    format === 'text' ? (content as string) : JSON.stringify(content)
  );
}

export async function readBytes(contents: Contents.IManager, path: string): Promise<Uint8Array> {
  return bytesOf(await contents.get(path, { content: true, type: 'file', format: 'base64' }));
}
