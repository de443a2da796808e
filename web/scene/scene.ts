// The map on a canvas: ties the picture to WebGL, the frame loop and the pointer.
import { type ReadonlySignal, signal } from "@preact/signals";
import type { Model, Selection } from "../model/model.ts";
import type { Insets } from "./camera.ts";
import { type Activity, FrameLoop } from "./frame-loop.ts";
import { Gestures } from "./gestures.ts";
import { GlPainter } from "./gl/gl-painter.ts";
import { Picture } from "./picture.ts";
import { SvgPainter } from "./svg-painter.ts";

export type { Insets };

/** Dots look smooth at 30 frames a second, and the page stays open all day. */
const FLOW_PAUSE_MS = 20;
const SOFTWARE_FLOW_PAUSE_MS = 90;
const MAX_FLOW_STEP_MS = 200;
const PNG_RATIO = 2;

export class Scene {
  /** True while the browser has taken the WebGL context away. */
  readonly contextLost = signal(false);
  readonly picture: Picture;
  framesDrawn = 0;
  /** The dots' own clock, which stops when they do. */
  #flowMs = 0;
  #presentedMs = 0;
  readonly #painter: GlPainter;
  readonly #loop: FrameLoop;
  readonly #gestures: Gestures;
  readonly #lifetime = new AbortController();

  /** Resolves to undefined without WebGL. The scene takes its size from the canvas's CSS box. */
  static async create(canvas: HTMLCanvasElement, model: Model): Promise<Scene | undefined> {
    const painter = await GlPainter.create(canvas);
    return painter && new Scene(canvas, model, painter);
  }

