// Whether a figure clearly changed: by enough to matter, and by more than chance explains.
// Each test gives a likelihood-ratio statistic G, which chance takes past g with a probability of
// about exp(-g / 2) at most.
import { binOf, type Tally } from "../../figures/tally.ts";
import type { ChangedEdge } from "../../map.ts";

export type Change = ChangedEdge["changes"][number] & { strength: number };

export interface Sample {
  tally: Tally;
  seconds: number;
  /** Calls and watched seconds in each step of the window. Asked for only when needed. */
  steps(): { calls: number; seconds: number }[];
}

/** The chance of any false alarm in a whole comparison, however many edges it covers. */
const FALSE_ALARM_CHANCE = 0.01;
const FEWEST_CALLS = 20;
const FEWEST_SECONDS = 10;

export function evidenceNeeded(edgeCount: number): number {
  return 2 * Math.log(3 * Math.max(1, edgeCount) / FALSE_ALARM_CHANCE);
}

/** The strongest first. Getting worse counts for more than getting better. */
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
  const strength = (2 + 8 * Math.sqrt(difference)) * (to > from ? 1 : 0.25);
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
  const strength = Math.min(6, 1 + Math.log2(ratioOf(from, to))) * (to > from ? 1 : 0.25);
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
  // Calls come in clumps, and a sampled one stands for many: both make counts vary more.
  const clumping = Math.max(1, (a + b) / observed, dispersionOf([before, after]));
  if (poisson / clumping < needed) return;
  const strength = Math.min(4, Math.log2(ratioOf(from, to))) * (to < from ? 1 : 0.75);
  return { figure: "rate", from, to, strength };
}

/** Variance over mean of the counts, from neighbouring steps, so that one shift adds little. */
function dispersionOf(samples: Sample[]): number {
  let [squares, expected] = [0, 0];
  for (const sample of samples) {
    const rate = sample.tally.calls / sample.seconds;
    const steps = sample.steps().filter(({ seconds }) => seconds > 0);
    for (let i = 1; i < steps.length; i++) {
      const [x, y] = [steps[i - 1], steps[i]];
      squares += (x.calls * y.seconds - y.calls * x.seconds) ** 2;
      expected += rate * x.seconds * y.seconds * (x.seconds + y.seconds);
    }
  }
  return expected > 0 ? squares / expected : 1;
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
