import { formatCount } from "../../text/figures.ts";
import { clamp, ramp } from "../easing.ts";
import { GLYPH_RADIUS, type GlyphName } from "../glyphs.ts";
import { pointOnArc, Stamp } from "../painter.ts";
import { mix } from "../palette.ts";
import * as Row from "../rows.ts";

import type { EdgeView, NodeView } from "../views.ts";
import { arcOf } from "./edge-shape.ts";
import { type Frame, strengthOf } from "./frame.ts";

/** Marks sit on the diagonals, this many radii from the centre along each axis. */
const MARK_OFFSET = 0.8;
/** Below this radius a node is a plain speck of its shape. */
const PLAIN_RADIUS = 4.5;
/** Below this its shape cannot be told. */
const DOT_RADIUS = 3;
const SPECK_ALPHA = 0.34;

const stamp = new Stamp();

export function paintNodes(frame: Frame): void {
  const { stage, painter } = frame;
  const views = frame.projection.dims === 3
    ? stage.nodes.toSorted((a, b) => a.radius - b.radius)
    : stage.nodes;
  const rows = stage.rows.nodes;
  const isFlat = views === stage.nodes && !frame.isDemo;
  const onTop: NodeView[] = [];
  for (let index = 0; index < views.length; index++) {
    const at = (isFlat ? index : views[index].index) * Row.NODE_STRIDE;
    if (rows[at + Row.OUTSIDE] > 90) continue;
    // On a big map nearly all are plain dots, which are painted from their rows alone.
    const isSpeck = rows[at + Row.SOLIDITY] === 0;
    if (isFlat && rows[at + Row.DOT_ALPHA] > 0 && (isSpeck || frame.radius < DOT_RADIUS)) {
      const radius = isSpeck ? speckRadius(frame) : Math.max(1.3, frame.radius);
      const alpha = rows[at + Row.DOT_ALPHA] * (isSpeck ? SPECK_ALPHA : 1);
      painter.dot(rows[at + Row.X], rows[at + Row.Y], radius, rows[at + Row.DOT], alpha);
      continue;
    }
    const view = views[index];
    if (frame.isDemo) paintDot(frame, view, view.radius, view.presence);
    else {
      if (view.openness < 1) paintSpeck(frame, view);
      if (view.openness === 0) continue;
      if (frame.isClustered || view.ring > 0 || view.node.health !== "healthy") onTop.push(view);
      else paintNode(frame, view);
    }
  }
  for (const view of onTop) paintNode(frame, view);
}

/** In a difference, a mark on each edge says what became of it. */
export function paintChangeMarks(frame: Frame, edges: readonly EdgeView[]): void {
  if (frame.radius < PLAIN_RADIUS && !frame.isClustered) return;
  for (const { edge: { change }, index, presence } of edges) {
    if (!change) continue;
    const { x, y } = pointOnArc(arcOf(frame.stage.rows, index), 0.5);
    paintMark(frame, change, x, y, 7.5, frame.palette[change], presence);
  }
}

/** Where the mark of a pinned node is, which a click releases. */
export function pinMarkOf(view: NodeView): { x: number; y: number; radius: number } {
  const offset = view.radius * MARK_OFFSET;

  return {
    x: view.screenX - offset,
    y: view.screenY + (view.node.entry ? offset : -offset),
    radius: markRadius(view),
  };
}

function markRadius(view: NodeView): number {
  return clamp(view.radius * 0.42, 5, 9.5);
}

function speckRadius({ radius }: Frame): number {
  return clamp(radius * 0.36, 1.1, 2.4);
}

function paintDot(
  { painter, palette }: Frame,
  view: NodeView,
  radius: number,
  alpha: number,
): void {
  painter.dot(
    view.screenX,
    view.screenY,
    radius,
    mix(palette.background, view.color, strengthOf(view)),
    alpha,
  );
}

/** The members of a cluster stay as a faint field behind it, which shows what a zoom will open. */
function paintSpeck(frame: Frame, view: NodeView): void {
  const isWell = view.node.health === "healthy" && !view.node.change;
  const alpha = view.presence * (1 - view.openness) * (isWell ? SPECK_ALPHA : 0.95);
  paintDot(frame, view, speckRadius(frame) * (isWell ? 1 : 1.6), alpha);
}

