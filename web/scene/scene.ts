import { signal } from "@preact/signals";
import type { Model } from "../model/model.ts";

export interface Insets {
  top: number;
  right: number;
  bottom: number;
  left: number;
}

/** The map on a canvas. The typed surface only: drawing follows. */
export class Scene {
  /** True until the user moves the camera, and again after `fit`. */
  readonly following = signal(true);
  /** True while the browser has taken the WebGL context away. */
  readonly contextLost = signal(false);
  framesDrawn = 0;

  /** Resolves to undefined without WebGL. The scene takes its size from the canvas's CSS box. */
  static create(canvas: HTMLCanvasElement, model: Model): Promise<Scene | undefined> {
    return Promise.resolve(new Scene(canvas, model));
  }

  private constructor(readonly canvas: HTMLCanvasElement, readonly model: Model) {}

  get isStill(): boolean {
    return true;
  }
  fit(): void {}
  flyTo(_target: string | { source: string; target: string }): void {}
  zoomBy(_factor: number): void {}
  panBy(_dx: number, _dy: number): void {}
  orbitBy(_yaw: number, _pitch: number): void {}
  setInsets(_insets: Partial<Insets>): void {}
  screenPositionOf(_id: string): { x: number; y: number } | undefined {
    return undefined;
  }
  toPng(): Promise<Blob> {
    return Promise.resolve(new Blob());
  }
  toSvg(): string {
    return "";
  }
  destroy(): void {}
}
