/** The library's own tables are plain arrays, so what marks them is kept beside them. */

const names = new WeakMap<object, string>();

/** Has the records shown as a table of this name when they end a cell. */
export function asTable<R>(name: string, records: R[]): R[] {
  names.set(records, name);
  return records;
}

export function tableName(value: unknown): string | undefined {
  return Array.isArray(value) ? names.get(value) : undefined;
}
