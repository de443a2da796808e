// The `shop` demonstration: services that call each other over loopback HTTP, and send their spans
// through the official OTLP exporter.
import { OTLPTraceExporter } from "@opentelemetry/exporter-trace-otlp-proto";
import { BatchSpanProcessor, type SpanExporter } from "@opentelemetry/sdk-trace";
import { Chance } from "../chance.ts";
import { type Destination, type RunningDemo, tracesUrl } from "../destination.ts";
import { Backends } from "./backends.ts";
import { VISITS } from "./blueprint.ts";
import { send } from "./loopback.ts";
import { Service, type Surroundings } from "./service.ts";
import { castAt } from "./story.ts";

export { INCIDENT_SECONDS, STORY_SECONDS } from "./story.ts";

export interface ShopOptions extends Destination {
  /** Seconds of the story to a real second: 1 by default, and 0 holds it still. */
  pace?: number;
  /** Where in the story to begin. */
  startAtSeconds?: number;
  visitsPerSecond?: number;
  seed?: number;
  /** The story's clock, in milliseconds. */
  now?: () => number;
}

const EXPORT_EVERY_MS = 400;
/** On a machine that cannot keep up, customers stay away rather than pile up. */
const MOST_OPEN_VISITS = 64;

const WEIGHTED_VISITS = VISITS.flatMap((visit) => Array<typeof visit>(visit.weight).fill(visit));

/** The SDK keeps a failed export to itself, and an empty map would be all that anyone saw. */
function exporterTo(destination: Destination): SpanExporter {
  const url = tracesUrl(destination);
  const exporter = new OTLPTraceExporter({
    url,
    headers: destination.headers,
    timeoutMillis: 3000,
  });
  let hasWarned = false;
  return {
    shutdown: () => exporter.shutdown(),
    export: (spans, done) =>
      exporter.export(spans, (result) => {
        if (result.error && !hasWarned) {
          hasWarned = true;
          console.error(`The shop cannot send its spans to ${url}: ${result.error.message}`);
        }
        done(result);
      }),
  };
}

class Shop implements Surroundings, RunningDemo {
  readonly processor: BatchSpanProcessor;
  readonly chance: Chance;
  readonly #services = new Map<string, Service>();
  readonly #backends = new Backends((topic) =>
    [...this.#services.values()]
      .filter(({ blueprint }) => blueprint.consumes?.[topic])
      .map(({ port }) => port)
  );
  /** Visits in progress, and services that are shutting down. */
  readonly #unfinished = new Set<Promise<unknown>>();
  readonly #timer: ReturnType<typeof setInterval>;
  #closing?: Promise<void>;

  constructor(options: ShopOptions) {
    const { pace = 1, startAtSeconds = 0, visitsPerSecond = 8, seed = 1 } = options;
    this.chance = new Chance(seed);
    this.processor = new BatchSpanProcessor({
      exporter: exporterTo(options),
      scheduledDelayMillis: EXPORT_EVERY_MS,
    });
    this.#recast(startAtSeconds);
    // One visit of each kind, so that the map fills at once.
    for (const visit of VISITS) this.#visit(visit);
    const { now = (): number => performance.now() } = options;
    const startedMs = now();
    this.#timer = setInterval(() => {
      this.#recast(startAtSeconds + pace * (now() - startedMs) / 1000);
      if (this.#unfinished.size < MOST_OPEN_VISITS) this.#visit(this.chance.pick(WEIGHTED_VISITS));
    }, 1000 / visitsPerSecond);
  }

  get backendsPort(): number {
    return this.#backends.port;
  }

  portOf(service: string): number | undefined {
    return this.#services.get(service)?.port;
  }

  close(): Promise<void> {
    return this.#closing ??= this.#shutDown();
  }

  async #shutDown(): Promise<void> {
    clearInterval(this.#timer);
    await Promise.all(this.#unfinished);
    await this.#backends.drain();
    await Promise.all([this.#backends, ...this.#services.values()].map((part) => part.close()));
    // The receiver may have gone first, and then the last spans have nowhere to go.
    await this.processor.shutdown().catch(() => {});
  }

  /** Starts, stops and replaces services to match a moment of the story. */
  #recast(seconds: number): void {
    const cast = castAt(seconds);
    for (const [name, service] of this.#services) {
      if (cast.get(name)?.version === service.version) continue;
      this.#services.delete(name);
      // Visits under way may already have looked up its port.
      this.#follow(Promise.all(this.#unfinished).then(() => service.close()));
    }
    for (const [name, { version, failing }] of cast) {
      const service = this.#services.get(name) ?? new Service(name, version, this);
      service.failing = failing;
      this.#services.set(name, service);
    }
  }

  #visit({ service, route }: { service: string; route: string }): void {
    const request = route.replace(":id", String(this.chance.below(10_000)));
    this.#follow(send(this.portOf(service)!, request));
  }

  #follow(work: Promise<unknown>): void {
    this.#unfinished.add(work);
    work.finally(() => this.#unfinished.delete(work));
  }
}

export function startShop(options: ShopOptions): Promise<RunningDemo> {
  return Promise.resolve(new Shop(options));
}
