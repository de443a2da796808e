import type { Bounds } from "../camera.ts";

const CELL = 64;

/** The boxes taken so far on the screen, in a grid so that a test looks at only a few. */
export class Occupancy {
  readonly #cells = new Map<number, Bounds[]>();

  add(box: Bounds): void {
    for (let column = Math.floor(box.left / CELL); column <= box.right / CELL; column++) {
      for (let row = Math.floor(box.top / CELL); row <= box.bottom / CELL; row++) {
        const boxes = this.#cells.get(column * 4096 + row);
        if (boxes) boxes.push(box);
        else this.#cells.set(column * 4096 + row, [box]);
      }
    }
  }

  isFree(box: Bounds, gap: number): boolean {
    const left = box.left - gap, right = box.right + gap;
    const top = box.top - gap, bottom = box.bottom + gap;
    for (let column = Math.floor(left / CELL); column <= right / CELL; column++) {
      for (let row = Math.floor(top / CELL); row <= bottom / CELL; row++) {
        const boxes = this.#cells.get(column * 4096 + row);
        if (!boxes) continue;
        for (const taken of boxes) {
          if (
            taken.left < right && taken.right > left && taken.top < bottom && taken.bottom > top
          ) {
            return false;
          }
        }
      }
    }
    return true;
  }
}

export function boxAround(x: number, y: number, width: number, height: number): Bounds {
  return { left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2 };
}
