import { LANDSCAPE } from "../footprint.ts";

export interface Patch {
  x: number;
  y: number;
  area: number;
}

/**
 * Moves patches so that they fill a landscape rectangle of their total area evenly, about the
 * origin. Halving the rectangle and the patches together keeps neighbours together.
 */
export function spreadEvenly(patches: readonly Patch[]): void {
  const height = Math.sqrt(totalArea(patches) / LANDSCAPE);
  halve([...patches], 0, 0, height * LANDSCAPE, height);
}

function halve(patches: Patch[], x: number, y: number, width: number, height: number): void {
  if (patches.length === 1) {
    Object.assign(patches[0], { x, y });
    return;
  }
  const sideways = width > height * LANDSCAPE * 0.9;
  patches.sort(sideways ? (a, b) => a.x - b.x : (a, b) => a.y - b.y);
  const first = patches.splice(0, patches.length >> 1);
  const share = totalArea(first) / (totalArea(first) + totalArea(patches));
  if (sideways) {
    halve(first, x - width * (1 - share) / 2, y, width * share, height);
    halve(patches, x + width * share / 2, y, width * (1 - share), height);
  } else {
    halve(first, x, y - height * (1 - share) / 2, width, height * share);
    halve(patches, x, y + height * share / 2, width, height * (1 - share));
  }
}

function totalArea(patches: readonly Patch[]): number {
  return patches.reduce((sum, { area }) => sum + area, 0);
}
