// The flags that `layout` and `serve` share: one for each option of the layout engine.
import { type Command, InvalidArgumentError } from "commander";
import type { ServiceMapOptions } from "../engine/map/placement.ts";
import { resolveOptions } from "../engine/options.ts";
import { flag, oneOf, wholeNumber } from "./flags.ts";
import { UsageError } from "./usage-error.ts";

type Name = keyof ServiceMapOptions;
type Declaration = [value: string, help: string, parse?: (text: string) => unknown];

const METHOD: Partial<Record<Name, Declaration>> = {
  placement: [
    "planned|forces",
    "what places a service map's nodes (default: planned, but forces with --dims 3, --levels, " +
    "--coupling, --integrator or a constant)",
    oneOf("planned", "forces"),
  ],
  dims: ["2|3", "dimensions (default: 2)", (text) => Number(oneOf("2", "3")(text))],
  levels: ["n", "most levels; 1 is single-level (default: all)", wholeNumber(1, 1_000_000)],
  coupling: [
    "feedback|dilation",
    "how coarse levels move finer ones (default: feedback)",
    oneOf("feedback", "dilation"),
  ],
  integrator: ["euler|rk4", "how a step is taken (default: euler)", oneOf("euler", "rk4")],
  threads: ["n", "most threads for a large graph (default: cores, up to 8)", wholeNumber(1, 256)],
  seed: ["n", "the same seed and edits give the same layout", wholeNumber(-(2 ** 31), 2 ** 32)],
  gravity: ["x,y[,z]|off", "the way edges point, y down (serve: 1,0; layout: off)", gravity],
  untwist: [
    "true|false",
    "whether the bare engine glides out of a twist before it rests (default: true)",
    (text) => oneOf("true", "false")(text) === "true",
  ],
};

const CONSTANTS: Partial<Record<Name, Declaration>> = {
  springConstant: ["k", "stiffness of an edge"],
  hardening: ["h", "how much stiffer a long edge gets; 0 is the paper's spring"],
  repulsion: ["f0", "strength of the repulsion between vertices"],
  softening: ["epsilon", "keeps repulsion finite at short range"],
  damping: ["d", "drag for each unit of velocity"],
  timeStep: ["dt", "simulated time in a step"],
  timeDilation: ["phi", "time scale of a coarser level, 0 to 1, under dilation"],
  frameDamping: ["d", "drag on the affine frames, under dilation"],
  frameGain: ["gain", "pull of displacements on the frames, under dilation"],
  theta: ["angle", "Barnes-Hut opening angle; 0 gives exact sums"],
  cohesion: ["pull", "keeps separate components near each other; 0 is off"],
};

export function addLayoutFlags(command: Command): Command {
  for (const [group, flags] of [["Layout:", METHOD], ["Layout constants:", CONSTANTS]] as const) {
    for (const [name, [value, help, parse]] of Object.entries(flags)) {
      const spec = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} <${value}>`;
      command.addOption(flag(spec, help, parse ?? constant(name)).helpGroup(group));
    }
  }
  return command;
}

/** The layout options among a command's parsed flags: only those that the user gave. */
export function layoutOptionsFrom(flags: object): ServiceMapOptions {
  const options: ServiceMapOptions = Object.fromEntries(
    Object.entries(flags).filter(([name, value]) =>
      value !== undefined && (name in METHOD || name in CONSTANTS)
    ),
  );
  if (Array.isArray(options.gravity) && options.gravity[2] && options.dims !== 3) {
    throw new UsageError(`--gravity ${options.gravity} pulls along z, which needs --dims 3.`);
  }
  if (options.placement === "planned" && options.dims === 3) {
    throw new UsageError("--placement planned is flat. With --dims 3, use --placement forces.");
  }
  return options;
}

function gravity(text: string): number[] | "off" {
  if (text === "off") return text;
  const parts = text.split(",").map(toNumber);
  if ([2, 3].includes(parts.length) && parts.every(Number.isFinite)) return parts;
  throw new InvalidArgumentError("Give a direction such as 1,0 or 0,1,0, or off.");
}

/** The engine knows each constant's range, so it does the checking. */
function constant(name: string): (text: string) => number {
  return (text) => {
    try {
      resolveOptions({ [name]: toNumber(text) });
    } catch (error) {
      throw new InvalidArgumentError(`${(error as Error).message.replace(/, got .*/, "")}.`);
    }
    return toNumber(text);
  };
}

function toNumber(text: string): number {
  return text.trim() === "" ? NaN : Number(text);
}
