// Draws the manual's pictures of layouts and its plot of stress against steps:
//   deno run --allow-all bench/engine/pictures.ts
import { writeFileSync } from "node:fs";
import type { LayoutOptions } from "../../engine/mod.ts";
import { lattice, sharedGraph } from "../../tests/support/graphs.ts";
import { layoutOf, pointsOf } from "../../tests/support/layouts.ts";
import { hasSharedData, MISSING_DATA } from "../../tests/support/shared-data.ts";
import { median } from "../suite.ts";
import { SHARED_GRAPHS, stressCurve, UNTANGLED } from "./measures.ts";
import { drawSheet } from "./raster.ts";

const IMAGES = new URL("../../docs/images/", import.meta.url);
const SEEDS = 7;
const CURVES: [name: string, colour: string, options: LayoutOptions, steps: number][] = [
  ["one level", "#777", { levels: 1 }, 3000],
  ["dilation", "#c2571a", { coupling: "dilation" }, 400],
  ["feedback", "#1f63b5", {}, 400],
];

// Both axes are logarithmic.
const xOf = (steps: number): number => Math.round(60 + 225 * Math.log10(steps / 10));
const yOf = (stress: number): number => Math.round(300 - 138 * Math.log10(stress / 0.01));

function label(x: number, y: number, anchor: string, text: unknown, colour = "#333"): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${colour}">${text}</text>`;
}

function medianCurve(options: LayoutOptions, mostSteps: number): string {
  const runs = Array.from(
    { length: SEEDS },
    (_, i) => [...stressCurve(lattice(40, 40), { ...options, seed: i + 1 }, 10, mostSteps)],
  );
  return runs[0]
    .map(({ steps }, at) => ({ steps, stress: median(runs.map((run) => run[at].stress)) }))
    .filter(({ steps }) => steps > 0 && (steps < 400 || steps % 50 === 0))
    .map(({ steps, stress }) => `${xOf(steps)},${yOf(stress)}`)
    .join(" ");
}

function plot(): string {
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 350" width="640" ' +
    'font-family="sans-serif" font-size="13">',
    '<rect width="640" height="350" fill="#fff"/>',
    label(
      60,
      22,
      "start",
      `Stress of a 40×40 grid from random positions, median of ${SEEDS} seeds`,
    ),
    ...[0.01, UNTANGLED, 0.05, 0.1, 0.2, 0.5].map((stress) =>
      `<path d="M60 ${yOf(stress)}H620" stroke="#ddd"/>` + label(52, yOf(stress) + 4, "end", stress)
    ),
    ...[10, 30, 100, 300, 1000, 3000].map((steps) =>
      `<path d="M${xOf(steps)} 36V300" stroke="#ddd"/>` + label(xOf(steps), 318, "middle", steps)
    ),
    label(340, 340, "middle", "steps"),
    ...CURVES.map(([name, colour, options, steps], i) =>
      `<polyline fill="none" stroke="${colour}" stroke-width="2" ` +
      `points="${medianCurve(options, steps)}"/>` + label(610, 62 + 18 * i, "end", name, colour)
    ),
    "</svg>\n",
  ].join("\n");
}

writeFileSync(new URL("stress-against-steps.svg", IMAGES), plot());
if (hasSharedData) {
  const pictures = SHARED_GRAPHS.map(sharedGraph).map((graph) => {
    const layout = layoutOf(graph);
    layout.settle();
    return { graph, points: pointsOf(layout) };
  });
  writeFileSync(new URL("layouts.png", IMAGES), drawSheet(pictures, 3, 330));
} else console.error(`Skipped the layouts: this ${MISSING_DATA}`);
