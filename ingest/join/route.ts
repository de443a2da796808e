// A route carries the calls that a span reports by itself. Its ends follow from facts, and when
// those change, all its calls move together as one claim.
import type { CallSink, NodeIdentity } from "../calls.ts";
import type { Fact, Facts, Party, Watcher } from "./facts.ts";
import { type Clock, Pooled } from "./pool.ts";

/** An end is undefined where its node is ignored. */
export interface Ends {
  source: NodeIdentity | undefined;
  target: NodeIdentity | undefined;
  inferred: boolean;
}

export interface RouteContext {
  readonly sink: CallSink;
  readonly facts: Facts;
  readonly clock: Clock;
  /** Routes whose facts have changed. They are revised together, when a request is done. */
  readonly stale: Set<Route>;
}

interface Lesson {
  fact: Fact;
  party: Party;
  /** It holds only while a call on the route bears it out. */
  needsCall: boolean;
}

/** Counted across all joiners, since several may feed one sink. */
let lastClaim = 0;

export function newClaim(): number {
  return ++lastClaim;
}

export abstract class Route extends Pooled implements Watcher {
  /** Undefined while other spans report the same calls. */
  ends: Ends | undefined = undefined;
  /** Calls from before this time are not in the present claim. */
  claimedSinceMs: number = -Infinity;
  protected readonly context: RouteContext;
  #claim: number = 0;
  #watched: Fact[] = [];
  #taught: Lesson[] = [];

  constructor(context: RouteContext) {
    super();
    this.context = context;
  }

  /** Works out the ends, asking `consult` and telling `teach`. */
  protected abstract resolve(): Ends | undefined;

  /** 0 for a route that depends on no fact, and so can never move. */
  get claim(): number {
    if (this.#claim === 0 && this.#watched.length > 0) this.#claim = newClaim();
    return this.#claim;
  }

  reconsider(): void {
    this.context.stale.add(this);
  }

  /** Each call confirms what the route teaches. */
  use(): void {
    const { clock } = this.context;
    this.touch(clock);
    for (const { fact, party } of this.#taught) fact.confirm(party, clock.nowMs);
  }

  /** For a call that is taken back. */
  unuse(): void {
    for (const { fact, party, needsCall } of this.#taught) if (needsCall) fact.withdraw(party);
  }

  revise(): void {
    const { sink, clock } = this.context;
    const [before, watched, taught] = [this.ends, this.#watched, this.#taught];
    this.#watched = [];
    this.#taught = [];
    for (const fact of watched) fact.unwatch(this);
    const ends = this.ends = this.resolve();
    this.#releaseFacts(watched, taught);
    const isDrawn = ends?.source !== undefined && ends.target !== undefined;
    if (this.#claim === 0) {
      const wasHidden = before?.source === undefined || before.target === undefined;
      if (isDrawn && wasHidden) this.claimedSinceMs = clock.nowMs;
    } else if (!isDrawn) {
      sink.dropClaim(this.#claim, clock.nowMs);
      this.#claim = 0;
    } else if (ends.source!.id !== before?.source?.id || ends.target!.id !== before?.target?.id) {
      const to = { source: ends.source!, target: ends.target!, inferred: ends.inferred };
      sink.moveClaim(this.#claim, to, clock.nowMs);
    }
  }

  /** Forgets evidence that is no longer being confirmed. */
  abstract age(sinceMs: number): void;

  close(): void {
    if (this.#claim !== 0) this.context.sink.releaseClaim(this.#claim);
    this.#claim = 0;
    for (const fact of this.#watched) fact.unwatch(this);
    this.#releaseFacts(this.#watched, this.#taught);
    this.#watched = [];
    this.#taught = [];
  }

  protected consult(key: string): Fact {
    const fact = this.context.facts.hold(key);
    fact.watch(this);
    this.#watched = this.#watched.concat(fact);
    return fact;
  }

  protected teach(key: string, party: Party, needsCall: boolean = false): void {
    const fact = this.context.facts.hold(key);
    if (!needsCall) fact.confirm(party, this.usedAtMs);
    this.#taught = this.#taught.concat({ fact, party, needsCall });
  }

  #releaseFacts(watched: Fact[], taught: Lesson[]): void {
    for (const fact of watched) this.context.facts.release(fact);
    for (const { fact } of taught) this.context.facts.release(fact);
  }
}
