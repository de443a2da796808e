// The two streams: the page's WebSocket, and graph edits as server-sent events.
import { type Context, Hono } from "hono";
import type { GraphEvent } from "../../topology/map.ts";
import type { Guarded } from "../access/guard.ts";
import { failure } from "../failure.ts";
import type { Pipeline } from "../pipeline.ts";
import { STREAM_PROTOCOL } from "../stream/protocol.ts";

/** Keeps proxies from closing a quiet stream. */
const HEARTBEAT_MS = 15_000;
/** Room for the largest map at once. A reader further behind than this is told so and cut off. */
const LARGEST_BACKLOG_BYTES = 32 * 2 ** 20;

const encoder = new TextEncoder();

function frame(event: GraphEvent): string {
  const bare = "id" in event
    ? { op: event.op, id: event.id }
    : { op: event.op, source: event.source, target: event.target };
  return `data: ${JSON.stringify(bare)}\n\n`;
}

function currentGraph({ topology }: Pipeline): string {
  const { nodes, edges } = topology.map();
  return nodes.map(({ id }) => frame({ op: "addNode", id })).join("") +
    edges.map(({ source, target }) => frame({ op: "addEdge", source, target })).join("");
}

function eventStream(pipeline: Pipeline, opening: string): ReadableStream<Uint8Array> {
  let stop: () => void;
  return new ReadableStream<Uint8Array>({
    start(controller): void {
      let unsent = "";
      let isOpen = true;
      const close = (): void => {
        stop();
        controller.close();
      };
      const flush = (): void => {
        if (!isOpen) return;
        const isBehind = controller.desiredSize! <= 0;
        controller.enqueue(encoder.encode(isBehind ? "event: overflow\ndata: {}\n\n" : unsent));
        unsent = "";
        if (!isBehind) return;
        pipeline.refusals.add(
          "slow-viewer",
          "A reader of /api/events fell behind and was cut off.",
        );
        close();
      };
      const write = (text: string): void => {
        if (unsent === "") queueMicrotask(flush);
        unsent += text;
      };
      const heartbeat = setInterval(() => write(":\n\n"), HEARTBEAT_MS);
      const leave = pipeline.audience.join({ close });
      const unsubscribe = pipeline.topology.subscribe((event) => {
        if (event.op !== "updateNode") write(frame(event));
      });
      stop = () => {
        isOpen = false;
        clearInterval(heartbeat);
        unsubscribe();
        leave();
      };
      write(opening);
    },
    cancel: () => stop(),
  }, new ByteLengthQueuingStrategy({ highWaterMark: LARGEST_BACKLOG_BYTES }));
}

export function streamRoutes(pipeline: Pipeline): Hono<Guarded> {
  const refuseViewer = (c: Context): Response => {
    const why = `${pipeline.limits.maxViewers} viewers are connected already, the most that ` +
      "--max-viewers allows.";
    pipeline.refusals.add("too-many-viewers", why);
    const response = failure(c, 503, why);
    response.headers.set("retry-after", "10");
    return response;
  };
  return new Hono<Guarded>()
    .get("/api/events", (c) => {
      if (pipeline.audience.isFull) return refuseViewer(c);
      const headers = {
        "content-type": "text/event-stream",
        "cache-control": "no-store, no-transform",
        "x-accel-buffering": "no",
      };
      // Hono drops the body of a HEAD reply without cancelling it.
      if (c.req.method === "HEAD") return c.body(null, 200, headers);
      const opening = c.req.query("snapshot") === undefined ? "" : currentGraph(pipeline);
      return c.body(eventStream(pipeline, `:\n\n${opening}`), 200, headers);
    })
    .get("/api/stream", (c) => {
      if (c.req.header("upgrade")?.toLowerCase() !== "websocket") {
        return failure(c, 426, "This route is a WebSocket. For plain HTTP, read /api/events.");
      }
      if (pipeline.audience.isFull) return refuseViewer(c);
      const offered = c.req.header("sec-websocket-protocol")?.split(",").map((name) => name.trim());
      const protocol = offered?.includes(STREAM_PROTOCOL) ? STREAM_PROTOCOL : undefined;
      let upgrade: Deno.WebSocketUpgrade;
      try {
        upgrade = Deno.upgradeWebSocket(c.req.raw, { protocol });
      } catch (error) {
        return failure(c, 400, (error as Error).message);
      }
      const canWrite = c.get("spanscapePermission") === "write";
      pipeline.audience.admitPage(upgrade.socket, { ...pipeline.settings, canWrite });
      return upgrade.response;
    });
}
