// What differs between two moments.
import { RATE_WINDOW_SECONDS } from "../../figures/call-log.ts";
import { Counts, Tally } from "../../figures/tally.ts";
import type { ChangedEdge, MapDiff, MapEdge } from "../../map.ts";
import { compareEnds, compareText } from "../../order.ts";
import type { Grid, Span } from "./grid.ts";
import { Moment } from "./moments.ts";
import { type Change, clearChanges, evidenceNeeded, type Sample } from "./significance.ts";
import type { EdgeStay } from "./stays.ts";
import type { Store } from "./store.ts";

/** An edge with fewer calls than this in the two minutes is compared over a longer time. */
const QUIET_CALLS = 100;
const QUIET_WINDOW_SECONDS = 300;
const BACKGROUND_BUCKETS = 8;
/** Exporters send at about this spacing, so shorter steps would only measure their batches. */
const SHORTEST_STEP_SECONDS = 10;

export function diffBetween(store: Store, fromMs: number, toMs: number): MapDiff {
  const [before, after] = [new Moment(store, fromMs), new Moment(store, toMs)];
  for (const moment of [before, after]) moment.load(backgroundOf(moment));

  const onlyIn = (moment: Moment, other: Moment): MapEdge[] =>
    [...moment.edges].filter(([key]) => !other.edges.has(key))
      .map(([, edge]) => moment.describeEdge(edge))
      .sort((a, b) => importanceOf(b) - importanceOf(a) || b.calls - a.calls || compareEnds(a, b));
  const [added, removed] = [onlyIn(after, before), onlyIn(before, after)];
  const changed = before.isWatched && after.isWatched
    ? changedEdges(store.buckets.grid, before, after)
    : [];

  const ids = new Set([...added, ...removed, ...changed].flatMap((e) => [e.source, e.target]));
  const nodes = [...ids].sort(compareText).map((id) => {
    const moment = after.nodes.has(id) ? after : before;
    return moment.describeNode(moment.nodes.get(id)!);
  });
  return { added, removed, changed, nodes };
}

/** The time before a moment that shows how much its rates usually vary. */
function backgroundOf(moment: Moment): Span {
  const { from, to } = moment.window(1);
  return moment.window(Math.max(QUIET_WINDOW_SECONDS, BACKGROUND_BUCKETS * (to - from)));
}

function importanceOf({ rate = 0, errorRate = 0 }: MapEdge): number {
  return rate * (1 + 100 * errorRate);
}

function changedEdges(grid: Grid, before: Moment, after: Moment): ChangedEdge[] {
  const shared = [...after.edges].filter(([key]) => before.edges.has(key));
  const needed = evidenceNeeded(shared.length);
  const sides = (seconds: number): Side[] => [
    new Side(grid, before, windowApart(before, after, seconds)),
    new Side(grid, after, windowApart(after, before, seconds)),
  ];
  const [usual, long] = [sides(RATE_WINDOW_SECONDS), sides(QUIET_WINDOW_SECONDS)];

  const changed: ChangedEdge[] = [];
  for (const [key, edge] of shared) {
    const old = before.edges.get(key)!;
    let [a, b] = [usual[0].sample(old), usual[1].sample(edge)];
    let changes = clearChanges(a, b, needed);
    if (changes.length === 0 && a.tally.observed + b.tally.observed < QUIET_CALLS) {
      [a, b] = [long[0].sample(old), long[1].sample(edge)];
      changes = clearChanges(a, b, needed);
    }
    // A job that runs now and then has no steady rate to depart from.
    if (edge.rhythmMs > 0) changes = changes.filter(({ figure }) => figure !== "rate");
    if (changes.length === 0) continue;
    changed.push({
      ...after.describeEdge(edge),
      before: before.figuresOf([old]),
      changes: changes.map(({ figure, from, to }) => ({
        figure,
        from: round(from),
        to: round(to),
      })),
      score: round(scoreOf(changes, Math.max(a.tally.calls, b.tally.calls))),
    });
  }
  return changed.sort((a, b) => b.score - a.score || compareEnds(a, b));
}

/** The later window leaves out what the earlier one holds, so that no call is on both sides. */
function windowApart(moment: Moment, other: Moment, seconds: number): Span {
  const { from, to } = moment.window(seconds);
  return { from: moment.atMs >= other.atMs ? Math.max(from, other.minute.to) : from, to };
}

class Side {
  readonly #tally = new Tally();
  readonly #steps: Span[] = [];

  constructor(grid: Grid, private readonly moment: Moment, private readonly span: Span) {
    const background = backgroundOf(moment);
    for (let from = background.from; from < span.to; from = this.#steps.at(-1)!.to) {
      const { to } = grid.bucketOf(from + SHORTEST_STEP_SECONDS - 1);
      this.#steps.push({ from, to: Math.min(to, span.to) });
    }
  }

  /** Valid until the next one is taken. */
  sample(edge: EdgeStay): Sample {
    const { moment, span } = this;
    return {
      tally: moment.sum(this.#tally, [edge], span),
      seconds: moment.watchedSeconds([edge], span),
      steps: () =>
        this.#steps.map((step) => ({
          calls: moment.sum(new Counts(), [edge], step).calls,
          seconds: moment.watchedSeconds([edge], step),
        })),
    };
  }
}

/** The size of the changes decides, and traffic tips the balance. */
function scoreOf([first, ...others]: Change[], calls: number): number {
  const strength = others.reduce((sum, change) => sum + change.strength / 4, first.strength);
  return strength * (1 + Math.log10(1 + calls) / 4);
}

function round(value: number): number {
  return Number(value.toPrecision(4));
}
