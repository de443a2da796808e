// Where the viewer looks. Direct moves (a drag, a pinch) apply at once; all others ease.
import { clamp, easeShare } from "./easing.ts";

export const PIXELS_PER_UNIT = 100;
const MAX_ZOOM = 4;
const LEAST_ZOOM = 1e-4;
const FLIGHT_MS = 110;
const ZOOM_MS = 70;
const COAST_MS = 260;

export interface Insets {
  top: number;
  right: number;
  bottom: number;
  left: number;
}

export interface Bounds {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** The point in the middle of the canvas, in the layout's units, and the zoom. */
export interface Shot {
  x: number;
  y: number;
  zoom: number;
}

export class Camera implements Shot {
  x = 0;
  y = 0;
  zoom = 1;
  width = 1;
  height = 1;
  /** The room that panels cover. */
  insets: Insets = { top: 0, right: 0, bottom: 0, left: 0 };
  /** Set from the size of the map, so that it cannot be lost as a speck. */
  minZoom = 0.1;
  #flight: { goal: Shot; lead: Shot } | undefined;
  #zooming: { goal: number; screenX: number; screenY: number } | undefined;
  /** Pixels still to be panned, and how lazily. */
  #drift = { x: 0, y: 0, timeConstantMs: COAST_MS };

  get scale(): number {
    return this.zoom * PIXELS_PER_UNIT;
  }

  /** The part of the canvas that no panel covers, or all of it where they leave too little. */
  get room(): Bounds {
    const { top, right, bottom, left } = this.insets;
    const isWide = this.width - left - right >= 120, isTall = this.height - top - bottom >= 100;
    return {
      left: isWide ? left : 0,
      right: this.width - (isWide ? right : 0),
      top: isTall ? top : 0,
      bottom: this.height - (isTall ? bottom : 0),
    };
  }

  /** The shot that centres `bounds` in the room, less margins in pixels. */
  framing(bounds: Bounds, margins: Insets, maxZoom: number): Shot {
    const { left, right, top, bottom } = this.room;
    const width = Math.max((right - left) / 2, right - left - margins.left - margins.right);
    const height = Math.max((bottom - top) / 2, bottom - top - margins.top - margins.bottom);
    const tightest = Math.min(
      width / (bounds.right - bounds.left),
      height / (bounds.bottom - bounds.top),
    );
    const zoom = clamp(tightest / PIXELS_PER_UNIT, LEAST_ZOOM, maxZoom);
    const offsetX = (left + margins.left + right - margins.right - this.width) / 2;
    const offsetY = (top + margins.top + bottom - margins.bottom - this.height) / 2;
    return {
      x: (bounds.left + bounds.right) / 2 - offsetX / (zoom * PIXELS_PER_UNIT),
      y: (bounds.top + bounds.bottom) / 2 - offsetY / (zoom * PIXELS_PER_UNIT),
      zoom,
    };
  }

  stop(): void {
    this.#flight = this.#zooming = undefined;
    this.#drift.x = this.#drift.y = 0;
  }

  cutTo({ x, y, zoom }: Shot): void {
    this.stop();
    this.x = x;
    this.y = y;
    this.zoom = zoom;
  }

  /** May be called on every frame with a goal that moves. */
  flyTo(goal: Shot): void {
    const lead = this.#flight?.lead ?? { x: this.x, y: this.y, zoom: this.zoom };
    this.stop();
    if (goal.x !== this.x || goal.y !== this.y || goal.zoom !== this.zoom) {
      this.#flight = { goal, lead };
    }
  }

  /** Moves the picture by pixels. */
  pan(dx: number, dy: number): void {
    this.#flight = undefined;
    this.x -= dx / this.scale;
    this.y -= dy / this.scale;
  }

  easePan(dx: number, dy: number): void {
    this.#flight = undefined;
    this.#drift = { x: this.#drift.x + dx, y: this.#drift.y + dy, timeConstantMs: ZOOM_MS };
  }

  /** Goes on from a drag that ended at this speed, in pixels a millisecond. */
  coast(speedX: number, speedY: number): void {
    this.#drift = { x: speedX * COAST_MS, y: speedY * COAST_MS, timeConstantMs: COAST_MS };
  }

  /** Keeps what is under the point where it is. */
  zoomAt(factor: number, screenX: number, screenY: number): void {
    this.#flight = undefined;
    const before = this.scale;
    this.zoom = this.#limit(this.zoom * factor);
    this.x += (screenX - this.width / 2) * (1 / before - 1 / this.scale);
    this.y += (screenY - this.height / 2) * (1 / before - 1 / this.scale);
  }

  easeZoomAt(factor: number, screenX: number, screenY: number): void {
    this.#flight = undefined;
    const goal = this.#limit((this.#zooming?.goal ?? this.zoom) * factor);
    this.#zooming = { goal, screenX, screenY };
  }

  /** Returns whether it moved. An infinite time gets it there. */
  advance(elapsedMs: number): boolean {
    const isDrifting = this.#drift.x !== 0 || this.#drift.y !== 0;
    const isMoving = isDrifting || this.#flight !== undefined || this.#zooming !== undefined;
    if (this.#flight) this.#fly(this.#flight.goal, this.#flight.lead, elapsedMs);
    if (this.#zooming) {
      const { goal, screenX, screenY } = this.#zooming;
      const left = goal / this.#limit(this.zoom);
      const isNear = Math.abs(left - 1) < 1e-3 || goal !== this.#limit(goal);
      this.zoomAt(isNear ? left : left ** easeShare(elapsedMs, ZOOM_MS), screenX, screenY);
      if (isNear) this.#zooming = undefined;
    }
    if (isDrifting) {
      const { x, y, timeConstantMs } = this.#drift;
      const share = Math.hypot(x, y) < 0.5 ? 1 : easeShare(elapsedMs, timeConstantMs);
      this.pan(x * share, y * share);
      this.#drift.x -= x * share;
      this.#drift.y -= y * share;
    }
    return isMoving;
  }

  #limit(zoom: number): number {
    return clamp(zoom, Math.min(this.minZoom, this.zoom), MAX_ZOOM);
  }

  /** The zoom holds back while the goal is out of sight, so a long flight rises and then dives. */
  #fly(goal: Shot, lead: Shot, elapsedMs: number): void {
    const distance = Math.hypot(goal.x - this.x, goal.y - this.y);
    const reach = Math.max(this.width, this.height);
    const gap = distance * this.scale + Math.abs(Math.log(goal.zoom / this.zoom)) * reach / 2;
    if (gap < 0.3 || elapsedMs === Infinity) return this.cutTo(goal);
    const share = easeShare(elapsedMs, FLIGHT_MS);
    const zoom = Math.min(goal.zoom, reach / 2 / (distance * PIXELS_PER_UNIT));
    easeShot(lead, { ...goal, zoom }, share);
    easeShot(this, lead, share);
  }
}

/** Eases the width in view rather than the zoom, so that points travel straight on the screen. */
function easeShot(shot: Shot, goal: Shot, share: number): void {
  shot.x += (goal.x - shot.x) * share;
  shot.y += (goal.y - shot.y) * share;
  shot.zoom = 1 / (1 / shot.zoom + (1 / goal.zoom - 1 / shot.zoom) * share);
}
