import type { DropReason } from "./drop-reasons.ts";

export interface DropFinding {
  reason: string;
  service?: string;
  count: number;
}

const MAX_SERVICES_PER_REASON = 200;
const MAX_FINDINGS_PER_REASON = 10;

interface Tally {
  total: number;
  byService: Map<string, { count: number }>;
}

/** What could not be used, by reason, and by service for a bounded number of services. */
export class DropCounts {
  readonly #tallies: Map<string, Tally> = new Map();

  /** A negative count takes back, as when a missing parent comes after all. */
  add(reason: DropReason, count: number, service?: string): void {
    let tally = this.#tallies.get(reason);
    if (!tally) this.#tallies.set(reason, tally = { total: 0, byService: new Map() });
    tally.total += count;
    if (service === undefined) return;
    const share = tally.byService.get(service);
    if (share) {
      share.count += count;
      if (share.count <= 0) tally.byService.delete(service);
    } else if (count > 0) {
      if (tally.byService.size >= MAX_SERVICES_PER_REASON) forgetSmallerHalf(tally);
      tally.byService.set(service, { count });
    }
  }

  byReason(): Record<string, number> {
    const counted = [...this.#tallies].filter(([, { total }]) => total > 0);
    return Object.fromEntries(counted.map(([reason, { total }]) => [reason, total]));
  }

  /** The largest first. A finding without a service holds the rest of its reason's count. */
  findings(): DropFinding[] {
    const findings: DropFinding[] = [];
    for (const [reason, tally] of this.#tallies) {
      let rest = tally.total;
      for (const [service, { count }] of ranked(tally).slice(0, MAX_FINDINGS_PER_REASON)) {
        findings.push({ reason, service, count });
        rest -= count;
      }
      if (rest > 0) findings.push({ reason, count: rest });
    }
    return findings.sort((a, b) => b.count - a.count);
  }
}

function ranked(tally: Tally): [string, { count: number }][] {
  return [...tally.byService].sort(([, a], [, b]) => b.count - a.count);
}

function forgetSmallerHalf(tally: Tally): void {
  tally.byService = new Map(ranked(tally).slice(0, MAX_SERVICES_PER_REASON / 2));
}