function paintNode(frame: Frame, view: NodeView): void {
  const { painter, palette } = frame;
  const { node, screenX: x, screenY: y } = view;
  const alpha = view.presence * view.openness;
  const strength = strengthOf(view);
  const { color } = view;
  const isFailing = node.health === "failing";
  const least = node.health === "healthy" ? 1.3 : isFailing ? 6 : 3.5;
  const radius = Math.max(least, view.radius) * (0.6 + 0.4 * alpha * (2 - alpha));
  const scale = Math.min(1.25, radius / GLYPH_RADIUS);

  if (isFailing) {
    painter.glow(
      x,
      y,
      radius * (node.group ? 1.5 : 1.9) + 12,
      palette.failing,
      alpha * strength,
      frame.isLively,
    );
  } else if (view.isNew && radius > PLAIN_RADIUS) {
    painter.glow(x, y, radius * 2, palette.added, alpha * strength * 0.7, false);
  }

  stamp.glyph = node.group ?? node.kind;
  stamp.x = x;
  stamp.y = y;
  stamp.isDashed = false;
  if (view.ring > 0) {
    stamp.radius = radius + 3 + 2.5 * view.ring;
    stamp.fill = stamp.stroke = palette.accent;
    stamp.fillAlpha = 0.16;
    stamp.strokeWidth = 2 * view.ring;
    stamp.detailWidth = 0;
    stamp.alpha = alpha * Math.min(1, view.ring * 1.5);
    painter.stamp(stamp);
  }

  // Dimming mixes in the background, so that the edges beneath do not show through.
  const solidity = isFailing && !node.group
    ? 1
    : 1 - ramp(radius, PLAIN_RADIUS - 1, PLAIN_RADIUS + 2);
  const tint = node.inferred ? 0 : node.health === "healthy" ? 0.1 : 0.17;
  const fill = mix(palette.surface, color, tint + (1 - tint) * solidity);
  stamp.radius = radius;
  stamp.fill = mix(palette.background, fill, strength);
  stamp.fillAlpha = 1;
  stamp.stroke = mix(palette.background, color, strength);
  stamp.strokeWidth = radius < PLAIN_RADIUS - 1
    ? 0
    : Math.max(1.1, (node.health === "healthy" ? 1.7 : 2.4) * scale);
  stamp.isDashed = (node.inferred || node.change === "removed") && radius > 7 && solidity < 1;
  stamp.detail = isFailing && !node.group ? palette.surface : stamp.stroke;
  stamp.detailWidth = Math.max(0.9, 1.45 * scale) * ramp(radius, 6, 8.5);
  stamp.alpha = alpha;
  painter.stamp(stamp);

  if (node.group === "cluster") {
    const style = { size: 11, weight: 600, color: palette.text, isBare: true };
    const count = node.members!.length;
    painter.text(formatCount(count), style, x, y, alpha ** 3 * strength);
  }
  if (radius > PLAIN_RADIUS) {
    paintMarks(frame, view, alpha * strength * ramp(radius, PLAIN_RADIUS, 6));
  }
}

function paintMarks(frame: Frame, view: NodeView, alpha: number): void {
  const { palette } = frame;
  const { node, screenX: x, screenY: y } = view;
  const offset = Math.max(view.radius * MARK_OFFSET, 6), size = markRadius(view);
  if (node.entry && node.group !== "cluster") {
    paintMark(frame, "entry", x - offset, y - offset, size, palette.mutedText, alpha);
  }
  if (node.health !== "healthy") {
    const color = node.health === "failing" ? palette.failing : palette.degraded;
    const radius = node.health === "degraded" ? size * 1.25 : size;
    paintMark(frame, node.health, x + offset, y - offset, radius, color, alpha);
  }
  if (node.pinned) {
    const mark = pinMarkOf(view);
    paintMark(frame, "pinned", mark.x, mark.y, size, palette.accent, alpha);
  }
  const news = node.change ?? (view.isNew ? "new" : undefined);
  if (news) {
    const color = palette[news === "new" ? "added" : news];
    const side = node.health === "healthy" ? -1 : 1;
    paintMark(
      frame,
      news,
      x + offset,
      y + side * offset,
      news === "new" ? size * 1.2 : size,
      color,
      alpha,
    );
  }
}

function paintMark(
  { painter, palette }: Frame,
  glyph: GlyphName,
  x: number,
  y: number,
  radius: number,
  color: number,
  alpha: number,
): void {
  stamp.glyph = glyph;
  stamp.x = x;
  stamp.y = y;
  stamp.radius = radius + 0.7;
  stamp.fill = color;
  stamp.fillAlpha = 1;
  stamp.stroke = stamp.detail = palette.background;
  stamp.strokeWidth = glyph === "new" ? 0 : 1.4;
  stamp.isDashed = false;
  stamp.detailWidth = radius * 0.24;
  stamp.alpha = alpha;
  painter.stamp(stamp);
}
