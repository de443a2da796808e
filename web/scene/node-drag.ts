// One drag of a node. It follows the pointer at once, and the server is told as it goes, so that
// the rest make way and other viewers see it.
import type { Picture } from "./picture.ts";

import type { NodeView, Vector } from "./views.ts";

const SEND_EVERY_MS = 50;
/** If the server has not put the node there by then, it has refused, and the node glides back. */
const PATIENCE_MS = 3000;

export class NodeDrag {
  #sentMs = -Infinity;
  #place: Vector;

  constructor(readonly picture: Picture, readonly view: NodeView) {
    this.#place = view.held = { x: view.x, y: view.y, z: view.z };
  }

  moveBy(dx: number, dy: number): void {
    const { camera: { scale }, projection } = this.picture;
    const { view } = this;
    this.#place = view.held = projection.dragged(
      this.#place,
      view.node.pane,
      dx / scale,
      dy / scale,
    );
    this.picture.invalidate("positions");
    if (performance.now() - this.#sentMs >= SEND_EVERY_MS) this.#send();
  }

  /** The node stays held until the layout agrees, or it would spring back for a moment. */
  drop(): void {
    const { view, picture } = this;
    const place = this.#place;
    const letGo = (): void => {
      unsubscribe();
      clearTimeout(timer);
      if (view.held === place) view.held = undefined;
      picture.invalidate("positions");
    };
    const hasArrived = (): boolean =>
      Math.hypot(view.node.x - place.x, view.node.y - place.y) < 0.01;
    const timer = setTimeout(letGo, PATIENCE_MS);
    const unsubscribe = picture.model.graph.positions.subscribe(() => {
      if (hasArrived()) queueMicrotask(letGo);
    });
    this.#send();
  }

  #send(): void {
    const { model } = this.picture;
    const { x, y, z } = this.#place;
    this.#sentMs = performance.now();
    model.pin(this.view.node.id, [x, y, z].slice(0, model.dims));
  }
}
