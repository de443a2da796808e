// The routes through which other tools read the map.
import { type Context, Hono } from "hono";
import { setImmediate } from "node:timers/promises";
import { InputError } from "../../ingest/input-error.ts";
import type { ServiceMap } from "../../topology/map.ts";
import { HistoryOffError } from "../past.ts";
import type { Pipeline } from "../pipeline.ts";
import { optionalChoice, optionalTime } from "../routes/query.ts";
import { jaegerDependencies, zipkinDependencies } from "./dependencies.ts";
import { edgesFrame, nodesFrame, rowsOf } from "./grafana.ts";
import { EDGE_SERIES_CHOICES, openApiDocument } from "./openapi/document.ts";
import { BOUNDS_MS, edgeSeries, healthSeries, type HistogramOf } from "./prometheus.ts";

const DEFAULT_LOOKBACK_MS = 24 * 3_600_000;
const CHUNK_CHARACTERS = 256 * 1024;

function optionalMilliseconds(c: Context, name: string): number | undefined {
  const text = c.req.query(name);
  if (!text) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InputError(`"${name}" must be a number of milliseconds, not ${JSON.stringify(text)}`);
}

/** The calls in the window that Jaeger's and Zipkin's parameters name. */
async function mapOfWindow(c: Context, parts: Pipeline): Promise<ServiceMap> {
  const toMs = optionalMilliseconds(c, "endTs") ?? parts.now();
  const fromMs = toMs - (optionalMilliseconds(c, "lookback") ?? DEFAULT_LOOKBACK_MS);
  try {
    return await parts.past.mapBetween(fromMs, toMs);
  } catch (error) {
    if (error instanceof HistoryOffError) return parts.map();
    throw error;
  }
}

function mapOfMoment(c: Context, parts: Pipeline): ServiceMap | Promise<ServiceMap> {
  const atMs = optionalTime(c, "at");
  return atMs === undefined ? parts.map() : parts.mapAt(atMs);
}

/** Gives way between chunks, so that a large scrape holds up neither senders nor viewers. */
async function* chunksOf(sections: Iterable<string>[]): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const encoder = new TextEncoder();
  let chunk = "";
  for (const section of sections) {
    for (const piece of section) {
      chunk += piece;
      if (chunk.length < CHUNK_CHARACTERS) continue;
      yield encoder.encode(chunk);
      chunk = "";
      await setImmediate();
    }
  }
  yield encoder.encode(chunk);
}

function scrape(c: Context, parts: Pipeline): Response {
  const edges = optionalChoice(c, "edges", EDGE_SERIES_CHOICES) ?? "all";
  const histogramOf: HistogramOf = ({ source, target }) =>
    parts.topology.edgeHistogram(source, target, BOUNDS_MS);
  const sections = [healthSeries(parts.status())];
  if (edges !== "none") {
    sections.push(edgeSeries(parts.topology.map(), edges === "all" ? histogramOf : undefined));
  }
  const text = ReadableStream.from(chunksOf(sections));
  const headers = {
    "content-type": "text/plain; version=0.0.4; charset=utf-8",
    vary: "accept-encoding",
  };
  if (!/\bgzip\b/.test(c.req.header("accept-encoding") ?? "")) return c.body(text, 200, headers);
  const gzipped = text.pipeThrough(new CompressionStream("gzip"));
  return c.body(gzipped, 200, { ...headers, "content-encoding": "gzip" });
}

export function integrationRoutes(parts: Pipeline): Hono {
  return new Hono()
    .get("/metrics", (c) => scrape(c, parts))
    .get(
      "/api/dependencies",
      async (c) => c.json(jaegerDependencies(await mapOfWindow(c, parts), c.req.query("service"))),
    )
    .get(
      "/api/v2/dependencies",
      async (c) => c.json(zipkinDependencies(await mapOfWindow(c, parts))),
    )
    .get("/api/grafana/frames", async (c) => {
      const map = await mapOfMoment(c, parts);
      return c.json({ frames: [nodesFrame(map), edgesFrame(map)] });
    })
    .get("/api/grafana/nodes", async (c) => c.json(rowsOf(nodesFrame(await mapOfMoment(c, parts)))))
    .get("/api/grafana/edges", async (c) => c.json(rowsOf(edgesFrame(await mapOfMoment(c, parts)))))
    .get("/api/openapi.json", (c) => c.json(openApiDocument()));
}
