import type { MapEdge, NodeKind, ServiceMap } from "../map.ts";
import { edgeSummary, isFailing, isOnlyInferred, labelsOf } from "./labels.ts";

const LOOKS: Record<NodeKind, string> = {
  service: 'shape=box, style="rounded,filled", fillcolor="#e3edff"',
  database: 'shape=cylinder, style=filled, fillcolor="#dcf5ec"',
  queue: 'shape=cds, style=filled, fillcolor="#f1e6ff", margin=0.2',
  external: "shape=ellipse, style=dashed",
};

export function toDot({ nodes, edges }: ServiceMap): string {
  const labels = labelsOf(nodes);
  return [
    "digraph spanscape {",
    "  rankdir=LR;",
    '  node [fontname="Helvetica", fontsize=12, color="#475569"];',
    '  edge [fontname="Helvetica", fontsize=9, color="#64748b", fontcolor="#475569"];',
    ...nodes.map(({ id, kind }) =>
      `  ${quoteId(id)} [label=${quoteLabel(labels.get(id)!)}, ${LOOKS[kind]}];`
    ),
    ...edges.map((edge) =>
      `  ${quoteId(edge.source)} -> ${quoteId(edge.target)} [${edgeLook(edge)}];`
    ),
    "}\n",
  ].join("\n");
}

function edgeLook(edge: MapEdge): string {
  const look = [`label=${quoteLabel(edgeSummary(edge))}`];
  if (isOnlyInferred(edge)) look.push("style=dashed");
  if (isFailing(edge)) look.push('color="#dc2626", fontcolor="#dc2626", penwidth=2');
  return look.join(", ");
}

/** Control characters are spelt out, so that ids which differ only in them stay apart. */
function quoteId(id: string): string {
  const escaped = id.replace(/["\\]/g, "\\$&")
    .replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
  return `"${escaped}"`;
}

/** Graphviz reads both backslash escapes and HTML entities in a label. */
function quoteLabel(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")}"`;
}
