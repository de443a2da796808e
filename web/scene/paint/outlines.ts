// The outline round each namespace. It shrinks and grows with its members' fades.
import type { GraphNode } from "../../model/elements.ts";
import { approach, hashShare, ramp } from "../easing.ts";
import { NODE_STRIDE, OUTSIDE } from "../rows.ts";
import type { Stage } from "../stage.ts";
import type { NodeView } from "../views.ts";
import type { Frame } from "./frame.ts";
import { convexHull, type Corner, padHull } from "./hull.ts";

const FADE_MS = 380;
/** An outline is gone once all its members are this many pixels outside the canvas. */
const OUT_OF_SIGHT = 400;

export interface Outline {
  namespace: string;
  members: NodeView[];
  isWanted: boolean;
  presence: number;
  /** From the latest drawing: how strongly it shows, and the places where its title may go. */
  alpha: number;
  color: number;
  titleSpots: Corner[];
}

export class Outlines {
  readonly byNamespace = new Map<string, Outline>();

  #clusters: NodeView[] = [];

  #ordering = -1;

  #gather(stage: Stage): void {
    this.#ordering = stage.ordering;
    this.#clusters = stage.nodes.filter(({ node }) => node.group === "cluster");
    let hasOthers = false;
    for (const outline of this.byNamespace.values()) outline.members = [];
    for (const view of stage.nodes) {
      const { group, kind } = view.node;
      const namespace = view.node.namespace ?? soleUserOf(view.node);
      if (group === "cluster") continue;
      if (group || namespace === undefined) {
        hasOthers ||= kind === "service" && view.isPresent;
        continue;
      }
      let outline = this.byNamespace.get(namespace);
      if (!outline) {
        outline = {
          namespace,
          members: [],
          isWanted: true,
          presence: 0,
          alpha: 0,
          color: 0,
          titleSpots: [],
        };
        this.byNamespace.set(namespace, outline);
      }
      outline.members.push(view);
    }
    for (const [namespace, { members }] of this.byNamespace) {
      if (members.every(({ node }) => node.namespace === undefined)) {
        this.byNamespace.delete(namespace);
      }
    }
    // One outline round every service would say nothing.
    for (const outline of this.byNamespace.values()) {
      outline.isWanted = hasOthers || this.byNamespace.size > 1;
    }
  }

  /** Returns whether an outline is still fading. */
  paint(frame: Frame): boolean {
    if (frame.stage.ordering !== this.#ordering) this.#gather(frame.stage);
    let isFading = false;
    const visibility = ramp(frame.camera.zoom, 0.08, frame.isBig ? 0.2 : 0.14);
    for (const outline of this.byNamespace.values()) {
      const goal = Number(outline.isWanted && !frame.isClustered && !frame.stage.huddle.isActive);
      isFading ||= outline.presence !== goal;
      outline.presence = approach(outline.presence, goal, frame.elapsedMs / FADE_MS);
      outline.alpha = 0;
      if (outline.presence * visibility > 0) paintOutline(frame, outline, visibility);
    }
    for (const cluster of frame.isClustered ? this.#clusters : []) paintTerritory(frame, cluster);
    return isFading;
  }
}

/** A database or queue has no namespace, but belongs in the outline of the only one that uses it. */
function soleUserOf({ kind, incoming, outgoing }: GraphNode): string | undefined {
  if (kind !== "database" && kind !== "queue") return undefined;
  const users = new Set<string | undefined>();
  for (const { source } of incoming) users.add(source.namespace);
  for (const { target } of outgoing) users.add(target.namespace);
  return users.size === 1 ? [...users][0] : undefined;
}

/** The ground that a cluster stands for, while it is pointed at. */
function paintTerritory(
  { stage, painter, palette }: Frame,
  { node, ring, presence }: NodeView,
): void {
  if (ring === 0) return;
  const corners = node.members!.flatMap(({ id }) => {
    const view = stage.nodeById.get(id);
    return view ? [{ x: view.screenX, y: view.screenY }] : [];
  });
  const alpha = Math.min(1, 2 * ring) * presence;
  painter.region(padHull(convexHull(corners), 9), palette.accent, 0.07 * alpha, 0.35 * alpha);
}

function paintOutline(frame: Frame, outline: Outline, visibility: number): void {
  const { camera, palette, radius } = frame;
  const rows = frame.stage.rows.nodes;
  if (outline.members.every(({ index }) => rows[index * NODE_STRIDE + OUTSIDE] >= OUT_OF_SIGHT)) {
    return;
  }
  const { members } = outline;
  let centreX = 0, centreY = 0, total = 0, most = 0, nearest = Infinity, dim = 1;
  for (const { node, screenX, screenY, presence, outside, dim: memberDim } of members) {
    centreX += screenX * presence;
    centreY += screenY * presence;
    total += presence;
    if (node.namespace !== undefined) most = Math.max(most, presence);
    nearest = Math.min(nearest, outside);
    dim = Math.min(dim, memberDim);
  }
  const alpha = outline.presence * visibility * most * (1 - ramp(nearest, 100, OUT_OF_SIGHT)) *
    (1 - dim / 2);
  if (!(alpha > 0)) return;

  const padding = Math.max(14, 5 + radius * 0.95);
  const labelRoom = ramp(camera.zoom, 0.25, 0.55);
  const corners: Corner[] = [];
  for (const view of members) {
    const share = Math.min(1, view.presence / most);
    const x = centreX / total + (view.screenX - centreX / total) * share;
    const y = centreY / total + (view.screenY - centreY / total) * share;
    const halfLabel = Math.min(28, view.node.name.length) * (3 + 0.5 * Math.min(1, camera.zoom));
    const side = radius * 0.62;
    const reach = Math.max(
      side,
      (Math.max(halfLabel, view.noteReach) + 16 - padding) * labelRoom * share,
    );
    const bottom = y + side + (15 + Math.min(14, view.noteReach)) * labelRoom;
    corners.push({ x: x - reach, y: y - side }, { x: x + reach, y: y - side });
    corners.push({ x: x - reach, y: bottom }, { x: x + reach, y: bottom });
  }
  const hull = convexHull(corners);
  const top = hull.reduce((a, b) => b.y < a.y ? b : a);
  const bottom = hull.reduce((a, b) => b.y > a.y ? b : a);
  const middleOf = ({ y }: Corner): number => {
    const level = hull.filter((corner) => Math.abs(corner.y - y) < 0.01);
    return level.reduce((sum, { x }) => sum + x, 0) / level.length;
  };
  outline.alpha = alpha;
  outline.color =
    palette.outlines[Math.floor(hashShare(outline.namespace) * palette.outlines.length)];
  outline.titleSpots = [
    { x: middleOf(top), y: top.y - padding - 3 },
    { x: middleOf(bottom), y: bottom.y + padding },
    ...middlesOfSides(hull, padding),
  ];
  frame.painter.region(padHull(hull, padding), outline.color, 0.055 * alpha, 0.3 * alpha);
}

/** On the outline, for those sides that are long enough to carry a title. */
function middlesOfSides(hull: readonly Corner[], padding: number): Corner[] {
  return hull.flatMap((from, at) => {
    const to = hull[(at + 1) % hull.length];
    const dx = to.x - from.x, dy = to.y - from.y, length = Math.hypot(dx, dy);
    if (length < 50) return [];
    return {
      x: from.x + dx / 2 + dy / length * padding,
      y: from.y + dy / 2 - dx / length * padding,
    };
  });
}
