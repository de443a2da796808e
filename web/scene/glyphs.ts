// The shapes of nodes and their marks, as lines within 18 of the origin. The canvas, its SVG export
// and the legend all draw from these.

export type Point = readonly [number, number];

export interface Glyph {
  /** A closed line, filled and stroked. */
  outline: Point[];
  /** Open lines, stroked on top. */
  details: Point[][];
}

export const GLYPH_RADIUS = 18;

/** Angles are in turns, clockwise from the right. */
function arc(x: number, y: number, rx: number, ry: number, from: number, to: number): Point[] {
  const steps = Math.ceil(Math.abs(to - from) * (16 + 1.8 * rx));
  return Array.from({ length: steps + 1 }, (_, step) => {
    const angle = 2 * Math.PI * (from + (to - from) * step / steps);
    return [x + rx * Math.cos(angle), y + ry * Math.sin(angle)];
  });
}

function circle(radius: number, x = 0, y = 0): Point[] {
  return arc(x, y, radius, radius, 0, 1);
}

function box(halfWidth: number, halfHeight: number, corner: number): Point[] {
  const x = halfWidth - corner, y = halfHeight - corner;
  return [[x, y], [-x, y], [-x, -y], [x, -y]].flatMap(([cx, cy], quarter) =>
    arc(cx, cy, corner, corner, quarter / 4, (quarter + 1) / 4)
  );
}

/** A regular polygon with round corners, the first of them at the top. */
function polygon(sides: number, radius: number, corner: number, y = 0): Point[] {
  return Array.from({ length: sides }, (_, side) => side / sides - 0.25).flatMap((turn) => {
    const cx = (radius - corner) * Math.cos(2 * Math.PI * turn);
    const cy = (radius - corner) * Math.sin(2 * Math.PI * turn) + y;
    return arc(cx, cy, corner, corner, turn - 0.5 / sides, turn + 0.5 / sides);
  });
}

function line(...coordinates: number[]): Point[] {
  return coordinates.flatMap((x, at): Point[] => at % 2 ? [] : [[x, coordinates[at + 1]]]);
}

const CUBE = [
  line(0, -8, 7, -4, 7, 4, 0, 8, -7, 4, -7, -4, 0, -8),
  line(-7, -4, 0, 0, 7, -4),
  line(0, 0, 0, 8),
];

export const GLYPHS = {
  service: { outline: circle(17), details: CUBE },
  database: {
    outline: [...arc(0, -11, 14, 5.5, 0.5, 1), ...arc(0, 11, 14, 5.5, 0, 0.5)],
    details: [arc(0, -11, 14, 5.5, 0, 0.5), arc(0, 0, 14, 5.5, 0, 0.5)],
  },
  queue: {
    outline: box(18, 11.5, 5),
    details: [line(-10, -5, -10, 5), line(-4.5, -5, -4.5, 5), line(1, -5, 1, 5)]
      .concat([line(6.5, -5, 11.5, 0, 6.5, 5)]),
  },
  external: {
    outline: polygon(4, 18.5, 5),
    details: [line(-4, 4, 4, -4), line(-2, -4, 4, -4, 4, 2)],
  },
  namespace: {
    outline: box(16, 16, 6),
    details: [circle(3, -6, -6), circle(3, 6, -6), circle(3, -6, 6), circle(3, 6, 6)],
  },
  cluster: { outline: polygon(6, 18, 6), details: [] },
  dot: { outline: circle(17), details: [] },
  /** The marks, drawn small beside a node. */
  failing: { outline: circle(17), details: [line(0, -8.5, 0, 1.5), line(0, 8.4, 0, 8.6)] },
  degraded: { outline: polygon(3, 19, 4, 2), details: [line(0, -6, 0, 1), line(0, 7.4, 0, 7.6)] },
  hurt: { outline: circle(17), details: [line(0, -8, 0, 8), line(-7, 1.5, 0, 8.5, 7, 1.5)] },
  entry: {
    outline: box(16, 16, 6),
    details: [line(-8, -7.5, -1, 0, -8, 7.5), line(2, -7.5, 9, 0, 2, 7.5)],
  },
  pinned: { outline: circle(17), details: [circle(2.6, 0, -4.5), line(0, -1, 0, 10)] },
  new: {
    outline: line(0, -18, 5.5, -5.5, 18, 0, 5.5, 5.5, 0, 18, -5.5, 5.5, -18, 0, -5.5, -5.5),
    details: [],
  },
  added: { outline: circle(17), details: [line(-8, 0, 8, 0), line(0, -8, 0, 8)] },
  removed: { outline: circle(17), details: [line(-8, 0, 8, 0)] },
  changed: { outline: circle(17), details: [line(-9, 3, -4, -4, 4, 4, 9, -3)] },
} satisfies Record<string, Glyph>;

export type GlyphName = keyof typeof GLYPHS;

/** SVG path data, for a view box of `-20 -20 40 40`. */
export function glyphPaths(name: GlyphName): { outline: string; details: string } {
  const { outline, details } = GLYPHS[name] as Glyph;
  return { outline: `${pathOf(outline)}Z`, details: details.map(pathOf).join("") };
}

function pathOf(points: Point[]): string {
  return `M${points.map(([x, y]) => `${+x.toFixed(2)} ${+y.toFixed(2)}`).join("L")}`;
}
