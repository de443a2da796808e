import type { MapEdge, MapNode, NodeKind, ServiceMap } from "../map.ts";
import { edgeKey } from "../order.ts";
import { edgeSummary, failedShare, isFailing, isOnlyInferred, labelsOf } from "./labels.ts";
import {
  arrowBetween,
  GLYPHS,
  labelWidth,
  loopAt,
  pair,
  type Point,
  RADIUS,
  shorten,
  type Spot,
} from "./svg-shapes.ts";

const PIXELS_PER_UNIT = 100;
const MARGIN = 32;
const LEGEND_HEIGHT = 44;
const LEGEND_STEP = 104;

// Presentation attributes instead of a style sheet: a strict content security policy allows them.
const PAPER = "#fbfcfe";
const INK = "#1e293b";
const MUTED = "#8794a8";
const RED = "#dc2626";
const HALO = `stroke="${PAPER}" stroke-width="4" stroke-linejoin="round" paint-order="stroke"`;
const COLOURS: Record<NodeKind, [line: string, fill: string]> = {
  service: ["#2563eb", "#e3edff"],
  database: ["#0d8a6a", "#dcf5ec"],
  queue: ["#8b46d9", "#f1e6ff"],
  external: ["#64748b", "#f1f4f8"],
};

const ENTRY_MARK = `<path d="M-4-7l11 7-11 7z" fill="${COLOURS.service[0]}"/>`;

type LegendEntry = [words: string, drawing: string];

export function toSvg({ nodes, edges }: ServiceMap): string {
  const labels = labelsOf(nodes);
  const points = new Map(nodes.map((node, i): [string, Spot] => [
    node.id,
    { ...pointOf(node, i, nodes.length), labelWidth: labelWidth(shorten(labels.get(node.id)!)) },
  ]));
  const legend = legendOf({ nodes, edges });

  let [left, top, right, bottom] = nodes.length > 0
    ? [Infinity, Infinity, -Infinity, -Infinity]
    : [0, 0, 0, 0];
  for (const { x, y, labelWidth } of points.values()) {
    const reach = Math.max(RADIUS, labelWidth / 2);
    [left, right] = [Math.min(left, x - reach), Math.max(right, x + reach)];
    [top, bottom] = [Math.min(top, y - RADIUS - 16), Math.max(bottom, y + RADIUS + 22)];
  }
  const width = Math.ceil(Math.max(right - left, legend.length * LEGEND_STEP) + 2 * MARGIN);
  const height = Math.ceil(bottom - top + 2 * MARGIN + LEGEND_HEIGHT);
  const origin = { x: (width - left - right) / 2, y: MARGIN - top };

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" ` +
    `viewBox="0 0 ${width} ${height}" font-family="system-ui, Helvetica, Arial, sans-serif" ` +
    `font-size="13" text-anchor="middle" role="img">`,
    `<title>Service map: ${nodes.length} nodes, ${edges.length} edges</title>`,
    `<rect width="${width}" height="${height}" fill="${PAPER}"/>`,
    `<g transform="translate(${pair(origin)})">`,
    ...drawEdges(edges, points, labels),
    ...nodes.map((node) => drawNode(node, points.get(node.id)!, labels.get(node.id)!)),
    "</g>",
    ...legend.map((entry, i) =>
      drawLegend(entry, { x: MARGIN + 10 + i * LEGEND_STEP, y: height - 28 })
    ),
    "</svg>\n",
  ].join("\n");
}

/** A node without a position goes on a circle. */
function pointOf({ position }: MapNode, index: number, count: number): Point {
  const angle = 2 * Math.PI * index / count;
  const radius = Math.max(1, count / 4);
  const [x, y] = position?.every(Number.isFinite)
    ? position
    : [-radius * Math.cos(angle), radius * Math.sin(angle)];
  return { x: x * PIXELS_PER_UNIT, y: y * PIXELS_PER_UNIT };
}

function drawEdges(
  edges: MapEdge[],
  points: Map<string, Spot>,
  labels: Map<string, string>,
): string[] {
  const keys = new Set(edges.map(edgeKey));
  const busiest = edges.reduce((most, edge) => Math.max(most, edge.calls), 10);
  // Failing edges come last, to lie on top.
  return edges.toSorted((a, b) => +isFailing(a) - +isFailing(b)).map((edge) => {
    const { source, target } = edge;
    const width = Math.round(10 + 22 * Math.sqrt(edge.calls / busiest)) / 10;
    const bow = keys.has(edgeKey({ source: target, target: source })) ? 14 : 0;
    const { line, head, middle } = source === target
      ? loopAt(points.get(source)!, width)
      : arrowBetween(points.get(source)!, points.get(target)!, bow, width);
    const colour = isFailing(edge) ? RED : MUTED;
    const title = [`${labels.get(source)} → ${labels.get(target)}`, edgeSummary(edge)];
    return [
      `<g fill="${colour}"${edge.dormant ? ' opacity="0.4"' : ""}>`,
      `<title>${escape(title.filter(Boolean).join(": "))}</title>`,
      `<path d="${line}" fill="none" stroke="${colour}" stroke-width="${width}"`,
      isOnlyInferred(edge) ? ' stroke-dasharray="6 4"/>' : "/>",
      `<path d="${head}"/>`,
      isFailing(edge) ? drawBadge(`${Math.round(100 * failedShare(edge))}%`, middle) : "",
      "</g>",
    ].join("");
  });
}

function drawNode(node: MapNode, point: Point, label: string): string {
  return `<g transform="translate(${pair(point)})"><title>${escape(label)}</title>` +
    drawGlyph(node.kind) + (node.entries > 0 ? ENTRY_MARK : "") +
    `<text y="${RADIUS + 16}" fill="${INK}" ${HALO}>${escape(shorten(label))}</text></g>`;
}

function drawBadge(text: string, point: Point): string {
  return `<g transform="translate(${pair(point)})">` +
    `<rect x="-19" y="-8" width="38" height="16" rx="8" fill="${RED}"/>` +
    `<text y="3.5" font-size="10" font-weight="600" fill="#fff">${text}</text></g>`;
}

/** Explains only what is in the picture. */
function legendOf({ nodes, edges }: ServiceMap): LegendEntry[] {
  const legend = (Object.keys(GLYPHS) as NodeKind[])
    .filter((kind) => nodes.some((node) => node.kind === kind))
    .map((kind): LegendEntry => [kind, drawGlyph(kind)]);
  const line = '<path d="M-20 0h40" stroke-width="4"';
  if (nodes.some(({ entries }) => entries > 0)) {
    legend.push(["entry point", drawGlyph("service") + ENTRY_MARK]);
  }
  if (edges.some(isOnlyInferred)) {
    legend.push(["inferred", `${line} stroke="${MUTED}" stroke-dasharray="10 5"/>`]);
  }
  if (edges.some(isFailing)) legend.push(["failed calls", `${line} stroke="${RED}"/>`]);
  return legend;
}

function drawLegend([words, drawing]: LegendEntry, point: Point): string {
  return `<g transform="translate(${pair(point)})"><g transform="scale(0.5)">${drawing}</g>` +
    `<text x="16" y="4" font-size="12" text-anchor="start" fill="#64748b">${words}</text></g>`;
}

function drawGlyph(kind: NodeKind): string {
  const [line, fill] = COLOURS[kind];
  return `<g fill="${fill}" stroke="${line}" stroke-width="2" stroke-linecap="round" ` +
    `stroke-linejoin="round">${GLYPHS[kind]}</g>`;
}

function escape(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
