import { clamp, ramp } from "../easing.ts";
import { Link, SOLID } from "../painter.ts";
import { mix } from "../palette.ts";
import type { EdgeView } from "../views.ts";
import type { Frame } from "./frame.ts";

/** A self call leaves and returns this far to either side of the top, in radians. */
const LOOP_ANGLE = 0.42;
const LOOP_SWEEP = 4.7;
/** Each of two opposite calls starts so many radii off the straight line, and bows so many pixels. */
const BOW_OFFSET = 0.34;
const BOW_PIXELS = 9;

const link = new Link();

export function paintEdges(frame: Frame): void {
  const { stage, camera, isDemo, isClustered } = frame;
  const scale = isClustered ? 0.9 : clamp(Math.sqrt(camera.zoom), 0.4, 1.4);
  // Arrowheads and dots go once they would be too small to read.
  const detail = isDemo ? 0 : isClustered ? 1 : ramp(camera.zoom, 0.14, 0.26);
  const notable: EdgeView[] = [];
  for (const view of stage.edges) {
    view.isDrawn = false;
    if (view.presence === 0) continue;
    if (view.isNotable || view.lit > 0) notable.push(view);
    else paintEdge(frame, view, scale, detail);
  }
  for (const view of notable) paintEdge(frame, view, scale, detail);
}

function paintEdge(frame: Frame, view: EdgeView, scale: number, detail: number): void {
  const { source, target } = view;
  const { palette, camera } = frame;
  if (source.outside > 40 && target.outside > 40 && missesCanvas(view, camera)) return;
  const length = shape(view, frame.isDemo);
  if (length < 1) return;

  let alpha = view.presence * view.opacity * (1 - 0.75 * view.dim) *
    Math.min(source.presence * source.openness, target.presence * target.openness) *
    (0.12 + 0.44 * (source.nearness + target.nearness));
  let calm = 1;
  if (frame.isBig && !view.isNotable) {
    // What makes a hairball is the edges that only pass through, and the very long ones.
    calm = (1 - ramp(Math.min(source.outside, target.outside), 0, 160)) *
      (1 - 0.8 * ramp(length, 220, 620)) * (0.45 + 0.55 * detail);
    calm += (1 - calm) * Math.min(1, view.lit * 2);
    alpha *= calm;
  }
  if (alpha < 0.01) return;

  view.isDrawn = alpha > 0.08;
  link.startX = view.startX;
  link.startY = view.startY;
  link.endX = view.endX;
  link.endY = view.endY;
  link.sweep = view.sweep;
  link.alpha = alpha;
  link.seed = view.seed;
  if (frame.isDemo) {
    link.width = clamp(frame.radius * 0.4, 0.8, 1.6);
    link.color = mix(palette.edge, palette.service, 0.55);
    link.dash = SOLID;
  } else {
    const width = (1.1 + 3.1 * view.bulk) * scale;
    link.width = (view.isNotable ? Math.max(width, 2 * scale, 1.5) : width) + view.lit * 0.6;
    link.color = view.lit > 0 && !view.isNotable
      ? mix(view.color, palette.accent, view.lit * 0.85)
      : view.color;
    link.dash = view.dash;
  }
  link.arrow = Math.min(length * 0.7, (5.5 * scale + 1.5 * link.width) * detail);
  link.density = detail > 0 && calm > 0.4 ? view.density : 0;
  link.failures = view.failures;
  link.dotRadius = 0.9 * scale + 0.42 * link.width + 0.4;
  link.dotColor = view.dotColor;
  link.dotAlpha = alpha * detail * ramp(calm, 0.4, 0.9);
  frame.painter.link(link);
}

function missesCanvas({ source, target }: EdgeView, { width, height }: Frame["camera"]): boolean {
  return Math.max(source.screenX, target.screenX) < 0 ||
    Math.min(source.screenX, target.screenX) > width ||
    Math.max(source.screenY, target.screenY) < 0 ||
    Math.min(source.screenY, target.screenY) > height;
}

/** Runs the edge from rim to rim, and returns about how long that is. */
function shape(view: EdgeView, isBare: boolean): number {
  const { source, target } = view;
  let from = isBare ? 0 : source.radius * 1.06 + 0.5, to = isBare ? 0 : target.radius * 1.1 + 1;
  if (source === target) {
    view.startX = source.screenX - from * Math.sin(LOOP_ANGLE);
    view.endX = source.screenX + to * Math.sin(LOOP_ANGLE);
    view.startY = source.screenY - from * Math.cos(LOOP_ANGLE);
    view.endY = source.screenY - to * Math.cos(LOOP_ANGLE);
    view.sweep = LOOP_SWEEP;
    return from * 2.5;
  }
  const dx = target.screenX - source.screenX, dy = target.screenY - source.screenY;
  const distance = Math.sqrt(dx * dx + dy * dy);
  let length = distance - from - to;
  if (!(length >= 1)) return 0;
  const alongX = dx / distance, alongY = dy / distance;
  // A steep edge would run through the upper node's label, and hide its arrowhead there.
  const upper = alongY > 0 ? source : target;
  const clearance = Math.min(
    upper.labelDrop * ramp(Math.abs(alongY), 0.7, 0.9),
    Math.max(0, length - 14),
  );
  length -= clearance;
  if (upper === source) from += clearance;
  else to += clearance;
  const bow = isBare ? 0 : view.bow;
  const aside = bow * BOW_OFFSET * Math.min(source.radius, target.radius);
  view.startX = source.screenX + from * alongX + aside * alongY;
  view.startY = source.screenY + from * alongY - aside * alongX;
  view.endX = target.screenX - to * alongX + aside * alongY;
  view.endY = target.screenY - to * alongY - aside * alongX;
  view.sweep = bow * Math.min(0.7, 8 * BOW_PIXELS / length);
  return length;
}
