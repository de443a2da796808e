// The words that the drawn formats share.
import type { MapEdge, MapNode } from "../map.ts";

const FAILING_SHARE = 0.05;

/** Each node's name by its id, with what tells it apart from any namesake. */
export function labelsOf(nodes: readonly MapNode[]): Map<string, string> {
  const labels = new Map<string, string>();
  for (const [name, namesakes] of Map.groupBy(nodes, (node) => node.name)) {
    const fields = (["namespace", "environment", "system", "kind"] as const)
      .filter((field) => namesakes.some((node) => node[field] !== namesakes[0][field]));
    const qualify = (node: MapNode): string =>
      fields.map((field) => node[field]).filter(Boolean).join(", ");
    for (const [qualifier, alike] of Map.groupBy(namesakes, qualify)) {
      const label = qualifier ? `${name} (${qualifier})` : name;
      for (const { id } of alike) labels.set(id, printable(alike.length > 1 ? id : label));
    }
  }
  return labels;
}

/** Replaces what would break a line, steer a terminal or be illegal in XML. */
export function printable(text: string): string {
  return text.toWellFormed().replace(/[\p{Cc}\u2028\u2029\ufffe\uffff]/gu, " ");
}

export function edgeSummary({ calls, errors, p95 }: MapEdge): string {
  if (calls === 0) return "";
  const parts = [`${count(calls)} ${calls === 1 ? "call" : "calls"}`];
  if (errors > 0) parts.push(`${count(errors)} failed`);
  if (p95 !== undefined) parts.push(`p95 ${latency(p95)}`);
  return parts.join(", ");
}

export function failedShare(edge: MapEdge): number {
  return edge.rate ? edge.errorRate ?? 0 : edge.errors / edge.calls || 0;
}

export function isFailing(edge: MapEdge): boolean {
  return failedShare(edge) >= FAILING_SHARE;
}

export function isOnlyInferred(edge: MapEdge): boolean {
  return edge.calls > 0 && edge.inferred >= edge.calls;
}

function count(value: number): string {
  return Math.round(value).toLocaleString("en-US");
}

function latency(ms: number): string {
  return ms < 1000 ? `${Number(ms.toPrecision(3))} ms` : `${Number((ms / 1000).toPrecision(3))} s`;
}
