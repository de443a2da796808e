import { InputError } from "../../ingest/input-error.ts";
import type { Pipeline } from "../pipeline.ts";
import type { ServerMessage, Settings } from "./protocol.ts";
import { Replay } from "./replay.ts";
import { Viewer } from "./viewer.ts";

const OPEN_LIMIT_MS = 10_000;
const NEVER_OPENED =
  "The page's WebSocket did not open. Deno cannot upgrade a copy of a request: " +
  "mount Spanscape with host.route(path, app), which passes the request itself.";

/** An open page or event stream. */
interface Member {
  notify?(message: ServerMessage): void;
  close(): void;
}

/** Everyone who is watching, within the limits on viewers and replays. */
export class Audience {
  readonly #pipeline: Pipeline;
  readonly #members: Set<Member> = new Set();
  /** A replay counts until its worker has stopped. */
  readonly #replays: Map<Replay, Promise<void> | undefined> = new Map();
  #caption: ServerMessage | undefined;

  constructor(pipeline: Pipeline) {
    this.#pipeline = pipeline;
  }

  get size(): number {
    return this.#members.size;
  }

  get isFull(): boolean {
    return this.size >= this.#pipeline.limits.maxViewers;
  }

  /** Returns the function that takes the member out again. */
  join(member: Member): () => void {
    this.#members.add(member);
    return () => this.#members.delete(member);
  }

  admitPage(socket: WebSocket, settings: Settings): void {
    const viewer = new Viewer(socket, settings, this.#pipeline, this);
    if (this.#caption) viewer.notify(this.#caption);
    const leave = this.join(viewer);
    const dismiss = (): void => {
      clearTimeout(openTimer);
      leave();
      viewer.close();
    };
    const openTimer = setTimeout(() => {
      this.#pipeline.log("warn", NEVER_OPENED);
      dismiss();
    }, OPEN_LIMIT_MS);
    Deno.unrefTimer(openTimer);
    socket.onopen = () => clearTimeout(openTimer);
    socket.onclose = socket.onerror = dismiss;
  }

  notify(message: ServerMessage): void {
    if (message.type === "caption") this.#caption = message;
    for (const member of this.#members) member.notify?.(message);
  }

  startReplay(): Replay {
    const { limits, refusals, createLayout, live } = this.#pipeline;
    if (this.#replays.size >= limits.maxReplays) {
      const why = `${limits.maxReplays} viewers are replaying already, the most that ` +
        "--max-replays allows.";
      refusals.add("too-many-viewers", why);
      throw new InputError(why);
    }
    const replay = new Replay(createLayout, live.stage);
    this.#replays.set(replay, undefined);
    return replay;
  }

  endReplay(replay: Replay): void {
    this.#replays.set(replay, replay.close().finally(() => this.#replays.delete(replay)));
  }

  async close(): Promise<void> {
    for (const member of this.#members) member.close();
    this.#members.clear();
    await Promise.all(this.#replays.values());
  }
}
