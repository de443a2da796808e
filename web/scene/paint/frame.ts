import type { Camera } from "../camera.ts";
import type { Painter } from "../painter.ts";
import type { Palette } from "../palette.ts";
import type { Projection } from "../projection.ts";
import type { Stage } from "../stage.ts";
import type { NodeView } from "../views.ts";

/** What the painting of one picture needs. */
export interface Frame {
  painter: Painter;
  palette: Palette;
  stage: Stage;
  camera: Camera;
  projection: Projection;
  /** Of an ordinary node, in pixels. */
  radius: number;
  /** Since the last picture: 0 to paint the same again, and infinite to finish every fade. */
  elapsedMs: number;
  /** One of the engine's demonstrations, with bare dots and lines. */
  isDemo: boolean;
  /** False under reduced motion. */
  isLively: boolean;
  isBig: boolean;
  isClustered: boolean;
}

/** How much of its colour a node keeps, once dimming and depth have had their share. */
export function strengthOf(view: NodeView): number {
  return (1 - 0.68 * view.dim) * (0.25 + 0.75 * view.nearness) * (view.node.dormant ? 0.7 : 1);
}
