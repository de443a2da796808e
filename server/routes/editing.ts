// The routes that change the map by hand: graph edits, trace files and pins.
import { Hono } from "hono";
import type { Ingest } from "../../ingest/ingest.ts";
import { jsonRecords } from "../../ingest/json-records.ts";
import { parseGraphEvents } from "../../topology/graph-events.ts";
import { failure } from "../failure.ts";
import type { Pipeline } from "../pipeline.ts";
import { withBody } from "../receivers/http.ts";
import { parseId, parsePosition } from "../stream/page-message.ts";
import { requiredText } from "./query.ts";

const NO_SUCH_NODE = "No such node is on the map.";
const SLICE_BYTES = 256 * 1024;

/** Hands out the bytes a slice at a time, and lets other work run in between. */
function unhurried(bytes: Uint8Array): ReadableStream<Uint8Array> {
  return ReadableStream.from((async function* (): AsyncGenerator<Uint8Array> {
    for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
      if (start > 0) await new Promise((resolve) => setTimeout(resolve));
      yield bytes.subarray(start, start + SLICE_BYTES);
    }
  })());
}

async function loadUpload(pipeline: Pipeline, name: string, bytes: Uint8Array): Promise<number> {
  const { readTelemetry } = await import("../../ingest/files/read-file.ts");
  const read = (ingest: Ingest, nowMs: number): Promise<void> =>
    readTelemetry(name, unhurried(bytes), ingest, {
      nowMs,
      maxBytes: pipeline.limits.maxBodyBytes,
    });
  // A file may be broken halfway, and then none of it must count.
  await pipeline.files.rehearse(read);
  return await pipeline.files.load(read);
}

export function editingRoutes(pipeline: Pipeline): Hono {
  const { intake, live, topology } = pipeline;
  return new Hono()
    .post("/api/events", (c) =>
      withBody(intake, c, (bytes) => {
        const events = parseGraphEvents(jsonRecords(bytes));
        topology.edit(events, pipeline.now());
        return c.json({ accepted: events.length });
      }))
    .post("/api/files", (c) =>
      withBody(intake, c, async (bytes) => {
        const name = c.req.query("name") || "the file";
        return c.json({ spans: await loadUpload(pipeline, name, bytes) });
      }))
    .post("/api/pins", (c) =>
      withBody(intake, c, (bytes) => {
        const pins = jsonRecords(bytes).map(({ value }) => {
          const record = (value ?? {}) as Record<string, unknown>;
          const id = parseId(record.id);
          return { id, position: parsePosition(id, record.position, pipeline.settings.dims) };
        });
        if (!pins.every(({ id }) => topology.node(id))) return failure(c, 404, NO_SUCH_NODE);
        for (const { id, position } of pins) live.pin(id, position);
        return c.json({ accepted: pins.length });
      }))
    .delete(
      "/api/pins",
      (c) => live.unpin(requiredText(c, "id")) ? c.body(null, 204) : failure(c, 404, NO_SUCH_NODE),
    );
}
