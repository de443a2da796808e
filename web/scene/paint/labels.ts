// Gives labels their room, the most important first. One that finds none is left out, so no two
// ever overlap. A label needs more room to come than to stay, which keeps it from flickering.
import type { Bounds } from "../camera.ts";
import { approach, clamp } from "../easing.ts";
import { NODE_STRIDE, OUTSIDE } from "../rows.ts";
import { arcLength, pointOnArc } from "../painter.ts";
import { mix } from "../palette.ts";
import type { Stage } from "../stage.ts";
import { shorten, textHeight, textWidth } from "../text.ts";
import type { EdgeView, NodeView } from "../views.ts";
import { arcOf } from "./edge-shape.ts";
import { type Frame, strengthOf } from "./frame.ts";
import { boxAround, Occupancy } from "./occupancy.ts";
import type { Outline } from "./outlines.ts";
import { figureOf, type Line, noteOf, titleOf } from "./wording.ts";

const FADE_MS = 180;
/** Pixels a millisecond. */
const DROP_SPEED = 0.12;
const BELOW = 0, ABOVE = 1, RIGHT = 2, LEFT = 3;
const ENTRY_GAP = 3;
/** These bound a frame's work: new labels must be drawn into the atlas, and failed ones tried. */
const MAX_ARRIVALS = 30;
const MAX_MISSES = 120;
const MAX_FIGURES = 24;
const MAX_CANDIDATES = 1500;

export interface PlacedLabel extends Bounds {
  text: string;
  view?: NodeView;
  /** Set on an outline's title, which a click collapses. */
  namespace?: string;
}

export class Labels {
  placed: PlacedLabel[] = [];
  #ranked: NodeView[] = [];
  /** The stage's indices of the ranked, as of one of its orderings. */
  #order = { indices: [] as number[], ordering: -1 };
  #notes = new Map<NodeView, Line | undefined>();
  #labelled: NodeView[] = [];
  #labels = new Occupancy();
  #shapes = new Occupancy();
  #isFading = false;

  /** Call when importance or emphasis has changed. */
  rank(views: readonly NodeView[]): void {
    const score = (view: NodeView): number =>
      view.importance + 2000 * view.ringGoal + (view.isLit ? 150 : 0);
    this.#ranked = views.filter((view) => view.isOpen || view.openness > 0)
      .sort((a, b) => score(b) - score(a));
    this.#order.ordering = -1;
    this.#notes.clear();
  }

  /** Returns whether a label is still fading in. */
  paint(frame: Frame, outlines: Iterable<Outline>, edges: readonly EdgeView[]): boolean {
    this.placed = [];
    this.#labels = new Occupancy();
    this.#shapes = new Occupancy();
    this.#isFading = false;
    const inSight = this.#inSight(frame.stage);
    for (const view of frame.isBig && frame.radius < 5 && !frame.isClustered ? [] : inSight) {
      if (!view.isPresent || !view.isOpen) continue;
      const box = boxAround(view.screenX, view.screenY, view.radius * 1.8, view.radius * 1.8);
      // A cluster's count is text too.
      (view.node.group === "cluster" ? this.#labels : this.#shapes).add(box);
    }
    // Only those that had a label, or have one now, are looked at again.
    const before = new Map(this.#labelled.map((view) => [view, view.labelSide]));
    for (const view of before.keys()) {
      view.labelSide = -1;
      view.labelDropGoal = 0;
    }
    const notes = this.#paintTitles(frame, inSight, before);
    for (const paintNote of notes) paintNote();
    for (const outline of outlines) if (outline.alpha > 0) this.#paintOutlineTitle(frame, outline);
    this.#paintFigures(frame, edges);
    const touched = new Set(before.keys());
    for (const { view } of this.placed) if (view) touched.add(view);
    this.#labelled = [...touched].filter((view) => view.labelSide >= 0 || view.labelDrop > 0);
    for (const view of touched) {
      if (view.labelDrop === view.labelDropGoal && view.noteReach === view.noteReachGoal) continue;
      view.noteReach = approach(
        view.noteReach,
        view.noteReachGoal,
        frame.elapsedMs * DROP_SPEED * 2,
      );
      view.labelDrop = approach(view.labelDrop, view.labelDropGoal, frame.elapsedMs * DROP_SPEED);
      if (view.index >= 0) view.writeLook(frame.palette);
      this.#isFading = true;
    }
    return this.#isFading;
  }

  #inSight({ nodes, rows, ordering }: Stage): NodeView[] {
    if (this.#order.ordering !== ordering) {
      this.#order = {
        indices: this.#ranked.map(({ index }) => index).filter((index) => index >= 0),
        ordering,
      };
    }
    const views: NodeView[] = [];
    for (const index of this.#order.indices) {
      if (rows.nodes[index * NODE_STRIDE + OUTSIDE] > 60) continue;
      if (views.push(nodes[index]) === MAX_CANDIDATES) break;
    }
    return views;
  }

