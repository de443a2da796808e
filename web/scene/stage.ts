// Carries the picture from one state of the model to the next. Whatever the cause (a new frame of
// the layout, a filter, a replay, a reconnection), things glide and fade, and never jump.
import { edgeKey, type GraphEdge, type GraphNode, isPlaced } from "../model/elements.ts";
import { centreGroup, type Folded } from "../model/fold.ts";
import { approach, easeShare } from "./easing.ts";

import { Huddle } from "./huddle.ts";
import type { Palette } from "./palette.ts";
import { GOAL, LEAD, NODE_STRIDE, PLACE, Rows } from "./rows.ts";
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
  readonly rows = new Rows();
  readonly huddle = new Huddle();

  /** Counts the times that views were given other indices. */
  ordering = 0;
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
  show(folded: Folded, clustered: Folded, mayHuddle: boolean): void {
    const before = this.#folded;
    this.#folded = folded;
    this.#clustered = clustered;
    this.#unplaced = [];
    this.#isStirred = this.#hasNewcomers = true;
    this.rows.reserve(this.nodes.length + folded.nodes.size + clustered.groups.length, 0);
    this.followLayout();
    this.huddle.gather(mayHuddle ? folded : undefined);
    for (const view of this.nodes) {
      view.isPresent = false;
      view.foldsInto = folded.groupOf.get(view.node);
    }
    for (const node of folded.nodes.values()) {
      this.#showNode(node, before?.groupOf.get(node), !clustered.groupOf.has(node));
    }
    for (const cluster of clustered.groups) this.#showNode(cluster, undefined, true);
    for (const view of this.nodes) view.writeGoal(this.huddle);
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

  /** Call after the model's positions have changed. */
  followLayout(): void {
    this.#folded?.groups.forEach(centreGroup);
    this.#clustered?.groups.forEach(centreGroup);

    for (const view of this.nodes) view.writeGoal(this.huddle);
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
    for (const view of nodes) if (view.index >= 0) view.writeLook(palette);
    for (const view of isReordered ? this.edges : edges) view.writeLook(this.rows, palette);
    this.#isStirred = this.#hasNewcomers = false;

    const share = easeShare(elapsedMs, GLIDE_MS);
    const maxMove = elapsedMs === Infinity ? Infinity : MAX_MOVE * this.#meanEdgeLength();
    const isGliding = glide(this.rows.nodes, this.nodes.length, share, maxMove);
    return isGliding || this.#fadingNodes.length + this.#fadingEdges.length > 0;
  }

  #showNode(node: GraphNode, cameFrom: GraphNode | undefined, isOpen: boolean): void {
    let view = this.nodeById.get(node.id);
    if (!view) {
      if (!isPlaced(node)) return void this.#unplaced.push(node);
      view = new NodeView(
        node,
        this.rows,
        this.nodes.length,
        (cameFrom && this.nodeById.get(cameFrom.id)) ?? this.huddle.placeOf(node),
      );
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
    let kept = 0;
    for (const view of this.nodes) {
      const at = view.index * NODE_STRIDE;
      view.index = stays(view) ? kept++ : -1;
      if (view.index < 0) this.nodeById.delete(view.node.id);
      else this.rows.nodes.copyWithin(view.index * NODE_STRIDE, at, at + NODE_STRIDE);
    }
    for (const view of this.edges) if (!stays(view)) this.edgeByKey.delete(view.edge.key);
    this.nodes = this.nodes.filter(stays);
    this.edges = this.edges.filter(stays);

    this.edges.forEach((view, index) => view.index = index);
    this.rows.reserve(kept, this.edges.length);
    this.ordering++;
  }

  /** From a sample, on a big map. */
  #meanEdgeLength(): number {
    const stride = Math.ceil(this.edges.length / 200);
    let length = 0, count = 0;
    for (let at = 0; at < this.edges.length; at += stride) {
      const { source, target } = this.edges[at];
      if (source === target || source.index < 0 || target.index < 0) continue;
      length += Math.hypot(target.x - source.x, target.y - source.y, target.z - source.z);
      count++;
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
function glide(rows: Float64Array, count: number, share: number, maxMove: number): boolean {
  let isMoving = false;
  for (let at = 0; at < count * NODE_STRIDE; at += NODE_STRIDE) {
    const place = at + PLACE, lead = at + LEAD, goal = at + GOAL;
    const gap = Math.abs(rows[goal] - rows[place]) + Math.abs(rows[goal + 1] - rows[place + 1]) +
      Math.abs(rows[goal + 2] - rows[place + 2]);
    if (gap === 0) continue;
    isMoving = true;
    if (gap < ARRIVED || share === 1) {
      for (let axis = 0; axis < 3; axis++) {
        rows[place + axis] = rows[lead + axis] = rows[goal + axis];
      }
      continue;
    }
    const dx = (rows[lead] += (rows[goal] - rows[lead]) * share) - rows[place];
    const dy = (rows[lead + 1] += (rows[goal + 1] - rows[lead + 1]) * share) - rows[place + 1];
    const dz = (rows[lead + 2] += (rows[goal + 2] - rows[lead + 2]) * share) - rows[place + 2];
    const step = Math.min(share, maxMove / Math.sqrt(dx * dx + dy * dy + dz * dz));
    rows[place] += dx * step;
    rows[place + 1] += dy * step;
    rows[place + 2] += dz * step;
  }
  return isMoving;
}
