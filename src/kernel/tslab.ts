import { randomUUID } from 'node:crypto';
import { bundle } from '../report/bundle';
import type { Report } from '../report/schema';

/** Sends `display_data`, or `update_display_data`. Each cell has a function of its own. */
export type Cell = (content: object, update: boolean) => void;

let kernel: { lastWriteDisplayData?: Cell | null } | undefined;

/**
 * The cell that is running, if this process is a tslab kernel. tslab's public display sends one
 * MIME type only, and `require('tslab')` may find another copy than the running one, so this
 * takes the running copy's writer from among the loaded modules.
 */
export function currentCell(): Cell | undefined {
  kernel ??= Object.entries(require.cache ?? {})
    .filter(([path]) => /[\\/]tslab[\\/]dist[\\/]jupyter\.js$/.test(path))
    .map(([, loaded]) => loaded?.exports as typeof kernel)
    .find(exports => exports?.lastWriteDisplayData);
  return kernel?.lastWriteDisplayData ?? undefined;
}

/** One output of a cell, which can be replaced in place. */
export class Output {
  private readonly id = randomUUID();
  private exists = false;

  constructor(readonly cell: Cell) {}

  show(report: Report): void {
    const content = { data: bundle(report), metadata: {}, transient: { display_id: this.id } };
    this.cell(content, this.exists);
    this.exists = true;
  }
}
