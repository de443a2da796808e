// Direct edits of the graph.
import { InputError } from "../ingest/input-error.ts";
import { type GraphNode, KEPT_BY_EDIT } from "./elements.ts";
import type { Graph } from "./graph.ts";
import type { GraphEvent } from "./map.ts";
import { edgeKey } from "./order.ts";

const MAX_ID_LENGTH = 1024;

export function parseGraphEvents(
  records: readonly { value: unknown; place: string }[],
): GraphEvent[] {
  return records.map(({ value, place }) => {
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      throw new InputError(`${place}: an event must be an object, found ${excerpt(value)}`);
    }
    const fields = value as Record<string, unknown>;
    const id = (field: string): string => {
      const text = fields[field];
      if (typeof text === "string" && text !== "" && text.length <= MAX_ID_LENGTH) {
        return text.toWellFormed();
      }
      throw new InputError(
        `${place}: "${field}" must be a string of 1 to ${MAX_ID_LENGTH} characters, ` +
          `found ${excerpt(text)}`,
      );
    };
    const { op } = fields;
    if (op === "addNode" || op === "removeNode") return { op, id: id("id") };
    if (op === "addEdge" || op === "removeEdge") {
      return { op, source: id("source"), target: id("target") };
    }
    throw new InputError(
      `${place}: "op" must be addEdge, removeEdge, addNode or removeNode, found ${excerpt(op)}`,
    );
  });
}

function excerpt(value: unknown): string {
  if (value === undefined) return "nothing";
  if (typeof value === "object" && value !== null) {
    return Array.isArray(value) ? "an array" : "an object";
  }
  const text = JSON.stringify(value);
  return text.length > 40 ? `${text.slice(0, 40)}…` : text;
}

/** Applies all of the events, or none if they would pass a limit. */
export function applyGraphEvents(graph: Graph, events: readonly GraphEvent[], nowMs: number): void {
  checkLimits(graph, events);
  const keptNode = (id: string): GraphNode => {
    const node = graph.ensureNode({ id, name: id, kind: "service" }, nowMs);
    graph.keepNode(node, KEPT_BY_EDIT);
    return node;
  };
  for (const event of events) {
    if (event.op === "addNode") {
      keptNode(event.id);
    } else if (event.op === "addEdge") {
      const edge = graph.ensureEdge(keptNode(event.source), keptNode(event.target), nowMs);
      graph.keepEdge(edge, KEPT_BY_EDIT);
    } else if ("id" in event) {
      const node = graph.nodes.get(event.id);
      if (node) graph.removeNode(node, nowMs);
    } else {
      const edge = graph.findEdge(event.source, event.target);
      if (edge) graph.removeEdge(edge, nowMs);
    }
  }
}

function checkLimits(graph: Graph, events: readonly GraphEvent[]): void {
  const nodes = new Set<string>();
  const edges = new Set<string>();
  for (const event of events) {
    if (event.op === "addNode" && !graph.nodes.has(event.id)) nodes.add(event.id);
    if (event.op !== "addEdge" || graph.findEdge(event.source, event.target)) continue;
    edges.add(edgeKey(event));
    for (const id of [event.source, event.target]) if (!graph.nodes.has(id)) nodes.add(id);
  }
  const check = (what: string, present: number, added: number, limit: number): void => {
    if (added === 0 || present + added <= limit) return;
    const message = `the map has ${present} ${what}, and ${added} more would pass its limit`;
    throw new InputError(`${message} of ${limit}`, "too-large");
  };
  check("nodes", graph.nodes.size, nodes.size, graph.limits.maxNodes);
  check("edges", graph.edges.size, edges.size, graph.limits.maxEdges);
}
