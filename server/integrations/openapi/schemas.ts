// The bodies that the routes take and give.
import {
  boolean,
  choice,
  dictionary,
  integer,
  list,
  number,
  object,
  ref,
  type Schema,
  string,
} from "./schema-kit.ts";

export function schemas(): Record<string, Schema> {
  const figures = {
    calls: number("Since the edge appeared, weighted by sampling."),
    inferred: number("Calls between two services that only the caller reported."),
    errors: number(),
    "rate?": number("Calls a second over the last minute."),
    "errorRate?": number("The share of the last minute's calls that failed, from 0 to 1."),
    "p50?": number("Milliseconds."),
    "p95?": number("Milliseconds."),
    "p99?": number("Milliseconds."),
  };
  const edge = {
    source: string("A node's id."),
    target: string("A node's id."),
    ...figures,
    "dormant?": choice([true], "Silent, but kept because it recurs at a slow rhythm."),
  };
  const steps = list({ type: ["number", "null"] }, "Oldest first. Null stands for no data.");
  const traces = list(
    object({ traceId: string(), atMs: number(), "durationMs?": number(), "operation?": string() }),
  );
  const link = { parent: string(), child: string(), callCount: integer() };
  const cell = { type: ["string", "number", "null"] };
  return {
    Node: object({
      id: string("The same after a restart."),
      name: string(),
      kind: choice(["service", "database", "queue", "external"]),
      "namespace?": string(),
      "environment?": string(),
      "system?": string("The product behind a database or queue."),
      "version?": string(),
      entries: number("Requests that came from outside."),
      "position?": list(number()),
      "pinned?": choice([true]),
    }),
    Edge: object(edge),
    Map: object({ nodes: list(ref("Node")), edges: list(ref("Edge")) }),
    Diff: object({
      added: list(ref("Edge")),
      removed: list(ref("Edge")),
      changed: list(object({
        ...edge,
        before: object(figures),
        changes: list(
          object({ figure: choice(["rate", "errorRate", "p95"]), from: number(), to: number() }),
        ),
        score: number(),
      })),
      nodes: list(ref("Node"), "Every node that the three lists mention."),
    }, "Each list is ranked, the most important first."),
    Detail: object({
      ...figures,
      series: object({
        startMs: number(),
        stepMs: number(),
        rate: steps,
        errorRate: steps,
        p50: steps,
        p95: steps,
      }),
      operations: list(object({ name: string(), calls: number(), errors: number() })),
      slowTraces: traces,
      failedTraces: traces,
    }),
    Timeline: object({
      earliestMs: number("The oldest moment that can be replayed."),
      startMs: number(),
      stepMs: number(),
      rate: steps,
      errors: steps,
      marks: list(object({
        atMs: number(),
        kind: choice(["added", "removed", "version"]),
        count: integer(),
        text: string(),
      })),
      gaps: list(object({ fromMs: number(), toMs: number() }), "When nothing was recorded."),
    }),
    Status: object({
      version: string(),
      spans: integer("Received since the start."),
      spansPerSecond: number(),
      dropped: dictionary(number(), "What could not be used, by reason."),
      findings: list(object({ reason: string(), "service?": string(), count: number() })),
      refused: dictionary(integer(), "Requests turned away, by reason."),
      hints: list(string(), "The latest refusals, in words."),
      joinTable: object({ spans: integer(), bytes: integer() }, "What is held for joining."),
      nodes: integer(),
      edges: integer(),
      viewers: integer(),
      layout: object({
        resting: boolean("False until /api/graph holds every node's final position."),
        levels: list(integer(), "The vertices at each level, finest first."),
        steps: integer(),
        restarts: integer(),
      }),
      history: object({ on: boolean(), "reason?": string() }),
    }),
    GraphEvent: {
      oneOf: [
        object({ op: choice(["addEdge", "removeEdge"]), source: string(), target: string() }),
        object({ op: choice(["addNode", "removeNode"]), id: string() }),
      ],
    },
    CallRecord: object({
      source: string(),
      target: string(),
      "count?": number(),
      "error?": boolean(),
      "durationMs?": number(),
    }),
    Pin: object({ id: string(), position: list(number(), "One number for each dimension.") }),
    Receipt: object({ accepted: integer(), "rejected?": integer(), "message?": string() }),
    ExportResponse: object({
      "partialSuccess?": dictionary({ type: ["string", "integer"] }, "What was rejected, and why."),
    }),
    RpcStatus: object({ "code?": integer(), message: string() }, "A google.rpc.Status."),
    Error: object({ error: string() }),
    JaegerDependencies: object({
      data: list(object(link)),
      total: integer(),
      limit: integer(),
      offset: integer(),
      errors: { type: "null" },
    }),
    ZipkinDependencies: list(object({ ...link, "errorCount?": integer() })),
    GrafanaFrames: object({
      frames: list(object({
        schema: object({
          name: choice(["nodes", "edges"]),
          refId: string(),
          meta: dictionary(string()),
          fields: list(object({ name: string(), type: string(), config: dictionary({}) })),
        }),
        data: object({ values: list(list(cell), "One list for each field.") }),
      })),
    }),
    GrafanaRows: list(dictionary(cell)),
  };
}
