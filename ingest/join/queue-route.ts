// One side of a message: producer to queue, or queue to consumer.
import { TEMPORARY } from "../spans/peer.ts";
import type { Fact, Party } from "./facts.ts";
import { type Ends, Route, type RouteContext } from "./route.ts";
import { type Queue, Role, type Service } from "./site.ts";

export class QueueRoute extends Route {
  /** The facts that would show better spans for the same messages. */
  #rivals: Fact[] = [];
  #binding: Fact | undefined = undefined;

  /** `named` is the queue that the span names, and `produced` the one that its producer names. */
  constructor(
    context: RouteContext,
    readonly service: Service,
    readonly role: Role,
    readonly named: Queue | undefined,
    readonly produced: Queue | undefined,
  ) {
    super(context);
  }

  age(sinceMs: number): void {
    this.#binding?.forgetFormerOwners(sinceMs);
    // A service that has stopped making the better spans is counted by these again.
    const lagMs = this.context.clock.nowMs - this.usedAtMs;
    for (const fact of this.#rivals) fact.forgetUnseenSince(sinceMs - lagMs);
  }

  protected resolve(): Ends | undefined {
    const { service, role, named } = this;
    const isProducer = role === Role.Send || role === Role.Create;
    const queue = isProducer ? named! : this.#consumedQueue();
    const keyOf = (what: string): string =>
      `${isProducer ? "sends" : "processes"}\0${service.key}\0${what}`;
    const keys = [keyOf(queue.key)];
    if (named?.destination && named.key !== queue.key) keys.push(keyOf(named.key));
    const systemKey = keyOf((named ?? this.produced)!.system.toLowerCase());
    const isVague = !named?.destination && !this.produced;

    if (role === Role.Send || role === Role.Process) {
      for (const key of isVague ? [systemKey] : [...keys, systemKey]) this.teach(key, service);
    } else {
      // A poll of no queue in particular is already counted by any queue's process spans.
      if (isVague) keys.push(systemKey);
      this.#rivals = keys.map((key) => this.consult(key));
      if (this.#rivals.some((fact) => fact.isKnown)) return undefined;
    }
    return isProducer
      ? { source: service.node, target: queue.node, inferred: false }
      : { source: queue.node, target: service.node, inferred: false };
  }

  /** The producer's queue, or where that span is lost, the one that other producers all named. */
  #consumedQueue(): Party {
    const { named, produced, service } = this;
    if (!named) return produced!;
    // Without a lasting name, what one consumer learned says nothing about another.
    const isShared = named.destination !== "" && named.destination !== TEMPORARY;
    const key = `bound\0${named.key}\0${isShared ? "" : service.key}`;
    if (produced) {
      this.teach(key, produced, true);
      return produced;
    }
    this.#binding = this.consult(key);
    const { parties } = this.#binding;
    return parties.length === 1 ? parties[0] : named;
  }
}
