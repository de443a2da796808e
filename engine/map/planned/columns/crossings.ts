import type { Sheet } from "../sheet.ts";

/** The piece of an edge between two neighbouring columns. */
interface Piece {
  from: number;
  to: number;
  /** How far along the edge the piece starts and ends, from 0 to 1. */
  startShare: number;
  endShare: number;
  start: number;
  end: number;
}

/** Counts the crossings of straight edges between nodes in columns, again and again. */
export class ColumnCrossings {
  /** The pieces and crossings gone through so far: a measure of time that repeats exactly. */
  work = 0;
  readonly #gaps: Piece[][];
  readonly #ends: Float64Array;

  /** `along` is each column's place along the flow. */
  constructor(sheet: Sheet, rank: Int32Array, along: readonly number[]) {
    this.#gaps = along.map(() => []);
    this.#ends = new Float64Array(sheet.edges.length);
    for (const { source, target } of sheet.edges) {
      const [from, to] = rank[source] < rank[target] ? [source, target] : [target, source];
      const share = (column: number): number =>
        (along[column] - along[rank[from]]) / (along[rank[to]] - along[rank[from]]);
      for (let column = rank[from]; column < rank[to]; column++) {
        const [startShare, endShare] = [share(column), share(column + 1)];
        this.#gaps[column].push({ from, to, startShare, endShare, start: 0.5, end: 0.5 });
      }
    }
  }

  count(across: Float64Array): number {
    const ends = this.#ends;
    let crossings = 0;
    for (const pieces of this.#gaps) {
      // Insertion sorts: the order hardly changes between calls, and crossings are few.
      for (let index = 0; index < pieces.length; index++) {
        const piece = pieces[index];
        const from = across[piece.from];
        const to = across[piece.to];
        const start = piece.start = from * (1 - piece.startShare) + to * piece.startShare;
        const end = piece.end = from * (1 - piece.endShare) + to * piece.endShare;
        let at = index;
        for (; at > 0; at--) {
          const before = pieces[at - 1];
          if (before.start < start || (before.start === start && before.end <= end)) break;
          pieces[at] = before;
        }
        pieces[at] = piece;
        this.work += 4 + index - at;
      }
      for (let index = 0; index < pieces.length; index++) {
        const { end } = pieces[index];
        let at = index;
        for (; at > 0 && ends[at - 1] > end; at--) ends[at] = ends[at - 1];
        ends[at] = end;
        crossings += index - at;
      }
    }
    this.work += crossings;
    return crossings;
  }
}
