import { MASTER, type Partition, type Polyhedron } from './program';

/** Disjoint sets of variables, joined by the rows that they share. */
export class VariableSets {
  /** The size of the largest set. */
  largest = 1;
  /** For a root, minus the size of its set. */
  private readonly parent: Int32Array;

  constructor(private readonly shape: Polyhedron) {
    this.parent = new Int32Array(shape.lower.length).fill(-1);
  }

  root(variable: number): number {
    const { parent } = this;
    let j = variable;
    for (let up = parent[j]; up >= 0; up = parent[j]) {
      if (parent[up] >= 0) parent[j] = parent[up];
      j = parent[j];
    }
    return j;
  }

  joinRow(row: number): void {
    const { starts, indices } = this.shape.rows;
    if (starts[row] === starts[row + 1]) return;
    const { parent } = this;
    let first = this.root(indices[starts[row]]);
    for (let p = starts[row] + 1; p < starts[row + 1]; p++) {
      const other = this.root(indices[p]);
      if (other === first) continue;
      const size = parent[first] + parent[other];
      if (parent[other] < parent[first]) first = parent[first] = other;
      else parent[other] = first;
      parent[first] = size;
    }
    if (-parent[first] > this.largest) this.largest = -parent[first];
  }
}

/**
 * The marked rows link, and the rest fall into connected blocks.
 * Empty rows connect to nothing, so they link too.
 */
export function connectedBlocks(shape: Polyhedron, links: Uint8Array, source: string): Partition {
  const { starts, indices } = shape.rows;
  const sets = new VariableSets(shape);
  for (let i = 0; i < links.length; i++) if (!links[i]) sets.joinRow(i);
  const blockOfRoot = new Int32Array(shape.lower.length).fill(MASTER);
  const rowBlock = new Int32Array(links.length).fill(MASTER);
  const blockNames: string[] = [];
  for (let i = 0; i < links.length; i++) {
    if (links[i] || starts[i] === starts[i + 1]) continue;
    const root = sets.root(indices[starts[i]]);
    if (blockOfRoot[root] === MASTER) {
      blockOfRoot[root] = blockNames.push(`block ${blockNames.length + 1}`) - 1;
    }
    rowBlock[i] = blockOfRoot[root];
  }
  const variableBlock = new Int32Array(blockOfRoot.length);
  for (let j = 0; j < variableBlock.length; j++) variableBlock[j] = blockOfRoot[sets.root(j)];
  return { blockNames, rowBlock, variableBlock, source };
}
