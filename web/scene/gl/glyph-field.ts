// The glyphs as distance fields in one texture: red is the signed distance to the outline, green
// the distance to the details. Each is worked out when it is first drawn.
import { BufferImageSource } from "pixi.js";
import { type Glyph, type GlyphName, GLYPHS, type Point } from "../glyphs.ts";

export const FIELD_CELLS = Object.keys(GLYPHS).length;
/** In the glyphs' units: how far a cell reaches from its centre, and the greatest distance held. */
export const FIELD_REACH = 24;
export const FIELD_RANGE = 12;
const CELL = 64;

export class GlyphField {
  readonly #pixels = new Uint8Array(FIELD_CELLS * CELL * CELL * 4);
  readonly #cells = new Map<GlyphName, number>();
  readonly source = new BufferImageSource({
    resource: this.#pixels,
    width: FIELD_CELLS * CELL,
    height: CELL,
    format: "rgba8unorm",
    alphaMode: "no-premultiply-alpha",
    scaleMode: "linear",
  });

  cellOf(name: GlyphName): number {
    return this.#cells.get(name) ?? this.#add(name);
  }

  #add(name: GlyphName): number {
    const cell = this.#cells.size;
    const { outline, details }: Glyph = GLYPHS[name];
    const rim = segmentsOf([[...outline, outline[0]]]), strokes = segmentsOf(details);
    for (let row = 0; row < CELL; row++) {
      for (let column = 0; column < CELL; column++) {
        const x = ((column + 0.5) / CELL * 2 - 1) * FIELD_REACH;
        const y = ((row + 0.5) / CELL * 2 - 1) * FIELD_REACH;
        const at = ((row * FIELD_CELLS + cell) * CELL + column) * 4;
        const signed = distanceTo(rim, x, y) * (encloses(rim, x, y) ? -1 : 1);
        this.#pixels[at] = Math.round(127.5 + 127.5 * signed / FIELD_RANGE);
        this.#pixels[at + 1] = Math.round(255 * distanceTo(strokes, x, y) / FIELD_RANGE);
      }
    }
    this.#cells.set(name, cell);
    this.source.update();
    return cell;
  }
}

/** Four numbers a segment: its start, and the way to its end. */
function segmentsOf(lines: Point[][]): Float64Array {
  return Float64Array.from(
    lines.flatMap((line) =>
      line.slice(1).flatMap(([x, y], at) => [...line[at], x - line[at][0], y - line[at][1]])
    ),
  );
}

function distanceTo(segments: Float64Array, x: number, y: number): number {
  let least = FIELD_RANGE ** 2;
  for (let at = 0; at < segments.length; at += 4) {
    const px = x - segments[at], py = y - segments[at + 1];
    const dx = segments[at + 2], dy = segments[at + 3];
    const share = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy + 1e-12)));
    const offX = px - dx * share, offY = py - dy * share;
    least = Math.min(least, offX * offX + offY * offY);
  }
  return Math.sqrt(least);
}

function encloses(segments: Float64Array, x: number, y: number): boolean {
  let isInside = false;
  for (let at = 0; at < segments.length; at += 4) {
    const share = (y - segments[at + 1]) / segments[at + 3];
    if (share >= 0 && share < 1 && x < segments[at] + segments[at + 2] * share) {
      isInside = !isInside;
    }
  }
  return isInside;
}
