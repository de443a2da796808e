// The WebSocket to the server: reconnects by itself, and paces the server by acknowledgements.
import { batch, signal } from "@preact/signals";
import {
  type PageMessage,
  POSITIONS_TAG,
  type ServerMessage,
  STREAM_PROTOCOL,
  TOKEN_PROTOCOL_PREFIX,
} from "../../server/stream/protocol.ts";

export type ConnectionState = "connecting" | "open" | "reconnecting" | "unauthorized";

export interface StreamListener {
  onMessage(message: ServerMessage): void;
  onBinary(buffer: ArrayBuffer): void;
}

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 5000;
/** A hidden tab still wants figures now and then, since its title tells what is failing. */
const HIDDEN_ACK_MS = 10_000;

export class Connection {
  readonly state = signal<ConnectionState>("connecting");
  #socket: WebSocket | undefined;
  #token: string | undefined;
  #retryMs = FIRST_RETRY_MS;
  #retryTimer: ReturnType<typeof setTimeout> | undefined;
  #attempt = 0;
  #owedAcks = 0;
  /** A whole graph, and what has come since. */
  #held: (ServerMessage | ArrayBuffer)[] = [];

  constructor(readonly baseUrl: string, readonly listener: StreamListener) {}

  /** Connects, or starts again with another token. */
  open(token: string | undefined): void {
    this.#token = token;
    this.#retryMs = FIRST_RETRY_MS;
    this.state.value = "connecting";
    this.#dial();
  }

  close(): void {
    this.#attempt++;
    clearTimeout(this.#retryTimer);
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = undefined;
  }

  /** False when there is no connection to send it on. */
  send(message: PageMessage): boolean {
    if (this.#socket?.readyState !== WebSocket.OPEN) return false;
    this.#socket.send(JSON.stringify(message));
    return true;
  }

  /** `fetch` for a path beside the page, with the token. A 401 makes the state `unauthorized`. */
  async fetch(path: string, init: RequestInit = {}): Promise<Response> {
    const token = this.#token;
    const headers = new Headers(init.headers);
    if (token) headers.set("authorization", `Bearer ${utf8Bytes(token)}`);
    const response = await fetch(new URL(path, this.baseUrl), { ...init, headers });
    if (response.status === 401 && token === this.#token) this.state.value = "unauthorized";
    return response;
  }

  #dial(): void {
    this.close();
    const url = new URL("api/stream", this.baseUrl);
    url.protocol = url.protocol === "https:" ? "wss:" : "ws:";
    const protocols = [STREAM_PROTOCOL];
    if (this.#token) protocols.push(TOKEN_PROTOCOL_PREFIX + base64Url(this.#token));
    const socket = this.#socket = new WebSocket(url, protocols);
    socket.binaryType = "arraybuffer";
    this.#owedAcks = 0;
    this.#held = [];
    socket.onmessage = ({ data }) => this.#receive(data);
    socket.onclose = () => void this.#recover();
  }

  #receive(data: string | ArrayBuffer): void {
    if (typeof data !== "string") {
      this.#acknowledgeOnNextFrame();
      return this.#deliver(data);
    }
    const message: ServerMessage = JSON.parse(data);
    if (message.type === "hello") {
      this.#retryMs = FIRST_RETRY_MS;
      this.state.value = "open";
    }
    this.#deliver(message);
  }

  /**
   * A whole graph is followed at once by its levels, figures and positions. Taken in as one change,
   * they make the panels and the scene go through the graph only once.
   */
  #deliver(message: ServerMessage | ArrayBuffer): void {
    const isWaiting = message instanceof ArrayBuffer
      ? this.#held.length > 0 && new Uint32Array(message, 0, 1)[0] !== POSITIONS_TAG
      : this.#held.length > 0 || (message.type === "graph" && message.whole);
    this.#held.push(message);
    if (isWaiting) return;
    batch(() => {
      for (const held of this.#held.splice(0)) {
        if (held instanceof ArrayBuffer) this.listener.onBinary(held);
        else this.listener.onMessage(held);
      }
    });
  }

  /** A hidden tab gets no animation frames and a slow one few, so the server sends it as little. */
  #acknowledgeOnNextFrame(): void {
    if (this.#owedAcks++ > 0) return;
    const acknowledge = (): void => {
      cancelAnimationFrame(request);
      clearTimeout(timer);
      for (; this.#owedAcks > 0; this.#owedAcks--) this.send({ type: "ack" });
    };
    const request = requestAnimationFrame(acknowledge);
    const timer = setTimeout(acknowledge, HIDDEN_ACK_MS);
  }

  async #recover(): Promise<void> {
    const attempt = this.#attempt;
    if (this.state.peek() === "open") this.state.value = "reconnecting";
    else {
      // A browser does not tell why a WebSocket was refused, so ask over HTTP.
      const response = await this.fetch("api/status", {
        signal: AbortSignal.timeout(LAST_RETRY_MS),
      })
        .catch(() => undefined);
      await response?.body?.cancel();
      if (attempt !== this.#attempt || response?.status === 401) return;
      this.state.value = "reconnecting";
    }
    // The jitter keeps a wall of viewers from all returning at once.
    this.#retryTimer = setTimeout(() => this.#dial(), this.#retryMs * (0.75 + Math.random() / 2));
    this.#retryMs = Math.min(LAST_RETRY_MS, this.#retryMs * 1.6);
  }
}

/** One character a byte, as headers and `btoa` need. */
function utf8Bytes(text: string): string {
  return String.fromCharCode(...new TextEncoder().encode(text));
}

function base64Url(text: string): string {
  return btoa(utf8Bytes(text)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}
