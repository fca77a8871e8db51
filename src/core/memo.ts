/** Keeps what was worked out from some numbers, for when the same numbers come again. */

export class Memo {
  private readonly entries = new Map<
    number,
    { kind: string; key: readonly ArrayLike<number>[]; value: unknown }[]
  >();

  /** One `kind` must always give one type. The key's arrays must not change afterwards. */
  get<T>(kind: string, key: readonly ArrayLike<number>[], make: () => T): T {
    let hash = 0;
    for (const part of key) {
      for (let at = 0; at < part.length; at++) hash = (Math.imul(hash, 31) + 4096.5 * part[at]) | 0;
      hash = Math.imul(hash, 0x9e3779b1) ^ part.length;
    }
    const alike = this.entries.get(hash) ?? [];
    const known = alike.find(
      entry =>
        entry.kind === kind &&
        entry.key.length === key.length &&
        entry.key.every((part, at) => isSame(part, key[at]))
    );
    if (known) return known.value as T;
    const value = make();
    this.entries.set(hash, [...alike, { kind, key, value }]);
    return value;
  }
}

function isSame(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

const bits = new DataView(new ArrayBuffer(8));

/** A hash with one more number in it. */
export function mixed(hash: number, value: number): number {
  bits.setFloat64(0, value + 0);
  const first = Math.imul(hash ^ bits.getInt32(0), 0x9e3779b1);
  const second = Math.imul(first ^ (first >>> 15) ^ bits.getInt32(4), 0x85ebca6b);
  return second ^ (second >>> 13);
}
