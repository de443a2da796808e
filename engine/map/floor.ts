import { Box } from "./box.ts";
import { HALF_HEIGHT, LANDSCAPE } from "./footprint.ts";

/** Boxes may overlap by this much, which their air absorbs, so that rounding moves nothing. */
const SLACK = 0.03;

/** A floor on which boxes are put down one by one, each at the free spot nearest its wish. */
export class Floor {
  readonly #cellSize: number;
  readonly #cells = new Map<number, Box[]>();
  /** How far out the last search from each cell went: a crowd need not search the middle again. */
  readonly #searched = new Map<number, number>();

  constructor(cellSize: number) {
    this.#cellSize = cellSize;
  }

  put(x: number, y: number, halfWidth: number, halfHeight: number): Box {
    const box = new Box().include(x, y, halfWidth, halfHeight);
    this.#someCell(x, y, halfWidth, halfHeight, (key) => {
      if (!this.#cells.get(key)?.push(box)) this.#cells.set(key, [box]);
      return false;
    });
    return box;
  }

  putNear(x: number, y: number, halfWidth: number, halfHeight: number): Box {
    if (this.isFree(x, y, halfWidth, halfHeight)) return this.put(x, y, halfWidth, halfHeight);
    const key = cellKey(Math.floor(x / this.#cellSize), Math.floor(y / this.#cellSize));
    const stride = Math.min(halfWidth, halfHeight) / 2;
    const start = Math.max(stride, (this.#searched.get(key) ?? 0) - 2 * this.#cellSize);
    for (let radius = start;; radius += Math.max(stride, radius / 40)) {
      const spots = 4 * Math.min(32, Math.ceil(radius / stride));
      for (let spot = 0; spot < spots; spot++) {
        const angle = 2 * Math.PI * spot / spots;
        const px = x + radius * Math.sin(angle) * LANDSCAPE;
        const py = y + radius * Math.cos(angle);
        if (!this.isFree(px, py, halfWidth, halfHeight)) continue;
        this.#searched.set(key, radius);
        return this.put(px, py, halfWidth, halfHeight);
      }
    }
  }

  isFree(x: number, y: number, halfWidth: number, halfHeight: number): boolean {
    const overlaps = (box: Box): boolean =>
      x + halfWidth - SLACK > box.left && x - halfWidth + SLACK < box.right &&
      y + halfHeight - SLACK > box.top && y - halfHeight + SLACK < box.bottom;
    return !this.#someCell(
      x,
      y,
      halfWidth,
      halfHeight,
      (key) => this.#cells.get(key)?.some(overlaps) ?? false,
    );
  }

  #someCell(
    x: number,
    y: number,
    halfWidth: number,
    halfHeight: number,
    test: (key: number) => boolean,
  ): boolean {
    const size = this.#cellSize;
    const column = Math.floor((x - halfWidth) / size);
    const row = Math.floor((y - halfHeight) / size);
    const columns = Math.floor((x + halfWidth) / size) - column;
    const rows = Math.floor((y + halfHeight) / size) - row;
    for (let right = 0; right <= columns; right++) {
      for (let down = 0; down <= rows; down++) {
        if (test(cellKey(column + right, row + down))) return true;
      }
    }
    return false;
  }
}

function cellKey(column: number, row: number): number {
  return (column & 0x7fff) << 15 | row & 0x7fff;
}

/** Nodes on a plane, by index. */
export interface Crowd {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly halfWidth: Float64Array;
  readonly nodes: readonly { readonly fixed: boolean; readonly pinned: boolean }[];
}

/**
 * Ends every overlap by moving nodes to the nearest free spot. Pinned nodes never move, anchored
 * ones only for each other, and `yielding` nodes make way for all.
 */
export function separate(crowd: Crowd, yielding: ReadonlySet<number> = new Set()): void {
  const { x, y, halfWidth, nodes } = crowd;
  const floor = new Floor(1.5);
  const standing = (node: number): number =>
    Number(yielding.has(node)) - 2 * Number(nodes[node].fixed) - 2 * Number(nodes[node].pinned);
  const crowded: number[] = [];
  for (const node of [...nodes.keys()].sort((a, b) => standing(a) - standing(b))) {
    const stays = nodes[node].pinned ||
      floor.isFree(x[node], y[node], halfWidth[node], HALF_HEIGHT);
    if (stays) floor.put(x[node], y[node], halfWidth[node], HALF_HEIGHT);
    else crowded.push(node);
  }
  for (const node of crowded) {
    const spot = floor.putNear(x[node], y[node], halfWidth[node] + SLACK, HALF_HEIGHT + SLACK);
    x[node] = spot.x;
    y[node] = spot.y;
  }
}
