import { InputError } from "../../ingest/input-error.ts";
import { logFault } from "../log.ts";
import { HistoryOffError } from "../past.ts";
import type { Pipeline } from "../pipeline.ts";
import type { Audience } from "./audience.ts";
import { Feed } from "./feed.ts";
import { parsePageMessage } from "./page-message.ts";
import type { Moment, PageMessage, ServerMessage, Settings } from "./protocol.ts";
import { pictureOf, type Replay } from "./replay.ts";

/** One open page: what it is sent, and what it asks for. */
export class Viewer {
  readonly #socket: WebSocket;
  readonly #settings: Settings;
  readonly #pipeline: Pipeline;
  readonly #audience: Audience;
  readonly #feed: Feed;
  #replay: Replay | undefined;
  /** The latest moment asked for. Those overtaken while history was being read are skipped. */
  #wanted: Moment | undefined;
  #isTravelling: boolean = false;
  #hasLeft: boolean = false;

  constructor(socket: WebSocket, settings: Settings, pipeline: Pipeline, audience: Audience) {
    this.#socket = socket;
    this.#settings = settings;
    this.#pipeline = pipeline;
    this.#audience = audience;
    this.#feed = new Feed((data) => {
      if (socket.readyState === WebSocket.OPEN) socket.send(data);
    });
    socket.addEventListener("open", () => this.#greet());
    socket.onmessage = ({ data }) => this.#receive(data);
  }

  notify(message: ServerMessage): void {
    this.#feed.notify(message);
  }

  close(): void {
    this.#hasLeft = true;
    this.#feed.stop();
    this.#endReplay();
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.close(1000);
  }

  #greet(): void {
    if (this.#hasLeft) return this.#socket.close(1000);
    const nowMs = this.#pipeline.now();
    const hello: ServerMessage = { type: "hello", settings: this.#settings, nowMs };
    this.#socket.send(JSON.stringify(hello));
    // Ahead of the graph, since it decides which panels there are and so the size of the map.
    const status: ServerMessage = { type: "status", status: this.#pipeline.status(), nowMs };
    this.#socket.send(JSON.stringify(status));
    this.#watchLive();
  }

  #watchLive(): void {
    const { live } = this.#pipeline;
    if (!live.stage.isWatched) live.refreshFigures(true);
    this.#feed.watch(live.stage);
    this.#endReplay();
  }

  #endReplay(): void {
    if (this.#replay) this.#audience.endReplay(this.#replay);
    this.#replay = undefined;
  }

  #receive(data: unknown): void {
    if (this.#hasLeft) return;
    try {
      this.#obey(parsePageMessage(data, this.#settings.dims));
    } catch (error) {
      if (error instanceof InputError) this.#refuse("malformed", error.message);
      else logFault(this.#pipeline.log, "A viewer's request", error);
    }
  }

  #refuse(reason: string, why: string): void {
    this.#pipeline.refusals.add(reason, why);
    this.notify({ type: "refused", reason: why });
  }

  #obey(message: PageMessage): void {
    if (message.type === "ack") return this.#feed.acknowledge();
    if (message.type === "show") {
      this.#wanted = message.moment;
      if (!this.#isTravelling) this.#travel();
      return;
    }
    if (!this.#settings.canWrite) {
      return this.#refuse("read-only", "The read token cannot pin or release nodes.");
    }
    if (this.#replay) {
      return this.notify({ type: "refused", reason: "Return to live to pin or release nodes." });
    }
    const { live } = this.#pipeline;
    const exists = message.type === "pin"
      ? live.pin(message.id, message.position)
      : live.unpin(message.id);
    if (!exists) this.notify({ type: "refused", reason: "That node has left the map." });
  }

  async #travel(): Promise<void> {
    this.#isTravelling = true;
    for (let moment; (moment = this.#wanted) && !this.#hasLeft;) {
      this.#wanted = undefined;
      try {
        await this.#show(moment);
        this.notify({ type: "shown", moment });
      } catch (error) {
        if (this.#hasLeft) break;
        const isExpected = error instanceof HistoryOffError || error instanceof InputError;
        if (!isExpected) logFault(this.#pipeline.log, "A replay", error);
        this.notify({ type: "shown", moment, error: (error as Error).message });
      }
    }
    this.#isTravelling = false;
  }

  async #show(moment: Moment): Promise<void> {
    if (moment.atMs === undefined && moment.sinceMs === undefined) return this.#watchLive();
    const picture = await pictureOf(moment, this.#pipeline.past);
    if (this.#hasLeft) return;
    this.#replay ??= this.#audience.startReplay();
    this.#replay.show(picture);
    this.#feed.watch(this.#replay.stage);
  }
}
