// What a frame needs of every edge and its ends, in flat rows. Read from the views, whose numbers
// are each boxed somewhere on the heap, twenty thousand edges cost several times as much.
import { mix, type Palette } from "./palette.ts";
import type { EdgeView, NodeView } from "./views.ts";

export const SOURCE = 0,
  TARGET = 1,
  ALPHA = 2,
  BULK = 3,
  LIT = 4,
  BOW = 5,
  COLOR = 6,
  DOT_COLOR = 7;
export const DASH = 8, DENSITY = 9, FAILURES = 10, SEED = 11, IS_NOTABLE = 12;
export const EDGE_STRIDE = 13;

export const X = 0, Y = 1, RADIUS = 2, SOLIDITY = 3, NEARNESS = 4, OUTSIDE = 5, LABEL_DROP = 6;
export const END_STRIDE = 7;

export class EdgeTable {
  /** A row for each of the stage's edges, in its order. A float holds a colour's 24 bits exactly. */
  edges = new Float32Array(0);
  /** A row for each of the stage's nodes. */
  ends = new Float32Array(0);
  /** Whether each edge could be seen in the latest picture. */
  drawn = new Uint8Array(0);

  reserve(nodeCount: number, edgeCount: number): void {
    if (this.ends.length < nodeCount * END_STRIDE) {
      this.ends = new Float32Array(2 * nodeCount * END_STRIDE);
    }
    if (this.drawn.length >= edgeCount) return;
    this.edges = new Float32Array(2 * edgeCount * EDGE_STRIDE);
    this.drawn = new Uint8Array(2 * edgeCount);
  }

  writeEdge(view: EdgeView, { accent }: Palette): void {
    const { edges } = this;
    const { source, target, lit, color, isNotable } = view;
    const at = view.index * EDGE_STRIDE;
    const hasEnds = source.index >= 0 && target.index >= 0;
    edges[at + SOURCE] = source.index;
    edges[at + TARGET] = target.index;
    edges[at + ALPHA] = hasEnds ? view.presence * view.opacity * (1 - 0.75 * view.dim) : 0;
    edges[at + BULK] = view.bulk;
    edges[at + LIT] = lit;
    edges[at + BOW] = view.bow;
    edges[at + COLOR] = lit > 0 && !isNotable ? mix(color, accent, lit * 0.85) : color;
    edges[at + DOT_COLOR] = view.dotColor;
    edges[at + DASH] = view.dash;
    edges[at + DENSITY] = view.density;
    edges[at + FAILURES] = view.failures;
    edges[at + SEED] = view.seed;
    edges[at + IS_NOTABLE] = Number(isNotable);
  }

  writeEnd(view: NodeView): void {
    const { ends } = this;
    const at = view.index * END_STRIDE;
    ends[at + X] = view.screenX;
    ends[at + Y] = view.screenY;
    ends[at + RADIUS] = view.radius;
    ends[at + SOLIDITY] = view.presence * view.openness;
    ends[at + NEARNESS] = view.nearness;
    ends[at + OUTSIDE] = view.outside;
    ends[at + LABEL_DROP] = view.labelDrop;
  }
}