  /** Returns the second lines that may have whatever room is left. */
  #paintTitles(
    frame: Frame,
    views: readonly NodeView[],
    sides: Map<NodeView, number>,
  ): (() => void)[] {
    const { zoom, width, height } = frame.camera;
    const size = zoom >= 0.9 ? 13 : zoom >= 0.68 ? 12 : 11;
    const areaEach = frame.isBig && !frame.isClustered ? clamp(4200 / zoom, 5000, 24_000) : 3000;
    const notes: (() => void)[] = [];
    let room = Math.min(350, width * height / areaEach), misses = 0, arrivals = 0;
    for (const view of views) {
      if (room <= 0) break;
      const before = sides.get(view) ?? -1;
      if ((before < 0 && misses > MAX_MISSES) || view.presence * view.openness === 0) continue;
      if (before < 0 && arrivals >= MAX_ARRIVALS && Number.isFinite(frame.elapsedMs)) {
        this.#isFading = true;
        continue;
      }
      const title = titleOf(view, size, frame.palette);
      if (!this.#notes.has(view)) this.#notes.set(view, noteOf(view, frame.palette));
      const note = this.#notes.get(view);
      view.noteReachGoal = note ? textWidth(note.text, note.style) / 2 : 0;
      const isUrgent = view.node.health === "failing" || view.node.health === "degraded";
      const lines = note && isUrgent ? [title, note] : [title];
      const boxes = this.#findRoom(frame, view, lines, before, isUrgent || view.ringGoal > 0);
      if (!boxes) {
        misses++;
        continue;
      }
      room--;
      if (before < 0) arrivals++;
      if (view.labelSide !== before) view.labelAlpha = 0;
      view.labelAlpha = Math.min(1, view.labelAlpha + frame.elapsedMs / FADE_MS);
      this.#isFading ||= view.labelAlpha < 1;
      const alpha = view.labelAlpha * (view.presence * view.openness) ** 2 * strengthOf(view);
      lines.forEach((line, at) => this.#put(frame, line, boxes[at], alpha, { view }));
      if (!note || lines.length > 1 || view.labelSide === ABOVE) continue;
      const side = view.labelSide;
      notes.push(() => {
        const box = boxUnder(boxes[0], note, side);
        if (this.#isFree(box, 0)) this.#put(frame, note, box, alpha, { view });
      });
    }
    return notes;
  }

  /** Below its node if it can be, else where it was, else on any side. Sets the view's side. */
  #findRoom(
    frame: Frame,
    view: NodeView,
    lines: Line[],
    before: number,
    mayCoverShapes: boolean,
  ): Bounds[] | undefined {
    const sides = frame.isBig && !frame.isClustered && !mayCoverShapes
      ? [BELOW]
      : [BELOW, Math.max(ABOVE, before), ABOVE, RIGHT, LEFT];
    for (const isCovering of mayCoverShapes ? [false, true] : [false]) {
      for (const side of sides) {
        const boxes = boxesBeside(view, lines, side);
        const gap = side === before ? 0 : ENTRY_GAP;
        const fits = (box: Bounds): boolean =>
          this.#labels.isFree(box, view.node.group === "cluster" ? gap / 3 : gap) &&
          (isCovering || this.#shapes.isFree(box, gap / 3));
        if (!boxes.every(fits)) continue;
        view.labelSide = side;
        return boxes;
      }
    }
    return undefined;
  }

  #paintOutlineTitle(frame: Frame, { namespace, color, alpha, titleSpots }: Outline): void {
    const { background, text } = frame.palette;
    const style = {
      size: 11,
      weight: 600,
      color: mix(color, text, 0.4),
      pill: mix(background, color, 0.16),
    };
    const line = { text: shorten(namespace), style };
    const box = titleSpots.map(({ x, y }) => boxOf(line, x, y)).find((box) => this.#isFree(box, 0));
    if (box) this.#put(frame, line, box, alpha, { namespace });
  }

  #paintFigures(frame: Frame, edges: readonly EdgeView[]): void {
    const views = edges.filter((view) => view.isPresent);
    views.sort((a, b) => b.litGoal - a.litGoal || b.edge.errorShare - a.edge.errorShare);
    for (const view of views.slice(0, MAX_FIGURES)) {
      const line = figureOf(view, frame.palette);
      const arc = arcOf(frame.stage.rows, view.index);
      if (!line || arcLength(arc) < textWidth(line.text, line.style) + 24) continue;
      const box = [0.5, 0.36, 0.64].map((share) => pointOnArc(arc, share))
        .map(({ x, y }) => boxOf(line, x, y)).find((box) => this.#isFree(box, 1));
      const alpha = view.isNotable ? 1 - 0.75 * view.dim : Math.min(1, view.lit / view.litGoal);
      if (box) this.#put(frame, line, box, alpha * view.presence, {});
    }
  }

  #isFree(box: Bounds, gap: number): boolean {
    return this.#labels.isFree(box, gap) && this.#shapes.isFree(box, gap);
  }

  #put(frame: Frame, line: Line, box: Bounds, alpha: number, owner: Partial<PlacedLabel>): void {
    const { left, right, top, bottom } = box;

    this.#labels.add(box);
    const { view } = owner;
    if (view?.labelSide === BELOW) {
      view.labelDropGoal = Math.round(bottom - view.screenY - view.radius);
      view.labelReach = Math.max(view.noteReachGoal, (right - left) / 2);
    }
    this.placed.push({ left, right, top, bottom, text: line.text, ...owner });
    frame.painter.text(line.text, line.style, (left + right) / 2, (top + bottom) / 2, alpha);
  }
}

