import type { ComponentChildren, JSX } from "preact";
import { type GraphEdge, type GraphNode, isInferred } from "../model/elements.ts";
import { SEVERITY } from "../model/health.ts";
import {
  type Figure,
  formatCount,
  formatLatency,
  formatRate,
  formatShare,
} from "../text/figures.ts";
import { HEALTH_NAMES, KIND_NAMES, placeOf } from "../text/names.ts";
import { Name } from "../widgets/element-button.tsx";
import { Glyph, KindGlyph } from "../widgets/glyph.tsx";
import type { SortKey } from "./sort.ts";

export interface Column<T> {
  title: string;
  /** Names ascend at first and figures descend. */
  type: "name" | "text" | "state" | "figure";
  key(item: T): SortKey;
  cell(item: T): ComponentChildren;
}

function NodeCell({ node, isPlaced }: { node: GraphNode; isPlaced: boolean }): JSX.Element {
  return (
    <span class="node-cell" title={node.name}>
      <KindGlyph node={node} />
      <Name>{node.name}</Name> {isPlaced && <span class="muted name">{placeOf(node)}</span>}
    </span>
  );
}

function name<T>(title: string, nodeOf: (item: T) => GraphNode, isPlaced = true): Column<T> {
  return {
    title,
    type: "name",
    key: (item) => nodeOf(item).name,
    cell: (item) => <NodeCell node={nodeOf(item)} isPlaced={isPlaced} />,
  };
}

function text<T>(title: string, key: (item: T) => string): Column<T> {
  return { title, type: "text", key, cell: key };
}

function figure<T>(
  title: string,
  key: (item: T) => number,
  format: (value: Figure) => string,
): Column<T> {
  return { title, type: "figure", key, cell: (item) => format(key(item)) };
}

function state<T extends GraphNode | GraphEdge>(isOnlyInferred: (item: T) => boolean): Column<T> {
  const notesOn = (item: T): string =>
    [item.change, item.dormant && "dormant", isOnlyInferred(item) && "inferred"].filter(Boolean)
      .join(", ");

  return {
    title: "Health",
    type: "state",
    key: (item) => SEVERITY[item.health],
    cell: (item) => (
      <span class="node-cell">
        {item.health !== "healthy" && <Glyph name={item.health} isMark />}
        <span class="muted" data-health={item.health}>{HEALTH_NAMES[item.health]}</span>{" "}
        <span class="muted name">{notesOn(item)}</span>
      </span>
    ),
  };
}

export const EDGE_COLUMNS: Column<GraphEdge>[] = [
  name("Caller", (edge) => edge.source),
  name("Callee", (edge) => edge.target),
  state(isInferred),
  figure("Rate", (edge) => edge.rate, formatRate),
  figure("Errors", (edge) => edge.errorShare, formatShare),
  figure("p50", (edge) => edge.p50, formatLatency),
  figure("p95", (edge) => edge.p95, formatLatency),
  figure("p99", (edge) => edge.p99, formatLatency),
  figure("Calls", (edge) => edge.calls, formatCount),
];

export const NODE_COLUMNS: Column<GraphNode>[] = [
  name("Name", (node) => node, false),
  text("Kind", (node) => node.members ? "Namespace" : KIND_NAMES[node.kind]),
  state((node) => node.inferred),
  text("Namespace", (node) => node.namespace ?? ""),
  text("Environment", (node) => node.environment ?? ""),
  figure("Rate", (node) => node.rate, formatRate),
  figure("Errors", (node) => node.incoming.size > 0 ? node.errorShare : NaN, formatShare),
  figure("Callers", (node) => node.incoming.size, formatCount),
  figure("Callees", (node) => node.outgoing.size, formatCount),
];
