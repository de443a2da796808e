import type { ExtraForce } from "./extra-force.ts";

export interface LayoutOptions {
  /** Default 2. */
  dims?: 2 | 3;
  /** The most levels to keep; 1 is single-level. Default: as many as the graph gives. */
  levels?: number;
  /** How coarse levels move finer ones. Default `feedback`. */
  coupling?: "feedback" | "dilation";
  /** Default `euler`. */
  integrator?: "euler" | "rk4";
  /** The most threads for a large graph; it never changes the result. Default: cores, up to 8. */
  threads?: number;
  /** Default 1. */
  seed?: number;
  /** A pull on each edge's target, and the opposite on its source. Default `off`. */
  gravity?: readonly number[] | "off";
  /** The paper's K. Default 1. */
  springConstant?: number;
  /** A spring of length d pulls with K·d·(1 + hardening·d²). Default 1; the paper's is 0. */
  hardening?: number;
  /** The paper's f0. Default 1. */
  repulsion?: number;
  /** The paper's ε, which keeps repulsion finite. Default 0.05. */
  softening?: number;
  /** The paper's d: drag for each unit of velocity. The default depends on the coupling. */
  damping?: number;
  /** Default 1, which is also the most: masses are chosen to make that step just stable. */
  timeStep?: number;
  /** The paper's φ, from 0 to 1, for `dilation`. Default 0.2. */
  timeDilation?: number;
  /** The paper's dα and dβ, for `dilation`. Default 0.6. */
  frameDamping?: number;
  /** How hard displacements pull on the frame, for `dilation`. Default 0.1. */
  frameGain?: number;
  /** Barnes-Hut opening angle, below 1; 0 gives exact sums, as small graphs always get. */
  theta?: number;
  /** Strength of the pull that keeps separate components near each other. Default 1; 0 is off. */
  cohesion?: number;
  /** Whether a much changed layout glides out of a twist before it rests. Default true. */
  untwist?: boolean;
  /** Cap on any vertex's move in a step, in mean edge lengths. Default: none. */
  maxMove?: number;
  /** The layout rests once no vertex moves this far in a step, in mean edge lengths. */
  restTolerance?: number;
  /** Steps after the last change at which cooling starts at the latest. Default 1,000. */
  coolAfter?: number;
  forces?: readonly ExtraForce[];
}

/** Options with every default filled in. Gravity has three components, all zero when off. */
export type Settings = Required<Omit<LayoutOptions, "gravity">> & { gravity: readonly number[] };

const MOST_DEFAULT_THREADS = 8;

function defaults(options: LayoutOptions): Settings {
  const isDilated = options.coupling === "dilation" && options.levels !== 1;
  return {
    dims: 2,
    levels: Infinity,
    coupling: "feedback",
    integrator: "euler",
    threads: Math.min(globalThis.navigator?.hardwareConcurrency ?? 1, MOST_DEFAULT_THREADS),
    seed: 1,
    gravity: [0, 0, 0],
    springConstant: 1,
    hardening: 1,
    repulsion: 1,
    softening: 0.05,
    damping: isDilated ? 0.4 : 0.12,
    timeStep: 1,
    timeDilation: 0.2,
    frameDamping: 0.6,
    frameGain: 0.1,
    theta: 0.7,
    cohesion: 1,
    untwist: true,
    maxMove: Infinity,
    restTolerance: 0.002,
    coolAfter: 1000,
    forces: [],
  };
}

type Rule = [wording: string, holds: (value: unknown) => boolean];

function oneOf(...allowed: unknown[]): Rule {
  return [allowed.join(" or "), (value) => allowed.includes(value)];
}

function numeric(wording: string, holds: (value: number) => boolean): Rule {
  return [wording, (value) => typeof value === "number" && holds(value)];
}

const POSITIVE = numeric("a number above 0", (x) => x > 0 && x < Infinity);
const NOT_NEGATIVE = numeric("a number, 0 or more", (x) => x >= 0 && x < Infinity);
const SHARE = numeric("a number from 0 to 1", (x) => x >= 0 && x <= 1);
const COUNT = numeric("a whole number, 1 or more", (x) => x >= 1 && Math.floor(x) === x);

const RULES: Record<keyof LayoutOptions, Rule> = {
  dims: oneOf(2, 3),
  levels: COUNT,
  coupling: oneOf("feedback", "dilation"),
  integrator: oneOf("euler", "rk4"),
  threads: numeric("a whole number from 1 to 256", (x) => COUNT[1](x) && x <= 256),
  seed: numeric("a whole number", Number.isInteger),
  gravity: [
    'two or three finite numbers, or "off"',
    (value) =>
      value === "off" ||
      Array.isArray(value) && [2, 3].includes(value.length) && value.every(Number.isFinite),
  ],
  springConstant: POSITIVE,
  hardening: NOT_NEGATIVE,
  repulsion: POSITIVE,
  softening: NOT_NEGATIVE,
  damping: NOT_NEGATIVE,
  timeStep: numeric("a number above 0, at most 1", (x) => x > 0 && x <= 1),
  timeDilation: SHARE,
  frameDamping: NOT_NEGATIVE,
  frameGain: SHARE,
  theta: numeric("a number, 0 or more and below 1", (x) => x >= 0 && x < 1),
  cohesion: NOT_NEGATIVE,
  untwist: oneOf(true, false),
  maxMove: numeric("a number above 0", (x) => x > 0),
  restTolerance: POSITIVE,
  coolAfter: COUNT,
  forces: ["an array", Array.isArray],
};

/** Fills in the defaults. Throws a `RangeError` that names the first unusable option. */
export function resolveOptions(options: LayoutOptions): Settings {
  const settings = defaults(options);
  for (const [name, [wording, holds]] of Object.entries(RULES)) {
    const value = options[name as keyof LayoutOptions];
    if (value === undefined) continue;
    if (!holds(value)) {
      throw new RangeError(`The layout option ${name} must be ${wording}, got ${value}`);
    }
    if (name !== "gravity") Object.assign(settings, { [name]: value });
  }
  for (const name of ["damping", "frameDamping"] as const) {
    if (settings[name] * settings.timeStep <= 1) continue;
    throw new RangeError(
      `The layout option ${name} must be at most 1 / timeStep, or a step would turn motion ` +
        `round, got ${settings[name]}`,
    );
  }
  if (options.gravity !== undefined && options.gravity !== "off") {
    const [x, y, z = 0] = options.gravity;
    if (z !== 0 && settings.dims === 2) {
      throw new RangeError(`Gravity along z needs three dimensions, got ${options.gravity}`);
    }
    settings.gravity = [x, y, z];
  }
  return settings;
}

/** The distance at which one spring balances one pair's repulsion, softening aside. */
export function naturalLength({ repulsion, springConstant }: Settings): number {
  return Math.cbrt(repulsion / springConstant);
}
