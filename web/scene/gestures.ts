// Mouse, trackpad, pen and touch on the canvas.
import { click, doubleClick } from "./clicks.ts";
import { clamp } from "./easing.ts";
import { NodeDrag } from "./node-drag.ts";
import { type Hit, pick } from "./picking.ts";
import type { Picture } from "./picture.ts";

const DOUBLE_CLICK_MS = 400;
/** A finger must rest this long on a node to drag it, so that a pan pins nothing by accident. */
const HOLD_MS = 350;
/** Wheel events closer together than this are one gesture, from one device. */
const WHEEL_GESTURE_MS = 180;
const ORBIT_PER_PIXEL = 0.007;

interface Spot {
  x: number;
  y: number;
}

interface Press extends Spot {
  hit: Hit;
  atMs: number;
  action: "undecided" | "pan" | "orbit" | "pinch" | NodeDrag;
  speed: Spot;
  movedMs: number;
}

export class Gestures {
  readonly #pointers = new Map<number, Spot>();
  #press: Press | undefined;
  #lastClick: Press | undefined;
  #wheel = { atMs: -Infinity, isMouse: false };
  #hoverSpot: Spot | undefined;

  constructor(readonly canvas: HTMLCanvasElement, readonly picture: Picture, signal: AbortSignal) {
    canvas.style.touchAction = "none";
    canvas.addEventListener("pointerdown", (event) => this.#down(event), { signal });
    canvas.addEventListener("pointermove", (event) => this.#move(event), { signal });
    canvas.addEventListener("pointerup", (event) => this.#up(event), { signal });
    canvas.addEventListener("pointercancel", (event) => this.#up(event), { signal });
    canvas.addEventListener("pointerleave", () => this.#hover(undefined), { signal });
    canvas.addEventListener("wheel", (event) => this.#turnWheel(event), { signal, passive: false });
    // Safari reports a trackpad's pinch in events of its own.
    let scale = 1;
    for (const type of ["gesturestart", "gesturechange"]) {
      canvas.addEventListener(type, (event) => {
        const pinch = event as MouseEvent & { scale: number };
        const { x, y } = this.#spotOf(pinch);
        event.preventDefault();
        if (type === "gesturechange" && this.#pointers.size === 0) {
          this.#takeCamera().zoomAt(pinch.scale / scale, x, y);
        }
        scale = pinch.scale;
      }, { signal });
    }
  }

  /** Drops a hover that the map has moved out from under. Only a pointer that moves starts one. */
  checkHover(): void {
    const hover = this.picture.model.hover.peek();
    if (!hover || !this.#hoverSpot) return;
    const { node, edge } = pick(this.picture, this.#hoverSpot.x, this.#hoverSpot.y, 4);
    if (node?.node.id !== hover.node?.id || edge?.edge.key !== hover.edge?.key) {
      this.#hover(undefined);
    } else if (node?.node !== hover.node || edge?.edge !== hover.edge) this.#hover(this.#hoverSpot);
  }

  #spotOf({ clientX, clientY }: MouseEvent): Spot {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  #takeCamera(): Picture["camera"] {
    this.picture.director.release();
    this.picture.wake();
    return this.picture.camera;
  }

  #down(event: PointerEvent): void {
    if (event.button > 1) return;
    const spot = this.#spotOf(event);
    this.canvas.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, spot);
    if (this.#press) {
      if (this.#press.action instanceof NodeDrag) this.#press.action.drop();
      this.#press.action = "pinch";
      return;
    }
    if (!this.picture.director.following.peek()) this.picture.camera.stop();
    this.#press = {
      ...spot,
      hit: pick(this.picture, spot.x, spot.y, event.pointerType === "touch" ? 12 : 4),
      atMs: event.timeStamp,
      action: event.button === 1 ? "pan" : "undecided",
      speed: { x: 0, y: 0 },
      movedMs: event.timeStamp,
    };
  }

  #move(event: PointerEvent): void {
    const spot = this.#spotOf(event);
    const press = this.#press, last = this.#pointers.get(event.pointerId);
    if (!press || !last) return this.#hover(event.pointerType === "touch" ? undefined : spot);
    const dx = spot.x - last.x, dy = spot.y - last.y;
    if (press.action === "undecided") {
      if (Math.hypot(dx, dy) < (event.pointerType === "touch" ? 9 : 4)) return;
      press.action = this.#decide(press, event);
      this.#hover(undefined);
      this.canvas.style.cursor = "grabbing";
    }
    this.#pointers.set(event.pointerId, spot);

    if (press.action === "orbit") {
      this.picture.isSpinning = false;
      this.picture.projection.orbit(-dx * ORBIT_PER_PIXEL, dy * ORBIT_PER_PIXEL);
      return this.picture.wake();
    }
    const camera = this.#takeCamera();
    const other = [...this.#pointers.values()].find((pointer) => pointer !== spot);
    if (press.action instanceof NodeDrag) press.action.moveBy(dx, dy);
    else if (other) {
      const spread = ({ x, y }: Spot): number => Math.max(1, Math.hypot(x - other.x, y - other.y));
      camera.pan(dx / 2, dy / 2);
      camera.zoomAt(spread(spot) / spread(last), (spot.x + other.x) / 2, (spot.y + other.y) / 2);
    } else {
      camera.pan(dx, dy);
      const elapsedMs = Math.max(8, event.timeStamp - press.movedMs);
      press.speed.x += (dx / elapsedMs - press.speed.x) * 0.4;
      press.speed.y += (dy / elapsedMs - press.speed.y) * 0.4;
      press.movedMs = event.timeStamp;
    }
  }

  #decide({ hit: { node: view }, atMs }: Press, event: PointerEvent): Press["action"] {
    const { model, camera, stage, isDemo } = this.picture;
    const isMeant = event.pointerType !== "touch" || event.timeStamp - atMs > HOLD_MS ||
      view?.ringGoal === 1;
    const isSolid = model.dims === 3;
    // In a huddle nothing is where the layout has it, so a pin would land somewhere else.
    const canPin = model.canPin && !stage.huddle.isActive && !(isDemo && isSolid);
    if (view && !view.node.group && canPin && isMeant) {
      camera.stop();
      this.picture.isSpinning = false;
      return new NodeDrag(this.picture, view);
    }
    return isSolid && !event.shiftKey ? "orbit" : "pan";
  }

  #up(event: PointerEvent): void {
    const press = this.#press;
    if (!this.#pointers.delete(event.pointerId) || !press || this.#pointers.size > 0) return;
    this.#press = undefined;
    this.canvas.style.cursor = "";
    if (press.action instanceof NodeDrag) press.action.drop();
    else if (event.type === "pointercancel") return;
    else if (press.action === "undecided") this.#click(press);
    else if (press.action === "pan" && event.pointerType === "touch") {
      // As in other canvases, a flick of a finger coasts and a mouse stops dead.
      const isFlick = event.timeStamp - press.movedMs < 60;
      if (isFlick && !this.picture.model.reducedMotion.peek()) {
        this.picture.camera.coast(press.speed.x, press.speed.y);
      }
    }
    this.picture.invalidate("aim");
  }

  #click(press: Press): void {
    const last = this.#lastClick;
    const isDouble = last !== undefined && press.atMs - last.atMs < DOUBLE_CLICK_MS &&
      Math.hypot(press.x - last.x, press.y - last.y) < 12;
    this.#lastClick = isDouble ? undefined : press;
    if (isDouble) doubleClick(this.picture, last.hit);
    else click(this.picture, press.hit);
  }

  #hover(spot: Spot | undefined): void {
    const { model, isDemo } = this.picture;
    const hit = spot ? pick(this.picture, spot.x, spot.y, 4) : {};
    const isOnSomething = hit.node !== undefined || hit.edge !== undefined;
    this.#hoverSpot = spot;
    this.canvas.style.cursor = isOnSomething || hit.namespace !== undefined ? "pointer" : "";
    this.canvas.title = hit.isPinMark && model.canPin
      ? "Release"
      : hit.namespace === undefined
      ? ""
      : `Collapse ${hit.namespace}`;
    model.hover.value = spot && isOnSomething && !isDemo && !hit.isPinMark
      ? { node: hit.node?.node, edge: hit.edge?.edge, ...spot }
      : undefined;
  }

  /** A mouse wheel zooms. On a trackpad two fingers pan, and a pinch (which sets Ctrl) zooms. */
  #turnWheel(event: WheelEvent): void {
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 32;
    const dx = event.deltaX * unit, dy = event.deltaY * unit;
    const isNotch = dx === 0 && (Math.abs(dy) >= 40 || dy % 4.000244140625 === 0);
    if (event.timeStamp - this.#wheel.atMs > WHEEL_GESTURE_MS) this.#wheel.isMouse = isNotch;
    this.#wheel.atMs = event.timeStamp;
    const { x, y } = this.#spotOf(event);
    const camera = this.#takeCamera();
    if (event.shiftKey) camera.easePan(-(dx || dy), 0);
    else if (this.#wheel.isMouse) camera.easeZoomAt(2 ** clamp(-dy / 300, -2, 2), x, y);
    else if (event.ctrlKey || event.metaKey) camera.zoomAt(2 ** clamp(-dy / 70, -0.5, 0.5), x, y);
    else camera.pan(-dx, -dy);
  }
}
