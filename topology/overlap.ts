/** A source that has been silent this long has stopped, and the other no longer repeats it. */
const STOPPED_AFTER_MS = 150_000;
/** How often the Collector reports by default, which is assumed until reports show otherwise. */
export const USUAL_REPORT_MS = 60_000;

/** Two running counts of the same thing, of which the larger is believed. */
class Race {
  constructor(public metricsLead: number) {}

  /** Each returns by how much the larger count changed. */
  addSpans(count: number): number {
    const before = Math.max(0, -this.metricsLead);
    this.metricsLead -= count;
    return Math.max(0, -this.metricsLead) - before;
  }

  addMetrics(count: number): number {
    const before = Math.max(0, this.metricsLead);
    this.metricsLead += count;
    return Math.max(0, this.metricsLead) - before;
  }
}

/** Keeps an edge that both spans and metrics report from counting a call twice. */
export class Overlap {
  readonly calls: Race;
  readonly errors: Race;
  reportedAtMs = -Infinity;
  /** The time between the last two reports. */
  intervalMs = 0;
  /** Nothing but metrics has ever counted these calls. */
  hasOnlyMetrics = false;

  constructor(spanCalls: number, spanErrors: number, private spanAtMs: number) {
    this.calls = new Race(-spanCalls);
    this.errors = new Race(-spanErrors);
  }

  noteSpan(nowMs: number): void {
    if (nowMs - this.reportedAtMs > STOPPED_AFTER_MS) this.#forgetLead(Math.min);
    this.spanAtMs = nowMs;
    this.hasOnlyMetrics = false;
  }

  noteReport(nowMs: number): void {
    if (nowMs - this.spanAtMs > STOPPED_AFTER_MS) this.#forgetLead(Math.max);
    const silenceMs = nowMs - this.reportedAtMs;
    if (silenceMs >= 1000) this.intervalMs = silenceMs > STOPPED_AFTER_MS ? 0 : silenceMs;
    this.reportedAtMs = nowMs;
  }

  /** Figures from metrics hold until the next report is overdue, instead of sagging in between. */
  knownUntilMs(nowMs: number): number {
    const isDue = nowMs - this.reportedAtMs > 1.25 * (this.intervalMs || USUAL_REPORT_MS) + 2000;
    return isDue || this.calls.metricsLead <= 0 ? nowMs : this.reportedAtMs;
  }

  #forgetLead(toward: (a: number, b: number) => number): void {
    this.calls.metricsLead = toward(0, this.calls.metricsLead);
    this.errors.metricsLead = toward(0, this.errors.metricsLead);
  }
}
