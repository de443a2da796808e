// What is under a point of the canvas, by the latest drawing.
import { arcOf } from "./paint/edge-shape.ts";
import { pinMarkOf } from "./paint/nodes.ts";
import { type Arc, pointOnArc } from "./painter.ts";
import type { Picture } from "./picture.ts";
import type { EdgeView, NodeView } from "./views.ts";

export interface Hit {
  node?: NodeView;
  /** On the mark that releases a pinned node. */
  isPinMark?: boolean;
  edge?: EdgeView;
  /** On an outline's title. */
  namespace?: string;
}

/** `slop` is how far the pointer may miss, in pixels: more for a finger. */
export function pick({ stage, labels, isDemo }: Picture, x: number, y: number, slop: number): Hit {
  let node: NodeView | undefined, least = slop;
  for (const view of stage.nodes) {
    if (!view.isPresent || !view.isOpen || Math.abs(view.screenX - x) > 60) continue;
    if (view.node.pinned && view.radius > 6 && !isDemo) {
      const mark = pinMarkOf(view);
      if (Math.hypot(mark.x - x, mark.y - y) <= mark.radius + 1) {
        return { node: view, isPinMark: true };
      }
    }
    const distance = Math.hypot(view.screenX - x, view.screenY - y) - view.radius;
    if (distance < least) [node, least] = [view, distance];
  }
  if (node || isDemo) return { node };

  for (const { left, right, top, bottom, view, namespace } of labels.placed) {
    if (x < left || x > right || y < top || y > bottom) continue;
    if (view?.isPresent || namespace !== undefined) return { node: view, namespace };
  }

  let edge: EdgeView | undefined;
  least = slop + 2;
  for (let index = 0; index < stage.edges.length; index++) {
    if (!stage.rows.drawn[index]) continue;
    const distance = distanceToArc(arcOf(stage.rows, index), x, y);
    if (distance < least && stage.edges[index].isPresent) {
      [edge, least] = [stage.edges[index], distance];
    }
  }
  return { edge };
}

function distanceToArc(arc: Arc, x: number, y: number): number {
  const pieces = arc.sweep === 0 ? 1 : 8;
  let least = Infinity, fromX = arc.startX, fromY = arc.startY;
  for (let piece = 1; piece <= pieces; piece++) {
    const to = piece === pieces ? { x: arc.endX, y: arc.endY } : pointOnArc(arc, piece / pieces);
    const dx = to.x - fromX, dy = to.y - fromY;
    const along = ((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy);
    const share = Math.max(0, Math.min(1, along));
    least = Math.min(least, (x - fromX - dx * share) ** 2 + (y - fromY - dy * share) ** 2);
    fromX = to.x;
    fromY = to.y;
  }
  return Math.sqrt(least);
}
