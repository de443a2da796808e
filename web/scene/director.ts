// Aims the camera until the user takes it: at the whole map as it grows, or at what was searched
// for, wherever the layout then takes it.
import { signal } from "@preact/signals";
import { type GraphNode, isPlaced } from "../model/elements.ts";
import type { Model, Selection } from "../model/model.ts";
import type { Bounds, Camera, Insets, Shot } from "./camera.ts";
import { clamp } from "./easing.ts";
import type { Huddle } from "./huddle.ts";
import type { Projection } from "./projection.ts";

const MAX_FIT_ZOOM = 1.2;
const READING_ZOOM = 0.9;
const MARGINS: Insets = { top: 58, right: 56, bottom: 72, left: 56 };
const DEMO_MARGINS: Insets = { top: 24, right: 24, bottom: 24, left: 24 };
/** The camera ignores a change in the map's extent of fewer pixels than this. */
const SLACK = 10;

export class Director {
  readonly following = signal(true);
  #subject: { selection: Selection; zoom: number } | undefined;
  #shot: Shot | undefined;

  constructor(
    readonly model: Model,
    readonly camera: Camera,
    readonly projection: Projection,
    readonly huddle: Huddle,
  ) {}

  follow(): void {
    this.#subject = this.#shot = undefined;
    this.following.value = true;
  }

  track(selection: Selection): void {
    this.#subject = { selection, zoom: clamp(this.camera.zoom, READING_ZOOM, 2) };
    this.#shot = undefined;
    this.following.value = false;
  }

  release(): void {
    this.#subject = this.#shot = undefined;
    this.following.value = false;
  }

  /** Zooms in on a cluster, at least far enough to open it. */
  enter(cluster: GraphNode): void {
    const whole = this.#frame(cluster.members!, READING_ZOOM);
    if (!whole) return;
    this.release();
    const zoom = Math.max(whole.zoom, this.camera.zoom * 2.2);
    this.camera.flyTo(zoom === whole.zoom ? whole : this.#frame([cluster], zoom)!);
  }

  /** With `isCut` the camera goes there at once, as it should for the first picture. */
  aim(isCut: boolean): void {
    const whole = this.#wholeMap();
    if (!whole) return;
    this.camera.minZoom = Math.min(0.3, whole.zoom / 2.5);
    if (!this.#subject && !this.following.peek()) return;
    const shot = this.#subjectShot() ?? (this.following.peek() || isCut ? whole : undefined);
    if (!shot) return;
    if (isCut || !this.#shot || this.#differs(shot, this.#shot)) this.#shot = shot;
    if (isCut) this.camera.cutTo(this.#shot);
    else this.camera.flyTo(this.#shot);
  }

  #differs(a: Shot, b: Shot): boolean {
    const { scale, width } = this.camera;
    const pixels = Math.hypot(a.x - b.x, a.y - b.y) * scale +
      Math.abs(a.zoom / b.zoom - 1) * width / 2;
    return pixels > (this.#subject || !this.projection.isFlat ? 0.5 : SLACK);
  }

  #wholeMap(): Shot | undefined {
    const { nodes } = this.model.folded.peek();
    if (this.projection.isFlat) return this.#frame([...nodes.values()], MAX_FIT_ZOOM);
    if (nodes.size === 0) return undefined;
    const margins = this.projection.paneCount > 1 ? { ...DEMO_MARGINS, top: 60 } : DEMO_MARGINS;
    return this.camera.framing(this.projection.bounds, margins, MAX_FIT_ZOOM);
  }

  #subjectShot(): Shot | undefined {
    if (!this.#subject) return undefined;
    const { node, edge } = this.model.find(this.#subject.selection);
    const { groupOf } = this.model.folded.peek();
    const nodes = node ? [node] : edge ? [edge.source, edge.target] : [];
    return this.#frame(nodes.map((end) => groupOf.get(end) ?? end), this.#subject.zoom);
  }

  #frame(nodes: readonly GraphNode[], maxZoom: number): Shot | undefined {
    const bounds: Bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
    for (const node of nodes) {
      if (!isPlaced(node)) continue;
      const { x, y } = this.projection.toPlane(this.huddle.placeOf(node), node.pane);
      if (x < bounds.left) bounds.left = x;
      if (x > bounds.right) bounds.right = x;
      if (y < bounds.top) bounds.top = y;
      if (y > bounds.bottom) bounds.bottom = y;
    }
    if (bounds.left === Infinity) return undefined;
    if (this.model.settings.peek()?.demo) return this.camera.framing(bounds, DEMO_MARGINS, maxZoom);

    // The outermost labels need room too, but not at the cost of a phone's whole width.
    const side = Math.min(MARGINS.left, this.camera.width / 12);
    const margins = { ...MARGINS, left: side, right: side };
    for (const node of nodes) {
      const { x } = this.huddle.placeOf(node);
      if (x > bounds.left + 0.5 && x < bounds.right - 0.5) continue;
      const { name, cause } = node;
      const characters = Math.min(28, Math.max(name.length, cause ? cause.name.length + 6 : 0));
      const reach = Math.min(24 + 3.6 * characters, this.camera.width / 7);
      if (x <= bounds.left + 0.5) margins.left = Math.max(margins.left, reach);
      if (x >= bounds.right - 0.5) margins.right = Math.max(margins.right, reach);
    }
    return this.camera.framing(bounds, margins, maxZoom);
  }
}
