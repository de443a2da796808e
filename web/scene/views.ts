// What the scene keeps for each node and edge on show: where it is now, on its way to where the
// model says, and how it looks. Shares such as `presence` and `dim` ease between 0 and 1.
import type { GraphEdge, GraphNode } from "../model/elements.ts";
import { hashShare } from "./easing.ts";
import type { Huddle } from "./huddle.ts";
import { SOLID } from "./painter.ts";
import { mix, type Palette } from "./palette.ts";
import * as Row from "./rows.ts";

export interface Vector {
  x: number;
  y: number;
  z: number;
}

export class NodeView implements Vector {
  /** Overrides the model's position while it is dragged, and until the server has caught up. */
  held: Vector | undefined;
  /** The collapsed namespace that it glides into as it leaves. */
  foldsInto: GraphNode | undefined;

  isPresent = true;
  presence = NaN;
  /** Inside a cluster it is only a speck. */
  isOpen = true;
  openness = 1;
  dimGoal = 0;
  dim = 0;
  ringGoal = 0;
  ring = 0;
  isLit = false;
  isNew = false;
  /** Whether another node on show has the same name. */
  hasNamesake = false;
  importance = NaN;
  color = 0;

  title = "";
  titleOf: string | undefined;
  /** Which side its label is on, or -1 while there is no room. */
  labelSide = -1;
  labelAlpha = 0;
  /** How far its label reaches below its rim, eased. Edges from below stop there. */
  labelDrop = 0;
  labelDropGoal = 0;
  labelReach = 0;
  /** Half the width of its second line, eased, for the outline of its namespace. */
  noteReach = 0;
  noteReachGoal = 0;

  /** `index` is its place in the stage's list, and -1 once it has gone. */
  constructor(
    public node: GraphNode,
    readonly rows: Row.Rows,
    public index: number,
    { x, y, z }: Vector,
  ) {
    // Declared as NaN so that V8 lays them out as floats, and need not rebuild every view later.
    this.presence = this.importance = 0;
    rows.nodes.set([x, y, z, x, y, z, x, y, z], index * Row.NODE_STRIDE + Row.PLACE);
  }

  get x(): number {
    return this.rows.nodes[this.index * Row.NODE_STRIDE + Row.PLACE];
  }

  get y(): number {
    return this.rows.nodes[this.index * Row.NODE_STRIDE + Row.PLACE + 1];
  }

  get z(): number {
    return this.rows.nodes[this.index * Row.NODE_STRIDE + Row.PLACE + 2];
  }

  get screenX(): number {
    return this.rows.nodes[this.index * Row.NODE_STRIDE + Row.X];
  }

  get screenY(): number {
    return this.rows.nodes[this.index * Row.NODE_STRIDE + Row.Y];
  }

  get radius(): number {
    return this.rows.nodes[this.index * Row.NODE_STRIDE + Row.RADIUS];
  }

  get nearness(): number {
    return this.rows.nodes[this.index * Row.NODE_STRIDE + Row.NEARNESS];
  }

  get outside(): number {
    return this.rows.nodes[this.index * Row.NODE_STRIDE + Row.OUTSIDE];
  }

  writeGoal(huddle: Huddle): void {
    const { x, y, z } = this.held ?? huddle.placeOf(this.foldsInto ?? this.node);
    const { nodes } = this.rows;
    const at = this.index * Row.NODE_STRIDE;
    // A node that came back and is not placed yet stays where it is.
    if (Number.isNaN(x)) return;
    if (this.held) nodes.set([x, y, z, x, y, z], at + Row.PLACE);
    nodes[at + Row.GOAL] = x;
    nodes[at + Row.GOAL + 1] = y;
    nodes[at + Row.GOAL + 2] = z;
  }

  writeLook({ background }: Palette): void {
    const { nodes } = this.rows;
    const { group, members, pane, health, change } = this.node;
    const at = this.index * Row.NODE_STRIDE;
    const isPlain = !group && health === "healthy" && !change && this.ring === 0 &&
      this.openness % 1 === 0;
    nodes[at + Row.SIZE] = group === "cluster"
      ? Math.min(28, 10 + 1.9 * Math.log2(members!.length))
      : group
      ? -1.3
      : -1;
    nodes[at + Row.PANE] = pane;
    nodes[at + Row.SOLIDITY] = this.presence * this.openness;
    nodes[at + Row.LABEL_DROP] = this.labelDrop;
    nodes[at + Row.LABEL_REACH] = this.labelReach;
    nodes[at + Row.DOT] = mix(background, this.color, 1 - 0.68 * this.dim);
    nodes[at + Row.DOT_ALPHA] = isPlain ? this.presence : 0;
  }
}

export class EdgeView {
  /** Its place in the stage's list. */
  index = -1;
  isPresent = true;
  presence = 0;
  dimGoal = 0;
  dim = 0;
  litGoal = 0;
  lit = 0;
  /** Two-way calls bow apart. */
  bowGoal = 0;
  bow = 0;
  /** Its traffic beside the busiest edge's, on the scale of its width. */
  bulkGoal = 0;
  bulk = 0;
  /** Between clusters, the lesser edges show only while an end is lit. */
  isMinor = false;
  isNew = false;

  color = 0;
  dotColor = 0;
  opacity = 1;
  dash = SOLID;
  density = 0;
  failures = 0;
  /** Worth seeing from afar: unhealthy, or part of a difference. */
  isNotable = false;
  readonly seed: number;

  constructor(public edge: GraphEdge, public source: NodeView, public target: NodeView) {
    this.seed = hashShare(edge.key);
  }

  writeLook({ edges }: Row.Rows, { accent }: Palette): void {
    const { source, target, lit, color, isNotable } = this;
    const at = this.index * Row.EDGE_STRIDE;
    const hasEnds = source.index >= 0 && target.index >= 0;
    edges[at + Row.SOURCE] = source.index;
    edges[at + Row.TARGET] = target.index;
    edges[at + Row.ALPHA] = hasEnds ? this.presence * this.opacity * (1 - 0.75 * this.dim) : 0;
    edges[at + Row.BULK] = this.bulk;
    edges[at + Row.LIT] = lit;
    edges[at + Row.BOW] = this.bow;
    edges[at + Row.COLOR] = lit > 0 && !isNotable ? mix(color, accent, lit * 0.85) : color;
    edges[at + Row.DOT_COLOR] = this.dotColor;
    edges[at + Row.DASH] = this.dash;
    edges[at + Row.DENSITY] = this.density;
    edges[at + Row.FAILURES] = this.failures;
    edges[at + Row.SEED] = this.seed;
    edges[at + Row.IS_NOTABLE] = Number(isNotable);
  }
}
