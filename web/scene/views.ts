// What the scene keeps for each node and edge on show: where it is now, on its way to where the
// model says, and how it looks. Shares such as `presence` and `dim` ease between 0 and 1.
import type { GraphEdge, GraphNode } from "../model/elements.ts";
import { hashShare } from "./easing.ts";
import { SOLID } from "./painter.ts";

export class NodeView {
  /** Its place in the stage's list, or -1 once it has gone. */
  index = -1;
  /** In the layout's units. `lead` is eased toward the goal, and the position toward `lead`. */
  x: number;
  y: number;
  z: number;
  leadX: number;
  leadY: number;
  leadZ: number;
  /** Overrides the model's position while it is dragged, and until the server has caught up. */
  held: { x: number; y: number; z: number } | undefined;
  /** The collapsed namespace that it glides into as it leaves. */
  foldsInto: GraphNode | undefined;

  isPresent = true;
  presence = 0;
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
  importance = 0;

  /** From the latest projection. `nearness` is 1 in two dimensions, and falls with depth in three. */
  screenX = 0;
  screenY = 0;
  radius = 0;
  nearness = 1;
  /** How far outside the canvas it is, in pixels. */
  outside = 0;

  title = "";
  titleOf: string | undefined;
  /** Which side its label is on, or -1 while there is no room. */
  labelSide = -1;
  labelAlpha = 0;
  /** How far its label reaches below its rim, eased. Edges from below stop there. */
  labelDrop = 0;
  labelDropGoal = 0;
  /** Half the width of its second line, eased, for the outline of its namespace. */
  noteReach = 0;
  noteReachGoal = 0;

  constructor(public node: GraphNode, start: { x: number; y: number; z: number }) {
    this.x = this.leadX = start.x;
    this.y = this.leadY = start.y;
    this.z = this.leadZ = start.z;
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
}
