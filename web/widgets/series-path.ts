import { type Figure, isFigure } from "../text/figures.ts";

export function highest(values: readonly Figure[]): number {
  return values.reduce<number>((most, value) => isFigure(value) ? Math.max(most, value) : most, 0);
}

/**
 * SVG paths in a box one unit wide for each value and 100 high. They break where a value is
 * missing, and a value on its own still shows, as a dash.
 */
export function seriesPaths(
  values: readonly Figure[],
  top: number,
): { line: string; area: string } {
  let line = "", area = "";
  for (let start = 0; start < values.length; start++) {
    const heights: number[] = [];
    for (let at = start; isFigure(values[at]); at++) {
      heights.push(Number((100 - 100 * Math.min(1, values[at]! / top || 0)).toFixed(1)));
    }
    if (heights.length === 0) continue;
    const end = start + heights.length;
    const middles = heights.map((y, at) => `L${start + at + 0.5} ${y}`).join("");
    const run = `M${start} ${heights[0]}${middles}H${end}`;
    line += run;
    area += `${run}V100H${start}Z`;
    start = end;
  }
  return { line, area };
}
