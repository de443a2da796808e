// One running service: an HTTP server that follows its blueprint, and traces what it does.
// Contexts are passed by hand, as many services share this process and its global provider.
import {
  type Attributes,
  type Context,
  defaultTextMapGetter,
  defaultTextMapSetter,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
  type Tracer,
} from "@opentelemetry/api";
import { W3CTraceContextPropagator } from "@opentelemetry/core";
import { resourceFromAttributes } from "@opentelemetry/resources";
import { type SpanProcessor, TracerProvider } from "@opentelemetry/sdk-trace";
import type { Chance } from "../chance.ts";
import { DELAY_HEADER, TOPIC_HEADER } from "./backends.ts";
import { type Blueprint, BLUEPRINTS, type Operation, type Step } from "./blueprint.ts";
import { listen, type Listener, LOOPBACK, pause, send } from "./loopback.ts";

const FAILING_SHARE = 0.55;
const FAILING_STALL_MS = 600;

const propagator = new W3CTraceContextPropagator();

/** What a service needs from the shop around it. */
export interface Surroundings {
  processor: SpanProcessor;
  chance: Chance;
  backendsPort: number;
  /** Undefined while that service does not run. */
  portOf(service: string): number | undefined;
}

interface SpanPlan {
  name: string;
  kind: SpanKind;
  attributes: Attributes;
}

export class Service {
  readonly blueprint: Blueprint;
  readonly version: string;
  failing = false;
  readonly #shop: Surroundings;
  readonly #tracer: Tracer;
  readonly #listener: Listener = listen((request) => this.#handle(request));

  constructor(name: string, version: string, shop: Surroundings) {
    this.blueprint = BLUEPRINTS[name];
    this.version = version;
    this.#shop = shop;
    this.#tracer = new TracerProvider({
      resource: resourceFromAttributes({
        "service.name": name,
        "service.namespace": this.blueprint.namespace,
        "service.version": version,
      }),
      spanProcessors: [shop.processor],
    }).getTracer("shop");
  }

  get port(): number {
    return this.#listener.addr.port;
  }

  /** Finishes the requests in hand first. */
  close(): Promise<void> {
    return this.#listener.shutdown();
  }

  async #handle(request: Request): Promise<Response> {
    const headers = Object.fromEntries(request.headers);
    const parent = propagator.extract(ROOT_CONTEXT, headers, defaultTextMapGetter);
    const topic = headers[TOPIC_HEADER];
    const path = new URL(request.url).pathname;
    const route = path.replace(/\/\d+/g, "/:id");
    const name = `${request.method} ${route}`;
    const operation = topic ? this.blueprint.consumes?.[topic] : this.blueprint.routes?.[name];
    if (!operation) return new Response(null, { status: 404 });
    const plan = topic ? messagingSpan("process", topic) : {
      name,
      kind: SpanKind.SERVER,
      attributes: { "http.request.method": request.method, "http.route": route, "url.path": path },
    };
    const status = await this.#traced(plan, parent, (context) => this.#run(operation, context));
    return new Response(null, { status });
  }

  async #run({ workMs, steps }: Operation, context: Context): Promise<number> {
    const { chance } = this.#shop;
    await pause(chance.around(workMs));
    if (this.failing && chance.happens(FAILING_SHARE)) {
      await pause(chance.around(FAILING_STALL_MS));
      return 500;
    }
    for (const step of steps) {
      if (!chance.happens(step.share ?? 1)) continue;
      const status = await this.#take(step, context);
      if (status >= 500 && !("optional" in step)) return 502;
    }
    return 200;
  }

  #take(step: Step, context: Context): Promise<number> {
    if ("call" in step) return this.#call(step.call, step.route, context);
    if ("publish" in step) {
      const plan = messagingSpan("send", step.publish);
      return this.#useBackend(plan, 3, context, { [TOPIC_HEADER]: step.publish });
    }
    if ("outside" in step) {
      const plan = httpClientSpan(step.route, step.outside, 443);
      return this.#useBackend(plan, step.medianMs, context);
    }
    const { system, name, host, port, medianMs } = step.database;
    const attributes = {
      "db.system.name": system,
      "db.namespace": name,
      "db.operation.name": step.query.split(" ")[0],
      "server.address": host,
      "server.port": port,
    };
    const plan = { name: step.query, kind: SpanKind.CLIENT, attributes };
    return this.#useBackend(plan, medianMs, context);
  }

  async #call(service: string, route: string, context: Context): Promise<number> {
    const port = this.#shop.portOf(service);
    // A service that is not deployed is a feature that is switched off.
    if (port === undefined) return 200;
    const request = route.replace(":id", String(this.#shop.chance.below(10_000)));
    const plan = httpClientSpan(route, LOOPBACK, port);
    return await this.#traced(plan, context, (inner) => send(port, request, headersOf(inner)));
  }

  #useBackend(
    plan: SpanPlan,
    medianMs: number,
    context: Context,
    more: Record<string, string> = {},
  ): Promise<number> {
    const { backendsPort, chance } = this.#shop;
    const headers = { ...more, [DELAY_HEADER]: String(chance.around(medianMs)) };
    return this.#traced(
      plan,
      context,
      (inner) => send(backendsPort, "POST /", { ...headers, ...headersOf(inner) }),
    );
  }

  /** Runs `action`, which gives an HTTP status, inside a span. */
  async #traced(
    { name, kind, attributes }: SpanPlan,
    parent: Context,
    action: (context: Context) => Promise<number>,
  ): Promise<number> {
    const span = this.#tracer.startSpan(name, { kind, attributes }, parent);
    const status = await action(trace.setSpan(parent, span));
    if ("http.request.method" in attributes) span.setAttribute("http.response.status_code", status);
    if (status >= 500) {
      span.setAttribute("error.type", String(status)).setStatus({ code: SpanStatusCode.ERROR });
    }
    span.end();
    return status;
  }
}

function headersOf(context: Context): Record<string, string> {
  const headers = {};
  propagator.inject(context, headers, defaultTextMapSetter);
  return headers;
}

function httpClientSpan(route: string, host: string, port: number): SpanPlan {
  const [method, template] = route.split(" ");
  return {
    name: route,
    kind: SpanKind.CLIENT,
    attributes: {
      "http.request.method": method,
      "url.template": template,
      "server.address": host,
      "server.port": port,
    },
  };
}

function messagingSpan(operation: "send" | "process", topic: string): SpanPlan {
  return {
    name: `${operation} ${topic}`,
    kind: operation === "send" ? SpanKind.PRODUCER : SpanKind.CONSUMER,
    attributes: {
      "messaging.system": "kafka",
      "messaging.destination.name": topic,
      "messaging.operation.type": operation,
    },
  };
}
