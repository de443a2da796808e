// What spans have shown so far, such as which services answered at a host. Whoever drew a
// conclusion from a fact watches it, and hears when it changes.
import type { NodeIdentity } from "../calls.ts";
import { ownCopy } from "../names.ts";

/** A service or a queue. It has no node if it is ignored. */
export interface Party {
  readonly key: string;
  readonly node: NodeIdentity | undefined;
}

export interface Watcher {
  reconsider(): void;
}

interface Witness {
  party: Party;
  count: number;
  lastSeenMs: number;
}

/** Two make a host ambiguous, unless they are one service in several environments. */
const MAX_PARTIES = 12;

/** The parties that were seen in one role. */
export class Fact {
  holders: number = 0;
  #witnesses: Witness[] = [];
  #watchers: Set<Watcher> | undefined;

  constructor(readonly key: string) {}

  get parties(): Party[] {
    return this.#witnesses.map(({ party }) => party);
  }

  get isKnown(): boolean {
    return this.#witnesses.length > 0;
  }

  get isWatched(): boolean {
    return (this.#watchers?.size ?? 0) > 0;
  }

  confirm(party: Party, nowMs: number, maxParties: number = MAX_PARTIES): void {
    const witness = this.#witnessOf(party);
    if (witness) {
      witness.count++;
      witness.lastSeenMs = nowMs;
    } else if (this.#witnesses.length < maxParties) {
      this.#replace(this.#witnesses.concat({ party, count: 1, lastSeenMs: nowMs }));
    }
  }

  /** Adds a party that another joiner saw. One that is known is not made to look recent. */
  inherit(party: Party, nowMs: number): void {
    if (!this.#witnessOf(party)) this.confirm({ key: party.key, node: party.node }, nowMs);
  }

  /** Takes back one confirmation. */
  withdraw(party: Party): void {
    const witness = this.#witnessOf(party);
    if (!witness || --witness.count > 0) return;
    this.#replace(this.#witnesses.filter((other) => other !== witness));
  }

  forgetUnseenSince(sinceMs: number): void {
    const recent = this.#witnesses.filter(({ lastSeenMs }) => lastSeenMs >= sinceMs);
    if (recent.length < this.#witnesses.length) this.#replace(recent);
  }

  /** Lets an address that has changed hands belong to its new owner alone. */
  forgetFormerOwners(sinceMs: number): void {
    if (this.#witnesses.length < 2) return;
    if (this.#witnesses.some(({ lastSeenMs }) => lastSeenMs >= sinceMs)) {
      this.forgetUnseenSince(sinceMs);
    }
  }

  watch(watcher: Watcher): void {
    (this.#watchers ??= new Set()).add(watcher);
  }

  unwatch(watcher: Watcher): void {
    this.#watchers?.delete(watcher);
  }

  #witnessOf(party: Party): Witness | undefined {
    const witnesses = this.#witnesses;
    for (let index = 0; index < witnesses.length; index++) {
      const known = witnesses[index].party;
      if (known === party || known.key === party.key) return witnesses[index];
    }
    return undefined;
  }

  #replace(witnesses: Witness[]): void {
    this.#witnesses = witnesses;
    for (const watcher of this.#watchers ?? []) watcher.reconsider();
  }
}

/** Facts by key. A fact lasts while something holds it, so their number is bounded by the pools. */
export class Facts {
  readonly #byKey: Map<string, Fact> = new Map();

  hold(key: string): Fact {
    let fact = this.#byKey.get(key);
    if (!fact) {
      fact = new Fact(ownCopy(key));
      this.#byKey.set(fact.key, fact);
    }
    fact.holders++;
    return fact;
  }

  peek(key: string): Fact | undefined {
    return this.#byKey.get(key);
  }

  release(fact: Fact): void {
    if (--fact.holders === 0) this.#byKey.delete(fact.key);
  }
}
