// What the keys do on the map itself.
import { top } from "../insight/top.ts";
import { worstOrigins } from "../insight/trouble.ts";
import { type Heading, nodeToward } from "../insight/walk.ts";
import type { GraphNode } from "../model/elements.ts";
import { centreGroup, degreeOf, namespaceId } from "../model/fold.ts";
import type { Selection } from "../model/model.ts";
import { type Direction, isFiltering, NO_FILTERS } from "../model/narrow.ts";
import { endsOf, flyTo, focusMap, focusOn, reveal, selectionOf } from "./actions.ts";
import { model, notice, notify, scene } from "./app.ts";

const NUDGE_UNITS = 0.25;
const MOST_ORIGINS = 100;
/** The scene may rearrange a few nodes, but draws all of a cluster's members in one place. */
const MOST_UNCLUSTERED = 250;

/** The node whose edges are being gone through. */
let pivot: GraphNode | undefined;

function currentNode(): GraphNode | undefined {
  const { node, edge } = model.selected.value;
  return node ?? (edge && (pivot === edge.target ? edge.target : edge.source));
}

export function withNode(action: (node: GraphNode) => void): void {
  const node = currentNode();
  if (node) action(node);
  else notify("Select a node first");
}

/** The camera moves only for what is off the screen or under a panel. */
function step(selection: Selection): void {
  model.selection.value = selection;
  requestAnimationFrame(() => {
    const canvas = scene.value?.canvas;
    const isInSight = (id: string): boolean => {
      const point = scene.value?.screenPositionOf(id);
      if (!point || !canvas) return false;
      const { left, top } = canvas.getBoundingClientRect();
      return document.elementFromPoint(left + point.x, top + point.y) === canvas;
    };
    if (!endsOf(selection).every(isInSight)) flyTo(selection);
  });
}

export function walk(heading: Heading): void {
  const { nodes, groups } = model.shown.value;
  groups.forEach(centreGroup);
  const from = currentNode();
  const onScreen = (node: GraphNode): { x: number; y: number } =>
    scene.value?.screenPositionOf(node.id) ?? { x: NaN, y: NaN };
  const goesByScreen = model.dims === 3 || nodes.size <= MOST_UNCLUSTERED;
  const next = from
    ? nodeToward(from, heading, nodes.values(), goesByScreen ? onScreen : undefined)
    : top(nodes.values(), 1, (node) => (node.entry ? nodes.size : 1) + degreeOf(node))[0];
  if (next) step({ id: next.id });
}

export function enterDetails(): void {
  if (model.selection.value) flyTo(model.selection.value);
  document.querySelector<HTMLElement>(".details")?.focus();
}

export function nextEdge(node: GraphNode): void {
  pivot = node;
  const edges = [...model.shown.value.edges.values()]
    .filter(({ source, target }) => source.id === node.id || target.id === node.id);
  const next = edges[(edges.indexOf(model.selected.value.edge!) + 1) % edges.length];
  if (next) step(selectionOf(next));
}

export function nextTrouble(): void {
  const origins = worstOrigins(model.graph, MOST_ORIGINS);
  const next = origins[(origins.indexOf(currentNode()!) + 1) % origins.length];
  if (next) reveal({ id: next.id });
  else notify("No node is failing or degraded");
}

export function toggleFocus({ id }: GraphNode, direction: Direction): void {
  const focus = model.focus.value;
  focusOn(id, focus?.id === id && focus.direction === direction ? undefined : direction);
}

export function setDepth(depth: number): void {
  if (model.focus.value) model.focus.value = { ...model.focus.value, depth };
}

/** The selection goes along, so that the same key or button undoes it. */
export function toggleNamespace({ namespace, members }: GraphNode): void {
  if (namespace === undefined) return notify("That node has no namespace");
  model.toggleCollapsed(namespace);
  const isCollapsed = model.collapsed.value.has(namespace);
  if (isCollapsed) model.selection.value = { id: namespaceId(namespace) };
  else if (members) model.selection.value = { id: members[0].id };
}

export function nudge(node: GraphNode, [dx, dy]: Heading): void {
  if (!model.canPin) return notify("Moving a node needs the live map and the right to write");
  const position = [node.x + dx * NUDGE_UNITS, node.y + dy * NUDGE_UNITS, node.z];
  model.pin(node.id, position.slice(0, model.dims));
}

/** Undoes one thing at a time. */
export function backOut(): void {
  if (document.activeElement?.closest(".details")) focusMap();
  if (notice.value?.tone === "error") notice.value = undefined;
  else if (model.selection.value) model.selection.value = undefined;
  else if (model.focus.value) model.focus.value = undefined;
  else if (isFiltering(model.filters.value)) model.filters.value = NO_FILTERS;
}
