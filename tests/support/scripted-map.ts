// The real page under its real security policy, fed by a script in place of the pipeline. Drawing
// is tested with it because a test can then say exactly where each node is and what each edge carries.
import { Hono } from "hono";
import { Sites } from "../../server/access/sites.ts";
import { pageRoutes } from "../../server/routes/page.ts";
import { FigureTable, positionsMessage } from "../../server/stream/binary.ts";
import {
  type PageMessage,
  type ServerMessage,
  type Settings,
  STREAM_PROTOCOL,
  type StreamEdge,
  type StreamNode,
} from "../../server/stream/protocol.ts";
import type { MapEdge } from "../../topology/map.ts";

type Message = ServerMessage | ArrayBuffer;

export interface ScriptedMap {
  nodes: (Partial<StreamNode> & { id: string; at: number[] })[];
  edges?: (
    & Partial<MapEdge>
    & Pick<MapEdge, "source" | "target">
    & Pick<StreamEdge, "sinceMs" | "change">
  )[];
  levels?: { parents: number[][]; matched: number[][] };
}

export function messagesFor({ nodes, edges = [], levels }: ScriptedMap): Message[] {
  const slots = new Map(nodes.map(({ id }, slot) => [id, slot]));
  const figures = new FigureTable();
  edges.forEach((edge, slot) => figures.set(slot, { calls: 100, inferred: 0, errors: 0, ...edge }));
  return [
    {
      type: "graph",
      whole: true,
      removedNodes: [],
      removedEdges: [],
      nodes: nodes.map(({ at: _, ...node }, slot) => ({
        slot,
        name: node.id,
        kind: "service",
        ...node,
      })),
      edges: edges.map(({ source, target, sinceMs, change }, slot) => (
        { slot, source: slots.get(source)!, target: slots.get(target)!, sinceMs, change }
      )),
    },
    positionsMessage(Float32Array.from(nodes.flatMap(({ at }) => at)), true),
    figures.message,
    ...levels ? [{ type: "levels" as const, ...levels }] : [],
  ];
}

export function startScriptedMap(map: ScriptedMap, settings: Partial<Settings> = {}) {
  const sockets = new Set<WebSocket>();
  const received: PageMessage[] = [];
  let unacknowledged = 0;
  let onAcknowledged = () => {};
  const send = (socket: WebSocket, message: Message) => {
    if (message instanceof ArrayBuffer) unacknowledged++;
    socket.send(message instanceof ArrayBuffer ? message : JSON.stringify(message));
  };

  const app = new Hono()
    .get("/api/stream", (c) => {
      const { socket, response } = Deno.upgradeWebSocket(c.req.raw, { protocol: STREAM_PROTOCOL });
      socket.onopen = () => {
        sockets.add(socket);
        const all: Settings = { dims: 2, canWrite: true, needsToken: false, ...settings };
        send(socket, { type: "hello", settings: all, nowMs: Date.now() });
        for (const message of messagesFor(map)) send(socket, message);
      };
      socket.onclose = () => sockets.delete(socket);
      socket.onmessage = ({ data }) => {
        received.push(JSON.parse(data));
        if (received.at(-1)!.type === "ack" && --unacknowledged === 0) onAcknowledged();
      };
      return response;
    })
    .get("/api/timeline", (c) => {
      const nowMs = Date.now();
      return c.json({
        earliestMs: nowMs,
        startMs: nowMs,
        stepMs: 1000,
        rate: [],
        errors: [],
        marks: [],
        gaps: [],
      });
    })
    .route("/", pageRoutes(new URL("../../dist/page/", import.meta.url), new Sites(undefined)));
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, app.fetch);

  const broadcast = (message: Message) => sockets.forEach((socket) => send(socket, message));
  const hangUp = () => sockets.forEach((socket) => socket.close());
  return {
    url: `http://127.0.0.1:${server.addr.port}`,
    received,
    /** Resolves once every binary message so far, these included, is acknowledged. */
    sendAndAwaitAck(...messages: Message[]) {
      messages.forEach(broadcast);
      return new Promise<void>((resolve) => onAcknowledged = resolve);
    },
    send: broadcast,
    show(next: ScriptedMap) {
      map = next;
      messagesFor(map).forEach(broadcast);
    },
    /** Drops the viewers, who find `next` when they come back. */
    hangUp(next = map) {
      map = next;
      hangUp();
    },
    async [Symbol.asyncDispose]() {
      hangUp();
      await server.shutdown();
    },
  };
}
