// The OpenAPI description of every route. A test holds it against the running server.
import { FORMATS } from "../../../topology/formats/mod.ts";
import { VERSION } from "../../version.ts";
import { choice, integer, list, number, object, ref, type Schema, string } from "./schema-kit.ts";
import { schemas } from "./schemas.ts";

export const EDGE_SERIES_CHOICES = ["all", "counters", "none"] as const;

type Part = Record<string, unknown>;
/** Schemas by media type. */
type Content = Record<string, Schema>;

const JSON_TYPE = "application/json";
const PROTOBUF_TYPE = "application/x-protobuf";
const TIME: Schema = { type: "string", format: "date-time" };

const FAILURES: Record<number, string> = {
  400: "The request is malformed. Nothing has changed.",
  401: "The token is missing or wrong.",
  403: "The host or origin is not allowed, or the token may only read.",
  404: "There is no such node or edge.",
  408: "The body took too long to arrive.",
  413: "The body is too large, before or after decompression.",
  415: "The media type or encoding is not supported.",
  426: "The request is not a WebSocket handshake.",
  503: "Overloaded (try again after Retry-After), or history is off.",
};
const READ_FAILURES = [400, 401, 403, 503];
const WRITE_FAILURES = [...READ_FAILURES, 408, 413, 415];

function content(types: Content): Part {
  return Object.fromEntries(Object.entries(types).map(([type, schema]) => [type, { schema }]));
}

function json(name: string): Content {
  return { [JSON_TYPE]: ref(name) };
}

function reply(description: string, types?: Content): Part {
  return types ? { description, content: content(types) } : { description };
}

function failures(statuses: number[], types: Content = json("Error")): Part {
  return Object.fromEntries(statuses.map((status) => [status, reply(FAILURES[status], types)]));
}

function query(name: string, schema: Schema, description: string, required = false): Part {
  return { name, in: "query", required, description, schema };
}

function read(summary: string, types: Content, parameters: Part[] = [], more?: Part): Part {
  const responses = { 200: reply(summary, types), ...failures(READ_FAILURES), ...more };
  return { get: { summary, parameters, responses } };
}

function write(summary: string, takes: Content, replies: Part, parameters: Part[] = []): Part {
  const requestBody = { required: true, content: content(takes) };
  const responses = { ...failures(WRITE_FAILURES), ...replies };
  return { post: { summary, parameters, requestBody, responses } };
}

/** A route that needs no token. */
function open(summary: string, types: Content, parameters: Part[] = []): Part {
  const responses = { 200: reply(summary, types), ...failures([403]) };
  return { get: { summary, parameters, security: [], responses } };
}

function otlp(summary: string): Part {
  return write(summary, { [PROTOBUF_TYPE]: {}, [JSON_TYPE]: { type: "object" } }, {
    200: reply("Accepted, in whole or in part.", {
      [PROTOBUF_TYPE]: {},
      ...json("ExportResponse"),
    }),
    ...failures(WRITE_FAILURES, { [PROTOBUF_TYPE]: {}, ...json("RpcStatus") }),
  });
}

function records(name: string): Content {
  return {
    [JSON_TYPE]: { anyOf: [list(ref(name)), ref(name)] },
    "application/x-ndjson": string("One record a line."),
  };
}

function receivingPaths(): Record<string, Part> {
  const receipt = { 200: reply("Accepted.", json("Receipt")) };
  return {
    "/v1/traces": otlp("OTLP spans"),
    "/v1/metrics": otlp("OTLP metrics. Those about edges are used, and the rest discarded"),
    "/v1/logs": otlp("OTLP logs, which are discarded"),
    "/v1development/profiles": otlp("OTLP profiles, which are discarded"),
    "/api/v2/spans": write("Zipkin v2 spans", { [JSON_TYPE]: list({ type: "object" }) }, {
      202: reply("Accepted."),
    }),
    "/api/calls": write("Plain call records", records("CallRecord"), receipt),
    "/api/files": write(
      "Loads a trace file of any format. Its calls never expire",
      { "application/octet-stream": {} },
      { 200: reply("Loaded.", { [JSON_TYPE]: object({ spans: integer() }) }) },
      [query("name", string(), "The file's name, for error messages.")],
    ),
    "/api/pins": {
      ...write("Pins nodes, for every viewer", records("Pin"), { ...receipt, ...failures([404]) }),
      delete: {
        summary: "Releases a pinned node",
        parameters: [query("id", string(), "The node.", true)],
        responses: { 204: reply("Released."), ...failures([...READ_FAILURES, 404]) },
      },
    },
    "/api/events": {
      ...write("Edits the graph directly. These never expire", records("GraphEvent"), receipt),
      ...read(
        "Graph events as they happen",
        { "text/event-stream": string("The data of each event is a GraphEvent.") },
        [query("snapshot", string(), "If present, the stream starts with the current graph.")],
      ),
    },
  };
}

