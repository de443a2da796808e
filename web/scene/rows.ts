// What a frame needs of every node and edge, in flat rows in the stage's order. An object's numbers
// are each boxed somewhere on the heap, and reading them costs several times as much on a big map.

/** A node's place in the layout's units: where it is, a point eased ahead of it, and its goal. */
export const PLACE = 0, LEAD = 3, GOAL = 6;
/** Its place on the screen, its nearness (1 when flat), and its distance outside the canvas. */
export const X = 9, Y = 10, RADIUS = 11, NEARNESS = 12, OUTSIDE = 13;
/** A positive size is in pixels, and a negative one in radii of an ordinary node. */
export const SIZE = 14, PANE = 15, SOLIDITY = 16;
/** How far its label reaches below its rim, and to each side of its centre. */
export const LABEL_DROP = 17, LABEL_REACH = 18;
/** The colour and the opacity of the plain dot that can stand for it. 0 where it needs more care. */
export const DOT = 19, DOT_ALPHA = 20;
export const NODE_STRIDE = 21;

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

export class Rows {
  nodes = new Float64Array(0);
  /** A 32-bit float holds a colour's 24 bits exactly. */
  edges = new Float32Array(0);
  /** Whether each edge could be seen in the latest picture. */
  drawn = new Uint8Array(0);

  /** Keeps the nodes' rows. Those of the edges must be written again. */
  reserve(nodeCount: number, edgeCount: number): void {
    if (this.nodes.length < nodeCount * NODE_STRIDE) {
      const nodes = new Float64Array(2 * nodeCount * NODE_STRIDE);
      nodes.set(this.nodes);
      this.nodes = nodes;
    }
    if (this.drawn.length >= edgeCount) return;
    this.edges = new Float32Array(2 * edgeCount * EDGE_STRIDE);
    this.drawn = new Uint8Array(2 * edgeCount);
  }
}
