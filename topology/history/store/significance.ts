// Whether a figure clearly changed: by enough to matter, and by more than chance explains.
// Each test gives a likelihood-ratio statistic G, which chance takes past g with a probability of
// about exp(-g / 2) at most.
import { binOf, type Tally } from "../../figures/tally.ts";
import type { ChangedEdge } from "../../map.ts";

export type Change = ChangedEdge["changes"][number] & { strength: number };

export interface Sample {
  tally: Tally;
  seconds: number;
  /** Calls and watched seconds in each step up to the moment. Asked for only when needed. */
  steps(): { calls: number; seconds: number }[];
}

/** The chance of any false alarm in a whole comparison, however many edges it covers. */
const FALSE_ALARM_CHANCE = 0.01;
const FEWEST_CALLS = 20;
const FEWEST_SECONDS = 10;
/** What an improvement counts for, beside a worsening of the same size. */
const BETTER = 0.15;
/** Makes up for leaving out the largest jumps, and for neighbouring jumps sharing a step. */
const TRIMMED_SPREAD = 2;

export function evidenceNeeded(edgeCount: number): number {
  return 2 * Math.log(3 * Math.max(1, edgeCount) / FALSE_ALARM_CHANCE);
}

/** The strongest first. */
export function clearChanges(before: Sample, after: Sample, needed: number): Change[] {
  return [
    errorChange(before.tally, after.tally, needed),
    latencyChange(before.tally, after.tally, needed),
    rateChange(before, after, needed),
  ].filter((change) => change !== undefined).sort((a, b) => b.strength - a.strength);
}

function errorChange(before: Tally, after: Tally, needed: number): Change | undefined {
  if (Math.min(before.observed, after.observed) < FEWEST_CALLS) return;
  const [from, to] = [before, after].map(({ calls, errors }) => clampShare(errors / calls));
  const difference = Math.abs(to - from);
  if (difference < 0.01 || (ratioOf(from, to) < 2 && difference < 0.2)) return;
  if (shareEvidence(from, before.observed, to, after.observed) < needed) return;
  const strength = (2 + 8 * Math.sqrt(difference)) * (to > from ? 1 : BETTER);
  return { figure: "errorRate", from, to, strength };
}

function latencyChange(before: Tally, after: Tally, needed: number): Change | undefined {
  const [sizeBefore, sizeAfter] = [before, after].map((t) => t.timed * t.observed / t.calls);
  if (!(Math.min(sizeBefore, sizeAfter) >= FEWEST_CALLS)) return;
  const [from, to] = [before.quantile(0.95)!, after.quantile(0.95)!];
  if (ratioOf(from, to) < 1.5 || Math.abs(to - from) < 1) return;
  // Latencies have no known distribution, so compare how many calls pass a line between the two.
  const lines = [Math.min(from, to), Math.sqrt(from * to)].map(binOf);
  const evidence = lines.map((line) => {
    const slowShare = (tally: Tally): number => clampShare(1 - tally.countUpTo(line) / tally.timed);
    return shareEvidence(slowShare(before), sizeBefore, slowShare(after), sizeAfter);
  });
  if (Math.max(...evidence) < needed + 2 * Math.log(lines.length)) return;
  const strength = Math.min(6, 1 + Math.log2(ratioOf(from, to))) * (to > from ? 1 : BETTER);
  return { figure: "p95", from, to, strength };
}

function rateChange(before: Sample, after: Sample, needed: number): Change | undefined {
  if (Math.min(before.seconds, after.seconds) < FEWEST_SECONDS) return;
  const [from, to] = [before, after].map(({ tally, seconds }) =>
    Math.max(0, tally.calls) / seconds
  );
  const observed = before.tally.observed + after.tally.observed;
  if (observed < 2 * FEWEST_CALLS || ratioOf(from, to) < 2) return;

  const [a, b] = [from * before.seconds, to * after.seconds];
  const pooled = (a + b) / (before.seconds + after.seconds);
  const poisson = 2 * (deviance(a, pooled * before.seconds) + deviance(b, pooled * after.seconds));
  // A sampled call stands for many, and calls come in clumps: both make counts vary more.
  if (poisson / Math.max(1, (a + b) / observed) < needed) return;
  if (allowForClumps(poisson, [before, after]) < needed) return;
  const strength = Math.min(4, Math.log2(ratioOf(from, to))) * (to < from ? 1 : 0.75);
  return { figure: "rate", from, to, strength };
}

/** Weighs evidence against how much the counts really vary from one step to the next. */
function allowForClumps(poisson: number, samples: Sample[]): number {
  const jumps = samples.flatMap((sample) => {
    const steps = sample.steps().filter(({ seconds }) => seconds > 0);
    return steps.slice(1).map((step, i) => {
      const last = steps[i];
      const variance = (last.calls + step.calls) * last.seconds * step.seconds;
      const jump = last.calls * step.seconds - step.calls * last.seconds;
      // Its mean is 1 for calls that come one by one at random.
      return variance > 0 ? jump ** 2 / variance : NaN;
    })
      .filter((jump) => jump >= 0)
      // The largest may be the very change that is being judged.
      .sort((a, b) => b - a).slice(1);
  });
  const spread = jumps.reduce((sum, jump) => sum + jump, 0);
  // As in Student's test, a spread known from few steps counts for less.
  return spread > 0 ? jumps.length * Math.log1p(poisson / (TRIMMED_SPREAD * spread)) : poisson;
}

function shareEvidence(shareA: number, sizeA: number, shareB: number, sizeB: number): number {
  const pooled = (shareA * sizeA + shareB * sizeB) / (sizeA + sizeB);
  const side = (share: number, size: number): number =>
    size * (deviance(share, pooled) + deviance(1 - share, 1 - pooled));
  return 2 * (side(shareA, sizeA) + side(shareB, sizeB));
}

function deviance(found: number, expected: number): number {
  return found > 0 && expected > 0 ? found * Math.log(found / expected) : 0;
}

function ratioOf(a: number, b: number): number {
  return a === b ? 1 : Math.max(a, b) / Math.min(a, b);
}

function clampShare(share: number): number {
  return Math.max(0, Math.min(1, share));
}
