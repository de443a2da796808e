import type { ServerMessage } from "./protocol.ts";
import type { Seat, Stage } from "./stage.ts";

/** Enough to keep 30 frames a second flowing over a round trip of 100 ms. */
const MOST_UNACKNOWLEDGED = 3;

/**
 * Sends one viewer the latest state of a stage, as fast as that viewer acknowledges it. Nothing
 * queues up: whatever is overtaken while the viewer is busy is skipped.
 */
export class Feed {
  readonly #send: (data: string | ArrayBuffer) => void;
  /** The latest message of each type that waits for its turn. */
  readonly #notices: Map<string, ServerMessage> = new Map();
  #unacknowledged: number = 0;
  #place: { stage: Stage; seat: Seat } | undefined;
  #sent: { graph?: true; levels?: string; positions?: ArrayBuffer; figures?: ArrayBuffer } = {};

  constructor(send: (data: string | ArrayBuffer) => void) {
    this.#send = send;
  }

  watch(stage: Stage): void {
    if (this.#place?.stage === stage) return;
    this.stop();
    this.#place = { stage, seat: stage.seat(() => this.#flush()) };
    this.#sent = {};
    this.#flush();
  }

  /** Sends the message after the graph's changes so far. */
  notify(message: ServerMessage): void {
    this.#notices.set(message.type, message);
    this.#flush();
  }

  acknowledge(): void {
    this.#unacknowledged = Math.max(0, this.#unacknowledged - 1);
    this.#flush();
  }

  stop(): void {
    this.#place?.stage.unseat(this.#place.seat);
    this.#place = undefined;
  }

  #flush(): void {
    if (!this.#place || this.#unacknowledged >= MOST_UNACKNOWLEDGED) return;
    const { stage, seat } = this.#place;
    const sent = this.#sent;
    const hasEdits = !sent.graph || !seat.nodes.isEmpty || !seat.edges.isEmpty;
    if (hasEdits) this.#send(JSON.stringify(stage.graphMessage(seat, !sent.graph)));
    sent.graph = true;
    if (stage.levelsMessage !== sent.levels) this.#send(sent.levels = stage.levelsMessage!);
    if (stage.figuresMessage !== sent.figures) this.#sendPaced(sent.figures = stage.figuresMessage);
    if (stage.positionsMessage !== sent.positions) {
      this.#sendPaced(sent.positions = stage.positionsMessage);
    }
    for (const notice of this.#notices.values()) this.#send(JSON.stringify(notice));
    this.#notices.clear();
  }

  #sendPaced(message: ArrayBuffer): void {
    this.#unacknowledged++;
    this.#send(message);
  }
}
