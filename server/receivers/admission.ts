import { SlowSenderError } from "../../ingest/transport/body.ts";
import { Refusal } from "./refusal.ts";

/** When there is no room, an upload that has taken this long makes way for a new request. */
const STALLED_MS = 2000;

/** A request's share of the limits. */
export interface Ticket {
  readonly startMs: number;
  bytes: number;
  /** Ends the upload. Unset once the body has arrived. */
  evict: ((error: Error) => void) | undefined;
}

/** Bounds the requests in flight and the bytes that they hold. */
export class Admission {
  readonly #tickets: Set<Ticket> = new Set();
  #bytes = 0;

  constructor(private readonly maxRequests: number, private readonly maxBytes: number) {}

  admit(evict: (error: Error) => void, nowMs: number): Ticket {
    if (this.#tickets.size >= this.maxRequests && !this.#evictStalled(nowMs)) {
      throw new Refusal(
        "too-many-requests",
        `${this.maxRequests} requests are in flight already: try again shortly`,
      );
    }
    const ticket = { startMs: nowMs, bytes: 0, evict };
    this.#tickets.add(ticket);
    return ticket;
  }

  hold(ticket: Ticket, bytes: number, nowMs: number): void {
    while (this.#bytes + bytes > this.maxBytes) {
      if (!this.#evictStalled(nowMs, ticket)) {
        throw new Refusal("overloaded", "Too much data is in flight already: try again shortly");
      }
    }
    if (!this.#tickets.has(ticket)) return;
    ticket.bytes += bytes;
    this.#bytes += bytes;
  }

  release(ticket: Ticket): void {
    if (this.#tickets.delete(ticket)) this.#bytes -= ticket.bytes;
  }

  /** Without this, a few stalled connections could lock out every healthy sender. */
  #evictStalled(nowMs: number, spared?: Ticket): boolean {
    for (const ticket of this.#tickets) {
      if (nowMs - ticket.startMs < STALLED_MS) break;
      if (!ticket.evict || ticket === spared) continue;
      this.release(ticket);
      ticket.evict(new SlowSenderError(nowMs - ticket.startMs));
      return true;
    }
    return false;
  }
}
