// Draws layouts into a grey PNG. As SVG, 50,000 edges would take megabytes.
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import type { TestGraph } from "../../tests/support/graphs.ts";

const MARGIN = 8;
/** Few shades keep the file small. */
const SHADES = 6;

export interface Picture {
  graph: TestGraph;
  points: number[][];
}

function chunk(type: string, data: Uint8Array): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]), whole = Buffer.alloc(body.length + 8);
  whole.writeUInt32BE(data.length);
  body.copy(whole, 4);
  whole.writeUInt32BE(crc32(body), body.length + 4);
  return whole;
}

function encodePng(ink: Float32Array, width: number, height: number): Uint8Array {
  const header = Buffer.alloc(13), rows = Buffer.alloc((width + 1) * height);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  header[8] = 8;
  ink.forEach((amount, at) => {
    const shade = Math.round((SHADES - 1) * Math.exp(-amount)) / (SHADES - 1);
    rows[at + 1 + Math.floor(at / width)] = 30 + 225 * shade;
  });
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(rows, { level: 9 })),
    chunk("IEND", new Uint8Array()),
  ]);
}

/** Scales x and y into a square of `side` pixels at `corner`. */
function fit(points: number[][], side: number, corner: number[]): number[][] {
  const ranges = [0, 1].map((axis) => {
    const values = Float64Array.from(points, (point) => point[axis]).sort();
    return { middle: (values[0] + values.at(-1)!) / 2, length: values.at(-1)! - values[0] };
  });
  const scale = (side - 2 * MARGIN) / Math.max(ranges[0].length, ranges[1].length);
  return points.map((point) =>
    ranges.map(({ middle }, axis) => corner[axis] + side / 2 + scale * (point[axis] - middle))
  );
}

/** The pictures in rows of `columns`, each in a square of `side` pixels. */
export function drawSheet(pictures: Picture[], columns: number, side: number): Uint8Array {
  const width = columns * side, height = Math.ceil(pictures.length / columns) * side;
  const ink = new Float32Array(width * height);
  const dab = (x: number, y: number, amount: number): void => {
    const at = Math.floor(y) * width + Math.floor(x), right = x % 1, down = y % 1;
    ink[at] += amount * (1 - right) * (1 - down);
    ink[at + 1] += amount * right * (1 - down);
    ink[at + width] += amount * (1 - right) * down;
    ink[at + width + 1] += amount * right * down;
  };
  pictures.forEach(({ graph, points }, i) => {
    const pixels = fit(points, side, [i % columns * side, Math.floor(i / columns) * side]);
    const lengths = graph.edges.map(([a, b]) =>
      Math.hypot(pixels[a][0] - pixels[b][0], pixels[a][1] - pixels[b][1])
    );
    // Lighter lines where there are many, so that a dense picture does not turn black.
    const weight = Math.min(1.2, 0.3 * side * side / lengths.reduce((sum, x) => sum + x, 0));
    graph.edges.forEach(([a, b], edge) => {
      const [x0, y0] = pixels[a], [x1, y1] = pixels[b], dabs = Math.ceil(lengths[edge]);
      for (let k = 0; k < dabs; k++) {
        const along = (k + 0.5) / dabs;
        dab(x0 + along * (x1 - x0), y0 + along * (y1 - y0), weight * lengths[edge] / dabs);
      }
    });
    for (const [x, y] of pixels) dab(x, y, Math.min(4, 1000 / graph.size));
  });
  return encodePng(ink, width, height);
}
