import { LANDSCAPE } from "./footprint.ts";

/** An upright rectangle. It starts empty and grows. */
export class Box {
  left = Infinity;
  top = Infinity;
  right = -Infinity;
  bottom = -Infinity;

  get width(): number {
    return this.right - this.left;
  }

  get height(): number {
    return this.bottom - this.top;
  }

  get x(): number {
    return (this.left + this.right) / 2;
  }

  get y(): number {
    return (this.top + this.bottom) / 2;
  }

  get isEmpty(): boolean {
    return this.left > this.right;
  }

  /** The height of the smallest landscape screen that shows all of it. */
  get screenHeight(): number {
    return Math.max(this.height, this.width / LANDSCAPE);
  }

  include(x: number, y: number, halfWidth = 0, halfHeight = halfWidth): this {
    this.left = Math.min(this.left, x - halfWidth);
    this.right = Math.max(this.right, x + halfWidth);
    this.top = Math.min(this.top, y - halfHeight);
    this.bottom = Math.max(this.bottom, y + halfHeight);
    return this;
  }

  /** How far outside the point lies, along the axes; negative inside. */
  distanceTo(x: number, y: number): number {
    return Math.max(this.left - x, x - this.right, this.top - y, y - this.bottom);
  }
}
