// Turns a fleet's calls into the spans that its services would export.
import { type Attributes, type HrTime, SpanKind, SpanStatusCode } from "@opentelemetry/api";
import { millisToHrTime, TraceState } from "@opentelemetry/core";
import { JsonTraceSerializer, ProtobufTraceSerializer } from "@opentelemetry/otlp-transformer";
import { type Resource, resourceFromAttributes } from "@opentelemetry/resources";
import type { ReadableSpan } from "@opentelemetry/sdk-trace";
import { Chance } from "../chance.ts";
import type { FleetEdge, FleetNode } from "./plan.ts";

const SCOPE = { name: "fleet" };
const ROUTES = ["GET /v1/items/{id}", "GET /v1/items", "POST /v1/items", "PUT /v1/items/{id}"];
const QUERIES = ["SELECT", "INSERT", "UPDATE"];
const CACHE_COMMANDS = ["GET", "SET", "EXPIRE"];

/** What the spans of one call share. */
interface CallFacts {
  traceId: string;
  traceState?: TraceState;
  startTime: HrTime;
  nowMs: number;
  durationMs: number;
  failed: boolean;
}

/** Collects spans, and hands them over as OTLP requests. */
export class Traffic {
  readonly #chance: Chance;
  readonly #resources = new Map<FleetNode, Resource>();
  #spans: ReadableSpan[] = [];

  constructor(seed: number) {
    this.#chance = new Chance(seed);
  }

  get spanCount(): number {
    return this.#spans.length;
  }

  /** Adds one call, sampled so that it stands for `weight` of them. */
  call({ source, target }: FleetEdge, nowMs: number, weight = 1): void {
    const facts = this.#facts(target, nowMs, weight);
    if (source.kind === "queue") return this.#message(target, "process", source, facts);
    if (target.kind === "queue") return this.#message(source, "send", target, facts);
    if (target.kind === "database") {
      const operation = this.#chance.pickPopular(
        target.system === "redis" ? CACHE_COMMANDS : QUERIES,
      );
      this.#span(source, operation, SpanKind.CLIENT, facts, {
        "db.system.name": target.system,
        "db.namespace": target.name,
        "db.operation.name": operation,
        "server.address": `${target.name}.db.example`,
      });
      return;
    }
    const route = this.#chance.pickPopular(ROUTES);
    const isOurs = target.kind === "service";
    const client = this.#span(source, route, SpanKind.CLIENT, facts, {
      ...httpAttributes(route, facts),
      "server.address": isOurs ? `${target.name}.${target.namespace}.svc` : target.name,
      "server.port": isOurs ? 8080 : 443,
    });
    if (isOurs) this.#serve(target, route, facts, client);
  }

  /** Adds a request from outside. */
  enter(service: FleetNode, nowMs: number): void {
    this.#serve(service, ROUTES[0], this.#facts(service, nowMs, 1));
  }

  /** The body of a request with all spans added since the last one. */
  takeRequest(encoding: "protobuf" | "json" = "protobuf"): Uint8Array<ArrayBuffer> {
    const serializer = encoding === "json" ? JsonTraceSerializer : ProtobufTraceSerializer;
    const body = serializer.serializeRequest(this.#spans);
    this.#spans = [];
    return body as Uint8Array<ArrayBuffer>;
  }

  #facts(target: FleetNode, nowMs: number, weight: number): CallFacts {
    const durationMs = this.#chance.around(target.medianMs);
    return {
      traceId: this.#chance.hex(32),
      traceState: weight > 1 ? new TraceState(`ot=th:${thresholdOf(weight)}`) : undefined,
      startTime: millisToHrTime(nowMs - durationMs),
      nowMs,
      durationMs,
      failed: this.#chance.happens(target.errorShare),
    };
  }

  #serve(service: FleetNode, route: string, facts: CallFacts, parent?: ReadableSpan): void {
    const attributes = { ...httpAttributes(route, facts), "http.route": route.split(" ")[1] };
    this.#span(service, route, SpanKind.SERVER, facts, attributes, parent);
  }

  #message(service: FleetNode, type: "send" | "process", queue: FleetNode, facts: CallFacts): void {
    const kind = type === "send" ? SpanKind.PRODUCER : SpanKind.CONSUMER;
    this.#span(service, `${type} ${queue.name}`, kind, facts, {
      "messaging.system": queue.system,
      "messaging.destination.name": queue.name,
      "messaging.operation.type": type,
    });
  }

  #span(
    service: FleetNode,
    name: string,
    kind: SpanKind,
    { traceId, traceState, startTime, nowMs, durationMs, failed }: CallFacts,
    attributes: Attributes,
    parent?: ReadableSpan,
  ): ReadableSpan {
    const context = { traceId, spanId: this.#chance.hex(16), traceFlags: 1, traceState };
    const span: ReadableSpan = {
      name,
      kind,
      spanContext: () => context,
      parentSpanContext: parent && { ...parent.spanContext(), isRemote: true },
      startTime,
      endTime: millisToHrTime(nowMs),
      duration: millisToHrTime(durationMs),
      status: { code: failed ? SpanStatusCode.ERROR : SpanStatusCode.UNSET },
      attributes,
      links: [],
      events: [],
      ended: true,
      resource: this.#resourceOf(service),
      instrumentationScope: SCOPE,
      droppedAttributesCount: 0,
      droppedEventsCount: 0,
      droppedLinksCount: 0,
    };
    this.#spans.push(span);
    return span;
  }

  #resourceOf(service: FleetNode): Resource {
    let resource = this.#resources.get(service);
    if (!resource) {
      resource = resourceFromAttributes({
        "service.name": service.name,
        "service.namespace": service.namespace,
        "service.version": service.version,
      });
      this.#resources.set(service, resource);
    }
    return resource;
  }
}

function httpAttributes(route: string, { failed }: CallFacts): Attributes {
  return {
    "http.request.method": route.split(" ")[0],
    "http.response.status_code": failed ? 503 : 200,
  };
}

/** The sampling threshold that keeps one span in `weight`, as a trace state writes it. */
function thresholdOf(weight: number): string {
  return Math.floor((1 - 1 / weight) * 2 ** 32).toString(16).padStart(8, "0");
}
