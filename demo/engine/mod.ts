// The eight demonstrations that accompany Veldhuizen's paper, for `serve --demo NAME`.
import type { LiveOptions } from "../../engine/live/protocol.ts";
import * as scripts from "./scripts.ts";
import { type EngineDemo, looping } from "./stage.ts";

export type { DemoStage, EngineDemo } from "./stage.ts";

/** The paper's own multilevel method. */
const PAPER: LiveOptions = { coupling: "dilation", integrator: "rk4" };

export const ENGINE_DEMOS: Record<string, EngineDemo> = {
  "cube": {
    title: "A cube under single-level dynamics",
    panes: [{ label: "One level", options: { dims: 3, levels: 1 } }],
    run: looping(scripts.cube),
  },
  "coarsening": {
    title: "Dynamic coarsening",
    panes: [{ label: "Two levels", options: { levels: 2 } }],
    overlayLevel: 1,
    run: looping(scripts.coarsening),
  },
  "two-level": {
    title: "Two-level dynamics",
    panes: [{ label: "Two levels", options: { ...PAPER, levels: 2 } }],
    overlayLevel: 1,
    run: looping(scripts.twoLevel),
  },
  "three-level": {
    title: "Three-level dynamics",
    panes: [{ label: "Three levels", options: { ...PAPER, dims: 3, levels: 3 } }],
    overlayLevel: 2,
    run: looping(scripts.threeLevel),
  },
  "compare": {
    title: "Single-level beside multilevel",
    panes: [
      { label: "One level", options: { levels: 1 } },
      { label: "All levels", options: {} },
    ],
    run: looping(scripts.compare),
  },
  "reset": {
    title: "Untangling from random positions",
    panes: [{ label: "All levels", options: {} }],
    run: looping(scripts.reset),
  },
  "giant-component": {
    title: "The giant component of a random graph",
    panes: [{ label: "All levels", options: { hardening: 0, cohesion: 3 } }],
    run: looping(scripts.giantComponent),
  },
  "tree": {
    title: "Ever faster insertions into a binary tree",
    panes: [{ label: "All levels", options: { gravity: [0, 6], hardening: 0 } }],
    run: looping(scripts.tree),
  },
};
