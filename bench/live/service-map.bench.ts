// The service map's targets, on seeded random trees of 40 to 200 nodes in which 0, 5 or 15% of
// the nodes have a second caller. Each graph is laid out twice: given at once, and grown one edge a
// frame in random order, under each placement. Both are held to the same targets.
// Crossings are counted on straight lines between node centres, for us and
// for `dot -Grankdir=LR` alike. Frames come from the code that the layout worker runs, without its
// clock; only the time to rest after a new leaf is taken on a real worker, by the wall clock.
import { LiveLayout, type LiveOptions } from "../../engine/live/live-layout.ts";
import { figure, median, type Report, type Suite } from "../suite.ts";
import { type Call, shuffled, treeLike } from "./call-graphs.ts";
import {
  countCrossings,
  countOverlaps,
  dotPicture,
  forwardShare,
  meanEdge,
  movesBetween,
  namesIn,
  pictureOf,
} from "./measures.ts";
import { Stage } from "./stage.ts";

const GRAPHS = [40, 80, 130, 200].flatMap((size) =>
  [0, 0.05, 0.15].map((extra, index) => treeLike(size, extra, 100 * size + index).calls)
);
const LEAVES = 5;

const percent = (share: number): string => `${figure(100 * share)}%`;
const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

type Rows = Pick<Report, "row" | "skip">;

function prefixed(report: Report, prefix: string): Rows {
  return {
    row: (row) => report.row({ ...row, measure: `${prefix}: ${row.measure}` }),
    skip: (measure, reason) => report.skip(`${prefix}: ${measure}`, reason),
  };
}

async function dotCrossings(): Promise<number[] | undefined> {
  try {
    const counts = [];
    for (const calls of GRAPHS) counts.push(countCrossings(await dotPicture(calls), calls));
    return counts;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

function reportPictures(report: Rows, how: string, stages: Stage[], dot?: number[]): void {
  const forward = Math.min(...stages.map(({ picture, calls }) => forwardShare(picture, calls)));
  report.row({
    measure: `edges left to right, worst of ${stages.length} graphs ${how}`,
    ours: percent(forward),
    target: "at least 90%",
    met: forward >= 0.9,
  });
  const overlaps = sum(stages.map(({ picture }) => countOverlaps(picture)));
  report.row({
    measure: `overlapping labels, all graphs ${how}`,
    ours: String(overlaps),
    target: "none",
    met: overlaps === 0,
  });
  const measure = `straight-line crossings, all graphs ${how}`;
  if (!dot) return report.skip(measure, "Graphviz dot is not installed");
  const ours = stages.map(({ picture, calls }) => countCrossings(picture, calls));
  const losses = ours.filter((count, index) => count > dot[index]).length;
  report.row({
    measure,
    ours: `${sum(ours)}, more than dot on ${losses} graphs`,
    peer: `dot ${sum(dot)} (${figure(sum(ours) / sum(dot))}×)`,
    target: "no more than dot on any graph",
    met: losses === 0,
  });
}

/** For each new leaf: the median other node's move, in mean edges, and the seconds to rest. */
async function addLeaves(
  calls: Call[],
  options: LiveOptions,
): Promise<{ move: number; seconds: number }[]> {
  let onRest = (): void => {};
  const layout: LiveLayout = new LiveLayout(options, {
    onFrame: () => layout.resting && onRest(),
    onHierarchy: () => {},
  });
  const rest = (): Promise<void> => new Promise((resolve) => onRest = resolve);
  try {
    for (const call of calls) layout.addEdge(...call);
    await rest();
    const names = namesIn(calls);
    const results = [];
    for (const parent of shuffled(names, 1).slice(0, LEAVES)) {
      const before = pictureOf(layout, names);
      const startMs = performance.now();
      layout.addEdge(parent, `new-leaf-${results.length}`);
      await rest();
      const move = median(movesBetween(before, pictureOf(layout, names))) / meanEdge(before, calls);
      results.push({ move, seconds: (performance.now() - startMs) / 1000 });
    }
    return results;
  } finally {
    await layout.close();
  }
}

async function measure(report: Rows, options: LiveOptions, dot?: number[]): Promise<void> {
  const atOnce = GRAPHS.map((calls) => new Stage(options).add(calls));
  const grown = GRAPHS.map((calls, seed) => new Stage(options).grow(shuffled(calls, seed)));
  for (const stage of [...atOnce, ...grown]) {
    stage.rest();
    stage.animator.close();
  }
  reportPictures(report, "given at once", atOnce, dot);
  reportPictures(report, "grown edge by edge", grown, dot);

  const largestMove = Math.max(...grown.map((stage) => stage.largestMove));
  report.row({
    measure: "largest move between frames while edges stream in",
    ours: `${figure(largestMove)} of an edge`,
    target: "at most 0.25",
    met: largestMove <= 0.25,
  });

  const leaves = [];
  for (const calls of GRAPHS.filter((_, index) => index % 2)) {
    leaves.push(...await addLeaves(calls, options));
  }
  const move = Math.max(...leaves.map((leaf) => leaf.move));
  const seconds = Math.max(...leaves.map((leaf) => leaf.seconds));
  report.row({
    measure: `median other node's move for a new leaf, worst of ${leaves.length}`,
    ours: `${percent(move)} of an edge`,
    target: "under 5%",
    met: move < 0.05,
  });
  report.row({
    measure: `time to rest after a new leaf, worst of ${leaves.length}`,
    ours: `${figure(seconds)} s`,
    target: "within 2 s",
    met: seconds <= 2,
  });
}

export default {
  title: "Service maps of 40 to 200 nodes",
  async run(report: Report): Promise<void> {
    const dot = await dotCrossings();
    for (const placement of ["planned", "forces"] as const) {
      await measure(prefixed(report, placement), { serviceMap: true, placement }, dot);
    }
  },
} satisfies Suite;
