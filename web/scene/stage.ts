// Carries the picture from one state of the model to the next. Whatever the cause (a new frame of
// the layout, a filter, a replay, a reconnection), things glide and fade, and never jump.
import { edgeKey, type GraphEdge, type GraphNode, isPlaced } from "../model/elements.ts";
import { centreGroup, type Folded } from "../model/fold.ts";
import { approach, easeShare } from "./easing.ts";
import { EdgeTable } from "./edge-table.ts";
import type { Palette } from "./palette.ts";
import { EdgeView, NodeView } from "./views.ts";

const FADE_MS = 380;
const EMPHASIS_MS = 160;
const GLIDE_MS = 60;
/** The most that a node moves between two frames, in mean edge lengths. */
const MAX_MOVE = 0.2;
const ARRIVED = 4e-4;

export class Stage {
  nodes: NodeView[] = [];
  edges: EdgeView[] = [];
  readonly nodeById = new Map<string, NodeView>();
  readonly edgeByKey = new Map<string, EdgeView>();
  readonly table = new EdgeTable();
  /** Only these are looked at in a frame, until the next stir. */
  #fadingNodes: NodeView[] = [];
  #fadingEdges: EdgeView[] = [];
  #isStirred = false;
  #hasNewcomers = false;
  /** Nodes that have no view because the layout has not placed them yet. */
  #unplaced: GraphNode[] = [];
  #folded: Folded | undefined;
  #clustered: Folded | undefined;

  /** `clustered` is `folded` again with its clusters, if any, folded too. */
  show(folded: Folded, clustered: Folded): void {
    const before = this.#folded;
    this.#folded = folded;
    this.#clustered = clustered;
    this.#unplaced = [];
    this.#isStirred = this.#hasNewcomers = true;
    this.centreGroups();
    for (const view of this.nodes) {
      view.isPresent = false;
      view.foldsInto = folded.groupOf.get(view.node);
    }
    for (const node of folded.nodes.values()) {
      this.#showNode(node, before?.groupOf.get(node), !clustered.groupOf.has(node));
    }
    for (const cluster of clustered.groups) this.#showNode(cluster, undefined, true);
    for (const view of this.edges) view.isPresent = false;
    for (const edge of clustered.edges.values()) this.#showEdge(edge, clustered);
  }

  /** Call after changing the looks or the goals of views. */
  stir(): void {
    this.#isStirred = true;
  }

  get hasNewlyPlaced(): boolean {
    return this.#unplaced.some((node) => (node.members ?? [node]).some(isPlaced));
  }

  centreGroups(): void {
    this.#folded?.groups.forEach(centreGroup);
    this.#clustered?.groups.forEach(centreGroup);
  }

  /** The view that stands for a node: its own, or that of the namespace or cluster it is in. */
  standIn(node: GraphNode): NodeView | undefined {
    const folded = this.#folded?.groupOf.get(node) ?? node;
    const view = this.nodeById.get((this.#clustered?.groupOf.get(folded) ?? folded).id);
    return view?.isPresent ? view : undefined;
  }

  /** Returns whether anything is still on its way. An infinite time gets everything there. */
  advance(elapsedMs: number, palette: Palette): boolean {
    const nodes = this.#isStirred ? this.nodes : this.#fadingNodes;
    const edges = this.#isStirred ? this.edges : this.#fadingEdges;
    this.#fadingNodes = nodes.filter((view) => fadeNode(view, elapsedMs));
    this.#fadingEdges = edges.filter((view) => fadeEdge(view, elapsedMs));
    const hasGone = ({ isPresent, presence }: NodeView | EdgeView): boolean =>
      !isPresent && presence === 0;
    const isReordered = this.#hasNewcomers || nodes.some(hasGone) || edges.some(hasGone);
    if (isReordered) {
      this.#sweep();
      this.#fadingNodes = this.#fadingNodes.filter((view) => !hasGone(view));
      this.#fadingEdges = this.#fadingEdges.filter((view) => !hasGone(view));
    }
    for (const view of isReordered ? this.edges : edges) this.table.writeEdge(view, palette);
    this.#isStirred = this.#hasNewcomers = false;

    const share = easeShare(elapsedMs, GLIDE_MS);
    const maxMove = elapsedMs === Infinity ? Infinity : MAX_MOVE * this.#meanEdgeLength();
    let isMoving = this.#fadingNodes.length + this.#fadingEdges.length > 0;
    for (const view of this.nodes) if (glide(view, share, maxMove)) isMoving = true;
    return isMoving;
  }

  #showNode(node: GraphNode, cameFrom: GraphNode | undefined, isOpen: boolean): void {
    let view = this.nodeById.get(node.id);
    if (!view) {
      if (!isPlaced(node)) return void this.#unplaced.push(node);
      view = new NodeView(node, (cameFrom && this.nodeById.get(cameFrom.id)) ?? node);
      view.openness = Number(isOpen);
      this.nodeById.set(node.id, view);
      this.nodes.push(view);
    }
    view.node = node;
    view.isPresent = true;
    view.isOpen = isOpen;
  }

  #showEdge(edge: GraphEdge, { edges }: Folded): void {
    const source = this.nodeById.get(edge.source.id);
    const target = this.nodeById.get(edge.target.id);
    if (!source || !target) return;
    const bow = Number(edges.has(edgeKey(edge.target.id, edge.source.id)));
    let view = this.edgeByKey.get(edge.key);
    if (!view) {
      view = new EdgeView(edge, source, target);
      view.bow = bow;
      this.edgeByKey.set(edge.key, view);
      this.edges.push(view);
    }
    view.edge = edge;
    view.source = source;
    view.target = target;
    view.isPresent = true;
    view.bowGoal = bow;
  }

