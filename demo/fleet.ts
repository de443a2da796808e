// The `fleet` demonstration: a generated company of any size, as the OTLP requests it would send.
import { setTimeout } from "node:timers/promises";
import { type Destination, type RunningDemo, tracesUrl } from "./destination.ts";
import { type FleetEdge, type FleetPlan, planFleet } from "./fleet/plan.ts";
import { Traffic } from "./fleet/traffic.ts";

export { type FleetPlan, planFleet };

export interface FleetOptions extends Destination {
  /** 2,000 by default. Databases, queues and outside peers come on top. */
  services?: number;
  seed?: number;
}

/** Every edge is called in each round. Sampling weights make up the rest of its rate. */
const ROUND_SECONDS = 10;
const REQUESTS_PER_ROUND = 20;
/** An error rate needs more samples than a healthy edge does. */
const CALLS_WHEN_FAILING = 8;
const SPANS_PER_REQUEST = 2000;

export interface RoundOptions {
  /** Rounds with different seeds have different ids. */
  seed?: number;
  encoding?: "protobuf" | "json";
  spansPerRequest?: number;
  /** False makes each span pair one call, rather than a sample of the edge's planned rate. */
  sampled?: boolean;
  now?: () => number;
}

/** Request bodies that together call every edge of the plan. Each is made when it is asked for. */
export function* fleetRequests(
  plan: FleetPlan,
  options: RoundOptions = {},
): Generator<Uint8Array<ArrayBuffer>> {
  const { seed = 1, spansPerRequest = SPANS_PER_REQUEST, sampled = true, now = Date.now } = options;
  const traffic = new Traffic(seed);
  for (const node of plan.nodes) if (node.entry) traffic.enter(node, now());
  for (const edge of plan.edges) {
    const calls = callsInRound(edge);
    const weight = sampled ? edge.callsPerSecond * ROUND_SECONDS / calls : 1;
    for (let call = 0; call < calls; call++) traffic.call(edge, now(), weight);
    if (traffic.spanCount >= spansPerRequest) yield traffic.takeRequest(options.encoding);
  }
  if (traffic.spanCount > 0) yield traffic.takeRequest(options.encoding);
}

function callsInRound({ target }: FleetEdge): number {
  return target.errorShare > 0 ? CALLS_WHEN_FAILING : 1;
}

export function spansInRound({ nodes, edges }: FleetPlan): number {
  let spans = nodes.filter((node) => node.entry).length;
  for (const edge of edges) {
    const hasTwoHalves = edge.source.kind === "service" && edge.target.kind === "service";
    spans += callsInRound(edge) * (hasTwoHalves ? 2 : 1);
  }
  return spans;
}

/** Resolves once the whole fleet has been sent, and then keeps light traffic going. */
export async function startFleet(options: FleetOptions): Promise<RunningDemo> {
  const { services = 2000, seed = 1 } = options;
  const plan = planFleet(services, seed);
  const stop = new AbortController();
  // Ids that differ from run to run, or a server that is still up would see duplicates.
  const freshSeed = (): number => Math.random() * 2 ** 32;

  async function post(body: Uint8Array<ArrayBuffer>): Promise<void> {
    const response = await fetch(tracesUrl(options), {
      method: "POST",
      headers: { ...options.headers, "content-type": "application/x-protobuf" },
      body,
      signal: stop.signal,
    });
    await response.body?.cancel();
    if (!response.ok) throw new Error(`The fleet's spans were refused with ${response.status}`);
  }

  async function keepSending(): Promise<void> {
    const spansPerRequest = Math.ceil(spansInRound(plan) / REQUESTS_PER_ROUND);
    const pauseMs = ROUND_SECONDS * 1000 * spansPerRequest / spansInRound(plan);
    while (true) {
      for (const body of fleetRequests(plan, { seed: freshSeed(), spansPerRequest })) {
        await pause(pauseMs, stop.signal);
        if (stop.signal.aborted) return;
        // Like an exporter, it outlasts a busy or restarting server. The next round makes up for it.
        await post(body).catch(() => {});
      }
    }
  }

  for (const body of fleetRequests(plan, { seed: freshSeed() })) await post(body);
  const sending = keepSending();
  return {
    close(): Promise<void> {
      stop.abort();
      return sending;
    },
  };
}

/** Ends early when `signal` aborts. */
function pause(ms: number, signal: AbortSignal): Promise<void> {
  return setTimeout(ms, undefined, { signal }).catch(() => {});
}
