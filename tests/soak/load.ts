// The soak's senders. Each request has a number, and every id in it follows from that number, so a
// request that is sent again is the same spans.
import { Buffer } from "node:buffer";
import { fleetRequests, planFleet } from "../../demo/fleet.ts";

const SERVICES = 300;
const MOST_IN_FLIGHT = 400;
/** How OTLP's protobuf begins a span's trace id: field 1, of 16 bytes. */
const TRACE_ID_TAG = Buffer.from([0x0a, 16]);

/** One request that calls every edge between two services of a fleet, once or a few times. */
function template() {
  const { nodes, edges } = planFleet(SERVICES);
  const plan = {
    nodes: nodes.map((node) => ({ ...node, entry: false })),
    edges: edges.filter(({ source, target }) =>
      source.kind === "service" && target.kind === "service"
    ),
  };
  const options = { sampled: false, spansPerRequest: Infinity };
  const [body] = fleetRequests(plan, options);
  const [json] = fleetRequests(plan, { ...options, encoding: "json" });
  const traceIds = [...new TextDecoder().decode(json).matchAll(/"traceId":"(\w+)"/g)];
  const bytes = Buffer.from(body);
  const idOffsets = [...new Set(traceIds.map(([, id]) => id))].flatMap((id) => {
    const field = Buffer.concat([TRACE_ID_TAG, Buffer.from(id, "hex")]);
    return [bytes.indexOf(field), bytes.lastIndexOf(field)].map((at) => at + TRACE_ID_TAG.length);
  });
  return { body, idOffsets, spans: traceIds.length };
}

export class Load {
  /** Requests by outcome: an HTTP status, or why there was none. */
  outcomes = {};
  #template = template();
  #url;
  #nextNumber = 1;
  /** Refused requests, which go again first, as an exporter's would. */
  #retries = [];
  #inFlight = new Set();

  constructor(url) {
    this.#url = `${url}/v1/traces`;
  }

  get spansPerRequest() {
    return this.#template.spans;
  }

  get acknowledgedSpans() {
    return (this.outcomes[200] ?? 0) * this.spansPerRequest;
  }

  /** Sends as fast as the server answers, and returns the requests a second that it took. */
  async measureCapacity(seconds) {
    const [startMs, before] = [performance.now(), this.outcomes[200] ?? 0];
    await Promise.all(Array.from({ length: 8 }, async () => {
      while (performance.now() - startMs < seconds * 1000) await this.#send();
    }));
    return (this.outcomes[200] - before) / (performance.now() - startMs) * 1000;
  }

  /** Sends at a rate, whatever the server answers. Returns how many requests went. */
  async offer(requestsPerSecond, seconds) {
    const startMs = performance.now();
    let sent = 0;
    for (let elapsed = 0; elapsed < seconds; elapsed = (performance.now() - startMs) / 1000) {
      for (; sent < elapsed * requestsPerSecond && this.#inFlight.size < MOST_IN_FLIGHT; sent++) {
        const sending = this.#send().finally(() => this.#inFlight.delete(sending));
        this.#inFlight.add(sending);
      }
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    await Promise.all(this.#inFlight);
    return sent;
  }

  async #send() {
    const number = this.#retries.pop() ?? this.#nextNumber++;
    const body = this.#template.body.slice();
    const view = new DataView(body.buffer);
    for (const at of this.#template.idOffsets) view.setUint32(at, view.getUint32(at) ^ number);
    let outcome;
    try {
      const headers = { "content-type": "application/x-protobuf" };
      const signal = AbortSignal.timeout(60_000);
      const response = await fetch(this.#url, { method: "POST", headers, body, signal });
      const reply = await response.bytes();
      outcome = response.status;
      if (outcome === 200 && reply.length > 0) outcome = "200 with rejected spans";
      if (outcome === 503 && !response.headers.has("retry-after")) outcome = "503 with no delay";
    } catch (error) {
      outcome = `no reply (${error.name})`;
    }
    if (outcome === 503) this.#retries.push(number);
    this.outcomes[outcome] = (this.outcomes[outcome] ?? 0) + 1;
  }
}