function boxOf({ text, style }: Line, x: number, y: number): Bounds {
  return boxAround(x, y, textWidth(text, style) + 4, textHeight(style));
}

function boxUnder(title: Bounds, note: Line, side: number): Bounds {
  const half = textWidth(note.text, note.style) / 2 + 2;
  const x = side === RIGHT
    ? title.left + half
    : side === LEFT
    ? title.right - half
    : (title.left + title.right) / 2;
  return boxOf(note, x, title.bottom + textHeight(note.style) / 2 + 0.01);
}

function boxesBeside(view: NodeView, [title, note]: Line[], side: number): Bounds[] {
  const reach = Math.max(view.radius, 4) + 3 + 4 * view.ring;
  const halfWidth = textWidth(title.text, title.style) / 2 + 4;
  const halfHeight = textHeight(title.style) / 2;
  const noteHeight = note ? textHeight(note.style) : 0;
  let { screenX: x, screenY: y } = view;
  if (side === BELOW) y += reach + halfHeight;
  else if (side === ABOVE) y -= reach + halfHeight + noteHeight + 2;
  else if (side === RIGHT) x += reach + halfWidth;
  else x -= reach + halfWidth;
  const box = boxOf(title, x, y);
  return note ? [box, boxUnder(box, note, side)] : [box];
}