  private constructor(
    readonly canvas: HTMLCanvasElement,
    readonly model: Model,
    painter: GlPainter,
  ) {
    const { signal } = this.#lifetime;
    this.#painter = painter;
    // Until there is something to draw, the browser need not copy the canvas to the screen.
    canvas.style.visibility = "hidden";
    painter.warmUp();
    this.#loop = new FrameLoop({
      draw: (elapsedMs, isChanged) => this.#draw(elapsedMs, isChanged),
      flowPauseMs: painter.isSoftware ? SOFTWARE_FLOW_PAUSE_MS : FLOW_PAUSE_MS,
    }, signal);
    this.picture = new Picture(model, () => this.#loop.wake());
    this.#gestures = new Gestures(canvas, this.picture, signal);

    const observer = new ResizeObserver(() => this.#measure());
    observer.observe(canvas);
    signal.addEventListener("abort", () => observer.disconnect());
    this.#measure();
    this.#watchDensity();
    canvas.addEventListener("webglcontextlost", () => this.#setContextLost(true), { signal });
    canvas.addEventListener("webglcontextrestored", () => this.#setContextLost(false), { signal });
  }

  /** True until the user moves the camera, and again after `fit`. */
  get following(): ReadonlySignal<boolean> {
    return this.picture.director.following;
  }

  /** Whether every glide, fade and camera move has ended. Dots may still flow. */
  get isStill(): boolean {
    return this.#loop.isSettled;
  }

  /** Shows the whole map, and goes on following it. */
  fit(): void {
    this.picture.director.follow();
    this.picture.invalidate("aim");
  }

  /** To a node by id, or to an edge. One that is not there yet is flown to when it comes. */
  flyTo(target: string | Selection): void {
    this.picture.director.track(typeof target === "string" ? { id: target } : target);
    this.picture.invalidate("aim");
  }

  zoomBy(factor: number): void {
    const { camera, director } = this.picture;
    const { left, right, top, bottom } = camera.room;
    director.release();
    camera.easeZoomAt(factor, (left + right) / 2, (top + bottom) / 2);
    this.#loop.wake();
  }

  /** Moves the picture by CSS pixels, as a drag would. */
  panBy(dx: number, dy: number): void {
    this.picture.director.release();
    this.picture.camera.easePan(dx, dy);
    this.#loop.wake();
  }

  /** Turns a layout in three dimensions, in radians. */
  orbitBy(yaw: number, pitch: number): void {
    this.picture.isSpinning = false;
    this.picture.projection.orbit(yaw, pitch);
    this.#loop.wake();
  }

  /** The room that panels cover, which the camera keeps the map out of. */
  setInsets(insets: Partial<Insets>): void {
    Object.assign(this.picture.camera.insets, insets);
    this.picture.invalidate("aim");
  }

  /** In CSS pixels on the canvas. For a node in a cluster or a collapsed namespace, that of the group. */
  screenPositionOf(id: string): { x: number; y: number } | undefined {
    const { stage } = this.picture;
    const node = this.model.graph.nodes.get(id) ?? stage.nodeById.get(id)?.node;
    const view = node && stage.standIn(node);
    return view && { x: view.screenX, y: view.screenY };
  }

  /** The current view, at no less than twice the density of CSS pixels. */
  toPng(): Promise<Blob> {
    if (this.contextLost.peek()) return Promise.reject(new Error("The map is not being drawn"));
    return new Promise((resolve, reject) => {
      this.#paint(0, Math.max(PNG_RATIO, devicePixelRatio));
      // The canvas is copied at once, so it can go back to its own size before the screen sees it.
      this.canvas.toBlob((blob) => blob ? resolve(blob) : reject(new Error("Cannot make a PNG")));
      this.#paint(0, devicePixelRatio);
    });
  }

  toSvg(): string {
    const { camera, palette } = this.picture;
    const painter = new SvgPainter(camera.width, camera.height, palette.background);
    this.picture.paint(painter, 0);
    return painter.toString();
  }

  destroy(): void {
    this.#lifetime.abort();
    this.picture.dispose();
    this.#painter.destroy();
  }

  #draw(elapsedMs: number, isChanged: boolean): Activity {
    if (!this.model.graph.loaded.peek()) return "still";
    const isReduced = this.model.reducedMotion.peek();
    let isMoving = false;
    if (isChanged) {
      const stepMs = isReduced ? Infinity : elapsedMs;
      isMoving = this.picture.advance(stepMs);
      if (this.#paint(stepMs, devicePixelRatio)) isMoving = true;
      this.#gestures.checkHover();
    } else this.#present();
    return isMoving ? "moving" : this.#painter.isFlowing && this.#mayFlow ? "flowing" : "still";
  }

  #paint(elapsedMs: number, ratio: number): boolean {
    const { camera, palette } = this.picture;
    this.#painter.begin(camera.width, camera.height, ratio, palette);
    const isFading = this.picture.paint(this.#painter, elapsedMs);
    this.#painter.end();
    this.#present();
    return isFading;
  }

  /** Dots that went on flowing without a connection would pass an old map off as live. */
  get #mayFlow(): boolean {
    return !this.model.reducedMotion.peek() && this.model.connection.state.peek() === "open";
  }

  #present(): void {
    const nowMs = performance.now();
    if (this.#mayFlow) this.#flowMs += Math.min(nowMs - this.#presentedMs, MAX_FLOW_STEP_MS);
    this.#presentedMs = nowMs;
    this.#painter.present(this.#flowMs);
    if (this.framesDrawn++ === 0) this.canvas.style.visibility = "";
  }

  #measure(): void {
    const { camera } = this.picture;
    const { width, height } = this.canvas.getBoundingClientRect();
    const isShown = width > 0 && height > 0;
    this.#loop.pause(!isShown || this.contextLost.peek());
    if (!isShown || (width === camera.width && height === camera.height)) return;
    camera.width = width;
    camera.height = height;
    this.picture.invalidate("aim");
    // The next frame would come too late to keep the old picture from being stretched.
    if (this.framesDrawn > 0 && !document.hidden && !this.contextLost.peek()) {
      this.#paint(0, devicePixelRatio);
    }
  }

  /** The density changes with the browser's zoom, and between screens. */
  #watchDensity(): void {
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", () => {
      this.#watchDensity();
      this.#loop.wake();
    }, { once: true, signal: this.#lifetime.signal });
  }

  #setContextLost(isLost: boolean): void {
    this.contextLost.value = isLost;
    if (!isLost) this.#painter.contextRestored();
    this.#measure();
  }
}
