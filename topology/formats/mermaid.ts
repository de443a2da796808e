import type { NodeKind, ServiceMap } from "../map.ts";
import { edgeSummary, isFailing, isOnlyInferred, labelsOf } from "./labels.ts";

const BRACKETS: Record<NodeKind, [open: string, close: string]> = {
  service: ["(", ")"],
  database: ["[(", ")]"],
  queue: ["[[", "]]"],
  external: ["{{", "}}"],
};

export function toMermaid({ nodes, edges }: ServiceMap): string {
  const labels = labelsOf(nodes);
  // Mermaid's own ids allow few characters, and some words not at all.
  const keys = new Map(nodes.map(({ id }, index) => [id, `n${index}`]));
  const lines = ["flowchart LR"];
  for (const { id, kind } of nodes) {
    const [open, close] = BRACKETS[kind];
    lines.push(`  ${keys.get(id)}${open}${quote(labels.get(id)!)}${close}`);
  }
  for (const edge of edges) {
    const summary = edgeSummary(edge);
    const arrow = (isOnlyInferred(edge) ? "-.->" : "-->") + (summary && `|${quote(summary)}|`);
    lines.push(`  ${keys.get(edge.source)} ${arrow} ${keys.get(edge.target)}`);
  }
  const failing = edges.flatMap((edge, index) => isFailing(edge) ? [index] : []);
  if (failing.length > 0) lines.push(`  linkStyle ${failing} stroke:#dc2626,stroke-width:2px`);
  return `${lines.join("\n")}\n`;
}

/** Writes as an entity whatever could be read as syntax, HTML, Markdown, maths or an icon. */
function quote(text: string): string {
  const escaped = text.replace(
    /["#$%&*;<>[\\\]`{|}~]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:(?=fa-)/gu,
    (character) => `#${character.codePointAt(0)};`,
  );
  // Mermaid takes a line with one of these words and a colon for a style, even inside quotes.
  const inert = /style|classDef/.test(text) ? escaped.replaceAll(":", "#58;") : escaped;
  return `"${inert.trim() || "#32;"}"`;
}