  /** Drops what has faded out, and numbers the rest. */
  #sweep(): void {
    const stays = ({ isPresent, presence }: NodeView | EdgeView): boolean =>
      isPresent || presence > 0;
    for (const view of this.nodes) {
      view.index = -1;
      if (!stays(view)) this.nodeById.delete(view.node.id);
    }
    for (const view of this.edges) if (!stays(view)) this.edgeByKey.delete(view.edge.key);
    this.nodes = this.nodes.filter(stays);
    this.edges = this.edges.filter(stays);
    this.nodes.forEach((view, index) => view.index = index);
    this.edges.forEach((view, index) => view.index = index);
    this.table.reserve(this.nodes.length, this.edges.length);
  }

  /** From a sample, on a big map. */
  #meanEdgeLength(): number {
    const stride = Math.ceil(this.edges.length / 200);
    let length = 0, count = 0;
    for (let at = 0; at < this.edges.length; at += stride) {
      const { source, target } = this.edges[at];
      length += Math.hypot(target.x - source.x, target.y - source.y, target.z - source.z);
      if (source !== target) count++;
    }
    return Math.max(0.5, length / count || 1);
  }
}

/** Returns whether it had anywhere to go. */
function fadeNode(view: NodeView, elapsedMs: number): boolean {
  const presence = view.isPresent ? 1 : 0, openness = view.isOpen ? 1 : 0;
  if (
    view.presence === presence && view.openness === openness && view.dim === view.dimGoal &&
    view.ring === view.ringGoal
  ) return false;
  view.presence = approach(view.presence, presence, elapsedMs / FADE_MS);
  view.openness = approach(view.openness, openness, elapsedMs / FADE_MS);
  view.dim = approach(view.dim, view.dimGoal, elapsedMs / EMPHASIS_MS);
  view.ring = approach(view.ring, view.ringGoal, elapsedMs / EMPHASIS_MS);
  return true;
}

function fadeEdge(view: EdgeView, elapsedMs: number): boolean {
  const presence = view.isPresent && (!view.isMinor || view.litGoal > 0) ? 1 : 0;
  if (
    view.presence === presence && view.dim === view.dimGoal && view.lit === view.litGoal &&
    view.bow === view.bowGoal && view.bulk === view.bulkGoal
  ) return false;
  const fade = elapsedMs / FADE_MS;
  view.bulk = view.presence === 0 ? view.bulkGoal : approach(view.bulk, view.bulkGoal, fade);
  view.presence = approach(view.presence, presence, fade);
  view.bow = approach(view.bow, view.bowGoal, fade);
  view.dim = approach(view.dim, view.dimGoal, elapsedMs / EMPHASIS_MS);
  view.lit = approach(view.lit, view.litGoal, elapsedMs / EMPHASIS_MS);
  return true;
}

/** Two eases in a row make a critically damped spring, which hides the steps between frames. */
function glide(view: NodeView, share: number, maxMove: number): boolean {
  const goal = view.held ?? view.foldsInto ?? view.node;
  const gap = Math.abs(goal.x - view.x) + Math.abs(goal.y - view.y) + Math.abs(goal.z - view.z);
  // NaN is a node that came back and is not placed yet.
  if (!(gap > 0)) return false;
  if (gap < ARRIVED || view.held) {
    view.x = view.leadX = goal.x;
    view.y = view.leadY = goal.y;
    view.z = view.leadZ = goal.z;
    return true;
  }
  view.leadX += (goal.x - view.leadX) * share;
  view.leadY += (goal.y - view.leadY) * share;
  view.leadZ += (goal.z - view.leadZ) * share;
  const dx = view.leadX - view.x, dy = view.leadY - view.y, dz = view.leadZ - view.z;
  const step = Math.min(share, maxMove / Math.sqrt(dx * dx + dy * dy + dz * dz));
  view.x += dx * step;
  view.y += dy * step;
  view.z += dz * step;
  return true;
}
