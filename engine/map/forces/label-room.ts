import { type ExtraForce, type ForceField, STRIDE } from "../../extra-force.ts";
import { HALF_HEIGHT } from "../footprint.ts";

/** The push starts at this multiple of the distance at which two boxes meet; a corner is at 1.19. */
const REACH = 1.45;
const STRENGTH = 4;
/** Grid cells are as high and deep as the push reaches, so a pair lies in neighbouring cells. */
const CELL_HEIGHT = REACH * 2 * HALF_HEIGHT;
/** In a pile, more pairs than this for each cell would cost much and add nothing. */
const MOST_PAIRS = 12;

/** Pushes apart nodes whose labels come close, as if each were a soft box with round corners. */
export class LabelRoom implements ExtraForce {
  /** By vertex index; 0 at a free one. */
  readonly halfWidths: number[] = [];
  /** A hash table of grid cells, each a linked list of vertices. */
  #firsts = new Int32Array();
  #nexts = new Int32Array();
  #cells = new Int32Array();

  apply(field: ForceField): void {
    const { positions, capacity, dims } = field;
    if (this.#nexts.length < capacity) this.#grow(capacity);
    const firsts = this.#firsts.fill(-1), nexts = this.#nexts, cells = this.#cells;
    const { halfWidths } = this, mask = firsts.length - 1, layers = dims - 2;
    const cellWidth = 2 * REACH * halfWidths.reduce((a, b) => Math.max(a, b), 0);
    for (let vertex = 0; vertex < capacity; vertex++) {
      if (!halfWidths[vertex]) continue;
      const at = vertex * STRIDE;
      const column = Math.floor(positions[at] / cellWidth);
      const row = Math.floor(positions[at + 1] / CELL_HEIGHT);
      const layer = Math.floor(positions[at + 2] / cellWidth);
      for (let z = layer - layers; z <= layer + layers; z++) {
        for (let y = row - 1; y <= row + 1; y++) {
          for (let x = column - 1; x <= column + 1; x++) {
            const cell = hash(x, y, z);
            let other = firsts[cell & mask];
            for (let seen = 0; other >= 0 && seen < MOST_PAIRS; other = nexts[other], seen++) {
              if (cells[other] !== cell) continue;
              push(field, vertex, other, halfWidths[vertex] + halfWidths[other]);
            }
          }
        }
      }
      const cell = cells[vertex] = hash(column, row, layer);
      nexts[vertex] = firsts[cell & mask];
      firsts[cell & mask] = vertex;
    }
  }

  #grow(capacity: number): void {
    const size = 2 ** Math.ceil(Math.log2(capacity));
    this.#firsts = new Int32Array(4 * size);
    this.#nexts = new Int32Array(size);
    this.#cells = new Int32Array(size);
  }
}

function hash(x: number, y: number, z: number): number {
  return Math.imul(x, 0x2f0b4c47) + Math.imul(y, 0x1b873593) + Math.imul(z, 0x5bd1e995) | 0;
}

/** The force of the energy STRENGTH·(REACH − r)²/2, where r is a 4-norm that is 1 at touching. */
function push(field: ForceField, a: number, b: number, width: number): void {
  const { positions, forces, stiffness } = field;
  const i = a * STRIDE, j = b * STRIDE, height = 2 * HALF_HEIGHT;
  const u = (positions[i] - positions[j]) / width;
  // Coincident nodes have no direction between them, so they are given one.
  const v = (positions[i + 1] - positions[j + 1]) / height || 1e-3;
  const w = (positions[i + 2] - positions[j + 2]) / width;
  const r = Math.sqrt(Math.sqrt(u * u * u * u + v * v * v * v + w * w * w * w));
  if (r >= REACH) return;
  const size = STRENGTH * (REACH - r) / (r * r * r);
  const x = size * u * u * u / width, y = size * v * v * v / height, z = size * w * w * w / width;
  forces[i] += x;
  forces[j] -= x;
  forces[i + 1] += y;
  forces[j + 1] -= y;
  forces[i + 2] += z;
  forces[j + 2] -= z;
  // Masses that jumped as the push set in would keep the map trembling.
  const added = STRENGTH * Math.min(1, 5 * (REACH - r));
  stiffness[a] += added;
  stiffness[b] += added;
}
