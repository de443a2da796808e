// Plays the parts that send no spans of their own: databases, outside peers and the broker.
import { listen, type Listener, pause, send } from "./loopback.ts";

/** Names the topic of a message, on its way to the broker and from it. */
export const TOPIC_HEADER = "x-topic";
/** How long the played database or peer takes to answer. */
export const DELAY_HEADER = "x-delay-ms";

export class Backends {
  readonly #listener: Listener = listen((request) => this.#answer(request));
  readonly #deliveries = new Set<Promise<unknown>>();
  readonly #consumersOf: (topic: string) => number[];

  /** `consumersOf` gives the ports of a topic's consumers. */
  constructor(consumersOf: (topic: string) => number[]) {
    this.#consumersOf = consumersOf;
  }

  get port(): number {
    return this.#listener.addr.port;
  }

  /** Resolves once every message accepted so far has been consumed. */
  async drain(): Promise<void> {
    await Promise.all(this.#deliveries);
  }

  close(): Promise<void> {
    return this.#listener.shutdown();
  }

  async #answer({ headers }: Request): Promise<Response> {
    await pause(Number(headers.get(DELAY_HEADER)));
    const topic = headers.get(TOPIC_HEADER);
    if (topic !== null) this.#deliver(topic, headers.get("traceparent") ?? "");
    return new Response(null);
  }

  #deliver(topic: string, traceparent: string): void {
    for (const port of this.#consumersOf(topic)) {
      const delivery = send(port, "POST /messages", { [TOPIC_HEADER]: topic, traceparent })
        .finally(() => this.#deliveries.delete(delivery));
      this.#deliveries.add(delivery);
    }
  }
}
