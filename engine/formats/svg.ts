import { Box } from "../map/box.ts";
import { halfWidthOf, LABEL_DROP, NODE_RADIUS } from "../map/footprint.ts";
import type { GraphFile } from "./graph-file.ts";

export interface Drawing extends Pick<GraphFile, "names" | "edges"> {
  /** One for each name. A third dimension is shown from a slant. */
  positions: readonly (readonly number[])[];
  /** Keeps the units of a service map and draws every label, instead of scaling to the edges. */
  serviceMap?: boolean;
  arrows?: boolean;
}

const MOST_LABELS = 200;
const LONGEST_SIDE_PX = 1600;
const LONGEST_LABEL = 28;

/** A standalone picture. Names are written under the vertices of a small graph, else on hover. */
export function toSvg({ names, edges, positions, serviceMap, arrows }: Drawing): string {
  const flat = positions.map(project);
  const isLabelled = serviceMap || names.length <= MOST_LABELS;
  const scale = serviceMap ? 100 : (isLabelled ? 130 : 100) / meanEdgeLength(flat, edges);
  const points = flat.map(([x, y]) => [scale * x, scale * y]);
  const radius = isLabelled ? 100 * NODE_RADIUS : 14;
  const box = new Box();
  points.forEach(([x, y], vertex) =>
    box.include(x, y, isLabelled ? 30 + 100 * halfWidthOf(names[vertex]) : 60, 60)
  );
  if (box.isEmpty) box.include(0, 0, 60);
  const zoom = Math.min(1, LONGEST_SIDE_PX / Math.max(box.width, box.height));
  const [left, top, width, height] = [box.left, box.top, box.width, box.height].map(round);

  const lines: string[] = [];
  for (let at = 0; at < edges.length; at += 2) {
    const [[x1, y1], [x2, y2]] = [points[edges[at]], points[edges[at + 1]]];
    const length = Math.hypot(x2 - x1, y2 - y1);
    if (length === 0) continue;
    const share = arrows ? Math.max(0.1, 1 - radius / length) : 1;
    const end = `x2="${round(x1 + share * (x2 - x1))}" y2="${round(y1 + share * (y2 - y1))}"`;
    lines.push(`<line x1="${round(x1)}" y1="${round(y1)}" ${end}/>`);
  }
  const circles = points.map(([x, y], vertex) =>
    `<circle cx="${round(x)}" cy="${round(y)}" r="${radius}">` +
    `<title>${escapeXml(names[vertex])}</title></circle>`
  );
  const labels = (isLabelled ? points : []).map(([x, y], vertex) =>
    `<text x="${round(x)}" y="${round(y + 100 * LABEL_DROP + 4)}">` +
    `${escapeXml(shorten(names[vertex]))}</text>`
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${left} ${top} ${width} ${height}" ` +
    `width="${Math.ceil(zoom * width)}" height="${Math.ceil(zoom * height)}">`,
    '<marker id="arrow" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="7" markerHeight="7" ' +
    'orient="auto"><path d="M0 0L10 5L0 10z" fill="#64748b"/></marker>',
    `<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="#fff"/>`,
    `<g stroke="#64748b" stroke-width="${round(Math.max(1.5, 0.6 / zoom))}"` +
    `${arrows ? ' marker-end="url(#arrow)"' : ""}>`,
    lines.join("\n"),
    '</g><g fill="#2563eb">',
    circles.join("\n"),
    '</g><g font-family="sans-serif" font-size="13" text-anchor="middle" fill="#0f172a">',
    labels.join("\n"),
    "</g></svg>\n",
  ].join("\n");
}

function project([x, y, z]: readonly number[]): number[] {
  return z === undefined ? [x, y] : [0.87 * x + 0.5 * z, 0.17 * x + 0.94 * y - 0.3 * z];
}

function meanEdgeLength(points: number[][], edges: readonly number[]): number {
  let total = 0;
  for (let at = 0; at < edges.length; at += 2) {
    const [[x1, y1], [x2, y2]] = [points[edges[at]], points[edges[at + 1]]];
    total += Math.hypot(x2 - x1, y2 - y1);
  }
  return total / (edges.length / 2) || 1;
}

function shorten(name: string): string {
  const characters = [...name];
  if (characters.length <= LONGEST_LABEL) return name;
  return `${characters.slice(0, LONGEST_LABEL - 1).join("")}…`;
}

/** XML cannot hold control characters even as references, so they become U+FFFD. */
function escapeXml(text: string): string {
  return text
    .replace(/[\p{Cc}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function round(value: number): number {
  return Math.round(10 * value) / 10;
}