function readingPaths(at: Part): Record<string, Part> {
  const to = query("to", TIME, "Now by default.");
  const detail = { anyOf: [ref("Detail"), { type: "null" }] };
  const exports = ["text/vnd.graphviz", "text/plain", "text/csv", "image/svg+xml"];
  return {
    "/api/graph": read(
      "The map",
      { ...json("Map"), ...Object.fromEntries(exports.map((type) => [type, string()])) },
      [at, query("format", choice(FORMATS), "json by default.")],
    ),
    "/api/detail": read("One node or edge in depth", { [JSON_TYPE]: detail }, [
      query("id", string(), "A node. Give this, or source and target."),
      query("source", string(), "An edge's caller."),
      query("target", string(), "An edge's callee."),
      query("missing", choice(["null"]), "Answers null instead of 404."),
      at,
    ], failures([404])),
    "/api/diff": read("What changed between two moments", json("Diff"), [
      query("from", TIME, "The earlier moment.", true),
      to,
    ]),
    "/api/timeline": read("Calls, errors and changes over time", json("Timeline"), [
      query("from", TIME, "An hour before the end by default."),
      to,
      query("steps", integer(), "How many steps to divide the time into."),
    ]),
    "/api/status": read("Counts, and the state of the layout and of history", json("Status")),
    "/api/stream": {
      get: {
        summary: "The page's WebSocket. Its messages may change between versions",
        responses: { 101: reply("Connected."), ...failures([...READ_FAILURES, 426]) },
      },
    },
    "/healthz": open("Liveness", { "text/plain": string() }),
    "/": open("The page", { "text/html": string() }, [
      query("embed", string(), "If present, the page shows the bare map."),
    ]),
  };
}

function integrationPaths(at: Part): Record<string, Part> {
  const window = [
    query("endTs", number(), "The end of the window in epoch milliseconds. Now by default."),
    query("lookback", number(), "Its length in milliseconds. A day by default."),
  ];
  return {
    "/metrics": read("Prometheus text", { "text/plain": string() }, [
      query("edges", choice(EDGE_SERIES_CHOICES), "Which series each edge gets. all by default."),
    ]),
    "/api/dependencies": read("Jaeger's dependency links", json("JaegerDependencies"), [
      ...window,
      query("service", string(), "Keeps the links that start or end at this name."),
    ]),
    "/api/v2/dependencies": read("Zipkin's dependency links", json("ZipkinDependencies"), window),
    "/api/grafana/frames": read("Grafana's node graph frames", json("GrafanaFrames"), [at]),
    "/api/grafana/nodes": read("The nodes frame, as rows", json("GrafanaRows"), [at]),
    "/api/grafana/edges": read("The edges frame, as rows", json("GrafanaRows"), [at]),
    "/api/openapi.json": read("This description", { [JSON_TYPE]: { type: "object" } }),
  };
}

export function openApiDocument(): Part {
  const at = query("at", TIME, "A moment in the past. Now by default.");
  return {
    openapi: "3.1.0",
    info: {
      title: "Spanscape",
      version: VERSION,
      description: "A live map of a distributed system, from its OpenTelemetry spans. Bodies " +
        "may be compressed with gzip, deflate or zstd. Replies may gain fields.",
      license: { name: "MIT", identifier: "MIT" },
    },
    // Relative to this document, so that it holds under any path prefix.
    servers: [{ url: ".." }],
    security: [{}, { token: [] }],
    paths: { ...receivingPaths(), ...readingPaths(at), ...integrationPaths(at) },
    components: {
      schemas: schemas(),
      securitySchemes: {
        token: { type: "http", scheme: "bearer", description: "Needed where --token is set." },
      },
    },
  };
}
