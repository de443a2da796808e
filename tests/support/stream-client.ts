import {
  FIGURE,
  FIGURE_COUNT,
  HEADER_WORDS,
  POSITIONS_TAG,
  STREAM_PROTOCOL,
  TOKEN_PROTOCOL_PREFIX,
} from "../../server/stream/protocol.ts";
import { assert } from "../assert.ts";
import { eventually } from "./eventually.ts";

/** A viewer without a browser. It holds the server to the protocol: no edge without its ends. */
export async function openStream(url, { token = undefined, acknowledges = true } = {}) {
  const protocols = [STREAM_PROTOCOL];
  if (token) {
    const options = { alphabet: "base64url", omitPadding: true };
    protocols.push(TOKEN_PROTOCOL_PREFIX + new TextEncoder().encode(token).toBase64(options));
  }
  const socket = new WebSocket(`${url.replace(/^http/, "ws")}/api/stream`, protocols);
  socket.binaryType = "arraybuffer";
  const closed = new Promise((resolve) => socket.onclose = resolve);
  const nodes = new Map();
  const edges = new Map();
  const breaches = [];
  let positions = new Float32Array(0);
  let figures = new Float32Array(0);
  let unacknowledged = 0;

  const nodeOf = (id) => [...nodes.values()].find((node) => node.id === id);
  const nameOf = ({ source, target }) => `${nodes.get(source).id}>${nodes.get(target).id}`;
  const edgeOf = (name) => [...edges.values()].find((edge) => nameOf(edge) === name);
  const viewer = {
    socket,
    closed,
    /** The latest message of each type. */
    latest: {},
    binaryMessages: 0,
    node: nodeOf,
    edge: edgeOf,
    nodeIds: () => [...nodes.values()].map(({ id }) => id).sort(),
    edgeNames() {
      assert(breaches.length === 0, breaches[0]);
      return [...edges.values()].map(nameOf).sort();
    },
    position(id) {
      const { dims } = viewer.latest.hello.settings;
      return [...positions.subarray(nodeOf(id).slot * dims, (nodeOf(id).slot + 1) * dims)];
    },
    figure: (name, figure) => figures[edgeOf(name).slot * FIGURE_COUNT + FIGURE[figure]],
    send: (message) => socket.send(JSON.stringify(message)),
    startAcknowledging() {
      acknowledges = true;
      for (; unacknowledged > 0; unacknowledged--) viewer.send({ type: "ack" });
    },
    async [Symbol.asyncDispose]() {
      socket.close();
      await closed;
    },
  };

  function applyGraph(message) {
    if (message.whole) { for (const table of [nodes, edges]) table.clear(); }
    for (const slot of message.removedEdges) if (!edges.delete(slot)) breaches.push("no such edge");
    for (const slot of message.removedNodes) if (!nodes.delete(slot)) breaches.push("no such node");
    const checkEnds = ({ source, target }) => {
      if (!nodes.has(source) || !nodes.has(target)) breaches.push("an edge lacks an end");
    };
    edges.forEach(checkEnds);
    for (const node of message.nodes) nodes.set(node.slot, node);
    for (const edge of message.edges) edges.set(edge.slot, edge);
    message.edges.forEach(checkEnds);
  }

  socket.onmessage = ({ data }) => {
    if (typeof data === "string") {
      const message = JSON.parse(data);
      viewer.latest[message.type] = message;
      if (message.type === "graph") applyGraph(message);
      return;
    }
    const floats = new Float32Array(data, HEADER_WORDS * 4);
    if (new Uint32Array(data)[0] === POSITIONS_TAG) positions = floats;
    else figures = floats;
    viewer.binaryMessages++;
    unacknowledged++;
    if (acknowledges && socket.readyState === WebSocket.OPEN) viewer.startAcknowledging();
  };
  await new Promise((resolve, reject) => {
    socket.onopen = resolve;
    socket.onerror = (event) => reject(new Error(event.message));
  });
  await eventually(() => assert(viewer.latest.graph && viewer.latest.status));
  return viewer;
}
