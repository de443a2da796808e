// The routes that read the map, now or in the past.
import { type Context, Hono } from "hono";
import { InputError } from "../../ingest/input-error.ts";
import { contentTypeOf, formatMap, FORMATS } from "../../topology/formats/mod.ts";
import type { Detail } from "../../topology/map.ts";
import { failure } from "../failure.ts";
import type { Pipeline } from "../pipeline.ts";
import {
  optionalChoice,
  optionalCount,
  optionalTime,
  requiredText,
  requiredTime,
} from "./query.ts";

const HOUR_MS = 3_600_000;
const TIMELINE_STEPS = { usual: 240, most: 2000 };

function checkOrder(fromMs: number, toMs: number): void {
  if (fromMs > toMs) throw new InputError('"from" must not be later than "to"');
}

async function findDetail(c: Context, pipeline: Pipeline): Promise<Detail | undefined> {
  const id = c.req.query("id");
  if (id === undefined && c.req.query("source") === undefined) {
    throw new InputError('Give "id" for a node, or "source" and "target" for an edge');
  }
  const selection = id === undefined
    ? { source: requiredText(c, "source"), target: requiredText(c, "target") }
    : { id };
  const atMs = optionalTime(c, "at");
  if (atMs !== undefined) return await pipeline.past.detailAt(atMs, selection);
  return selection.id === undefined
    ? pipeline.topology.edgeDetail(selection.source, selection.target, pipeline.now())
    : pipeline.topology.nodeDetail(selection.id, pipeline.now());
}

export function readingRoutes(pipeline: Pipeline): Hono {
  return new Hono()
    .get("/api/status", (c) => c.json(pipeline.status()))
    .get("/api/graph", async (c) => {
      const format = optionalChoice(c, "format", FORMATS) ?? "json";
      const atMs = optionalTime(c, "at");
      const map = atMs === undefined ? pipeline.map() : await pipeline.mapAt(atMs);
      if (format === "json") return c.json(map);
      return c.body(formatMap(map, format), 200, { "content-type": contentTypeOf(format) });
    })
    .get("/api/detail", async (c) => {
      const detail = await findDetail(c, pipeline);
      // The page races with expiry, and a browser logs every 404 as an error.
      if (detail || c.req.query("missing") === "null") return c.json(detail ?? null);
      return failure(c, 404, "No such node or edge is on the map.");
    })
    .get("/api/diff", async (c) => {
      const fromMs = requiredTime(c, "from");
      const toMs = optionalTime(c, "to") ?? pipeline.now();
      checkOrder(fromMs, toMs);
      return c.json(await pipeline.past.diff(fromMs, toMs));
    })
    .get("/api/timeline", async (c) => {
      const toMs = optionalTime(c, "to") ?? pipeline.now();
      const fromMs = optionalTime(c, "from") ?? toMs - HOUR_MS;
      checkOrder(fromMs, toMs);
      const steps = optionalCount(c, "steps", TIMELINE_STEPS.most) ?? TIMELINE_STEPS.usual;
      return c.json(await pipeline.past.timeline(fromMs, toMs, steps));
    });
}
