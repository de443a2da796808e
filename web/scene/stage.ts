// Carries the picture from one state of the model to the next. Whatever the cause (a new frame of
// the layout, a filter, a replay, a reconnection), things glide and fade, and never jump.
import { edgeKey, type GraphEdge, type GraphNode, isPlaced } from "../model/elements.ts";
import { centreGroup, type Folded } from "../model/fold.ts";
import { approach, easeShare } from "./easing.ts";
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
  /** In the layout's units. */
  meanEdgeLength = 1;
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
  advance(elapsedMs: number): boolean {
    const areEdgesMoving = this.#advanceEdges(elapsedMs);
    return this.#advanceNodes(elapsedMs) || areEdgesMoving;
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

  #advanceNodes(elapsedMs: number): boolean {
    const fade = elapsedMs / FADE_MS, emphasis = elapsedMs / EMPHASIS_MS;
    const share = easeShare(elapsedMs, GLIDE_MS);
    const maxMove = elapsedMs === Infinity ? Infinity : MAX_MOVE * this.meanEdgeLength;
    let isMoving = false, kept = 0;
    for (const view of this.nodes) {
      const presence = view.isPresent ? 1 : 0, openness = view.isOpen ? 1 : 0;
      if (
        view.presence !== presence || view.openness !== openness || view.dim !== view.dimGoal ||
        view.ring !== view.ringGoal
      ) {
        isMoving = true;
        view.presence = approach(view.presence, presence, fade);
        view.openness = approach(view.openness, openness, fade);
        view.dim = approach(view.dim, view.dimGoal, emphasis);
        view.ring = approach(view.ring, view.ringGoal, emphasis);
      }
      if (glide(view, share, maxMove)) isMoving = true;
      if (view.isPresent || view.presence > 0) this.nodes[kept++] = view;
      else this.nodeById.delete(view.node.id);
    }
    this.nodes.length = kept;
    return isMoving;
  }

  #advanceEdges(elapsedMs: number): boolean {
    const fade = elapsedMs / FADE_MS, emphasis = elapsedMs / EMPHASIS_MS;
    let isMoving = false, kept = 0, length = 0, measured = 0;
    for (const view of this.edges) {
      const presence = view.isPresent && (!view.isMinor || view.litGoal > 0) ? 1 : 0;
      if (
        view.presence !== presence || view.dim !== view.dimGoal || view.lit !== view.litGoal ||
        view.bow !== view.bowGoal || view.bulk !== view.bulkGoal
      ) {
        isMoving = true;
        view.bulk = view.presence === 0 ? view.bulkGoal : approach(view.bulk, view.bulkGoal, fade);
        view.presence = approach(view.presence, presence, fade);
        view.bow = approach(view.bow, view.bowGoal, fade);
        view.dim = approach(view.dim, view.dimGoal, emphasis);
        view.lit = approach(view.lit, view.litGoal, emphasis);
      }
      const { source, target } = view;
      if (source !== target && (kept < 500 || kept % 16 === 0)) {
        const dx = target.x - source.x, dy = target.y - source.y, dz = target.z - source.z;
        length += Math.sqrt(dx * dx + dy * dy + dz * dz);
        measured++;
      }
      if (view.isPresent || view.presence > 0) this.edges[kept++] = view;
      else this.edgeByKey.delete(view.edge.key);
    }
    this.edges.length = kept;
    this.meanEdgeLength = Math.max(0.5, length / measured || 1);
    return isMoving;
  }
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
