import { joinBytes } from "../transport/bytes.ts";
import {
  checkedWindow,
  checkFrame,
  checkPriority,
  Code,
  DEFAULT_WINDOW,
  encodeFrame,
  Flag,
  type Frame,
  Http2Error,
  MAX_FRAME_BYTES,
  readSettings,
  Setting,
  Type,
  uint31At,
  uint32,
  withoutPadding,
} from "./frames.ts";
import {
  EMPTY_TABLE_UPDATE,
  encodeHeaders,
  HeaderDecoder,
  headersTooLong,
  MAX_HEADER_BYTES,
  requestHeaders,
} from "./headers.ts";
import type { FrameSocket } from "./socket.ts";

const MAX_STREAMS = 100;
const MAX_HEADER_FRAMES = 32;
const REMEMBERED_RESETS = 1024;
/** Data is taken as it comes and bounded by the handler, so windows need only keep links full. */
const RECEIVE_WINDOW = 4 * 2 ** 20;

export interface Reply {
  headers: Record<string, string>;
  body?: Uint8Array;
  trailers?: Record<string, string>;
}

/** One request. Replying before its end tells the client to stop sending. */
export interface Exchange {
  /** `bytes` is valid only during the call. */
  onData(bytes: Uint8Array): void;
  onEnd(): void;
  onCancel(): void;
  readonly reply: Promise<Reply>;
}

export interface Handler {
  open(headers: ReadonlyMap<string, string>): Exchange;
  onViolation(error: Http2Error): void;
}

interface Stream {
  readonly id: number;
  readonly exchange: Exchange;
  /** What `content-length` still promises, or NaN. */
  promisedBytes: number;
  uncreditedBytes: number;
  ended: boolean;
  sendWindow: number;
  /** What is left of a reply whose headers have gone. */
  unsent?: Reply;
}

/** The server's side of one HTTP/2 connection, for requests with one small reply. */
export class Http2Connection {
  readonly #streams: Map<number, Stream> = new Map();
  /** Streams that we ended early, whose frames may still be on their way. */
  readonly #resetIds: Set<number> = new Set();
  readonly #headerDecoder: HeaderDecoder = new HeaderDecoder();
  #headerBlock: { first: Frame; parts: Uint8Array[] } | undefined;
  #lastStreamId = 0;
  #uncreditedBytes = 0;
  #sendWindow: number = DEFAULT_WINDOW;
  #initialSendWindow: number = DEFAULT_WINDOW;
  #owesTableSize = false;
  #leaving = false;

  constructor(private readonly socket: FrameSocket, private readonly handler: Handler) {}

  /** Serves a socket whose preface has been read, until it ends. */
  async serve(onActivity: () => void): Promise<void> {
    this.#send(Type.settings, 0, 0, [
      ...[0, Setting.maxStreams, ...uint32(MAX_STREAMS)],
      ...[0, Setting.initialWindow, ...uint32(RECEIVE_WINDOW)],
      ...[0, Setting.maxHeaderListSize, ...uint32(MAX_HEADER_BYTES)],
    ]);
    this.#send(Type.windowUpdate, 0, 0, uint32(RECEIVE_WINDOW - DEFAULT_WINDOW));
    try {
      do {
        onActivity();
        for (let frame; (frame = this.socket.nextFrame());) this.#receive(frame);
      } while (await this.socket.fill());
    } catch (error) {
      if (!(error instanceof Http2Error)) throw error;
      this.handler.onViolation(error);
      this.#send(Type.goAway, 0, 0, [...uint32(this.#lastStreamId), ...uint32(error.code)]);
    } finally {
      for (const id of this.#streams.keys()) this.#cancel(id);
    }
  }

  /** Takes no new requests, and ends once those under way have their replies. */
  leave(): void {
    this.#leaving = true;
    this.#send(Type.goAway, 0, 0, [...uint32(this.#lastStreamId), ...uint32(Code.none)]);
    if (this.#streams.size === 0) this.socket.end();
  }

  #receive(frame: Frame): void {
    try {
      checkFrame(frame);
      const expectedId = this.#headerBlock?.first.streamId ?? 0;
      if (frame.type === Type.continuation ? frame.streamId !== expectedId : expectedId !== 0) {
        throw new Http2Error(Code.protocol, "a header block is out of order");
      }
      this.#dispatch(frame);
    } catch (error) {
      if (!(error instanceof Http2Error) || error.streamId === 0) throw error;
      this.handler.onViolation(error);
      this.#reset(error.streamId, error.code);
    }
  }

  #dispatch(frame: Frame): void {
    const { flags, streamId, payload } = frame;
    switch (frame.type) {
      case Type.data:
        return this.#onData(frame);
      case Type.headers:
      case Type.continuation:
        return this.#onHeaderFragment(frame);
      case Type.priority:
        return checkPriority(payload, streamId);
      case Type.reset:
        return this.#streamOf(frame) && this.#cancel(streamId);
      case Type.settings:
        return flags & Flag.ack ? undefined : this.#onSettings(payload);
      case Type.ping:
        return flags & Flag.ack ? undefined : this.#send(Type.ping, Flag.ack, 0, payload);
      case Type.windowUpdate:
        return this.#onWindowUpdate(frame);
    }
  }

  /** Undefined for a stream that has closed. */
  #streamOf({ streamId }: Frame): Stream | undefined {
    if (streamId > this.#lastStreamId || streamId % 2 === 0) {
      throw new Http2Error(Code.protocol, `stream ${streamId} was never opened`);
    }
    return this.#streams.get(streamId);
  }

  #onData(frame: Frame): void {
    const stream = this.#streamOf(frame);
    const data = withoutPadding(frame);
    this.#uncreditedBytes = this.#credit(0, this.#uncreditedBytes + frame.payload.length);
    if (this.#resetIds.has(frame.streamId)) return;
    if (!stream || stream.ended) {
      throw new Http2Error(Code.streamClosed, "data came on a closed stream", frame.streamId);
    }
    stream.promisedBytes -= data.length;
    stream.exchange.onData(data);
    if (frame.flags & Flag.endStream) return this.#onEnd(stream);
    stream.uncreditedBytes = this.#credit(stream.id, stream.uncreditedBytes + frame.payload.length);
  }

  /** Opens the window again once half of it is used, and returns what is still owed. */
  #credit(streamId: number, bytes: number): number {
    if (bytes < RECEIVE_WINDOW / 2) return bytes;
    this.#send(Type.windowUpdate, 0, streamId, uint32(bytes));
    return 0;
  }

  #onEnd(stream: Stream): void {
    if (stream.promisedBytes) {
      throw new Http2Error(Code.protocol, "the body differs from its content-length", stream.id);
    }
    stream.ended = true;
    stream.exchange.onEnd();
  }

  #onHeaderFragment(frame: Frame): void {
    let fragment = frame.type === Type.headers ? withoutPadding(frame) : frame.payload;
    if (frame.type === Type.headers && frame.flags & Flag.priority) {
      checkPriority(fragment, frame.streamId);
      fragment = fragment.subarray(5);
    }
    const { first, parts } = this.#headerBlock ??= { first: frame, parts: [] };
    if (parts.length === MAX_HEADER_FRAMES) throw headersTooLong();
    parts.push(frame.flags & Flag.endHeaders ? fragment : fragment.slice());
    if (!(frame.flags & Flag.endHeaders)) return;
    this.#headerBlock = undefined;
    this.#onHeaders(first, joinBytes(parts));
  }

  #onHeaders(first: Frame, block: Uint8Array): void {
    // Decoded even for a stream that is refused, since the table is shared by all of them.
    const fields = this.#headerDecoder.decode(block);
    const id = first.streamId;
    const ends = (first.flags & Flag.endStream) !== 0;
    if (id <= this.#lastStreamId || id % 2 === 0) {
      const stream = this.#streamOf(first);
      if (this.#resetIds.has(id)) return;
      if (!stream) throw new Http2Error(Code.streamClosed, `stream ${id} is used again`);
      if (stream.ended) throw new Http2Error(Code.streamClosed, "headers follow the end", id);
      if (!ends || fields.some(([name]) => name.startsWith(":"))) {
        throw new Http2Error(Code.protocol, "a second header block is not a trailer", id);
      }
      return this.#onEnd(stream);
    }
    this.#lastStreamId = id;
    if (this.#leaving || this.#streams.size >= MAX_STREAMS) {
      return this.#reset(id, Code.refusedStream);
    }
    const headers = requestHeaders(fields, id);
    const stream: Stream = {
      id,
      exchange: this.handler.open(headers),
      promisedBytes: Number(headers.get("content-length")),
      uncreditedBytes: 0,
      ended: false,
      sendWindow: this.#initialSendWindow,
    };
    this.#streams.set(id, stream);
    stream.exchange.reply.then((reply) => this.#reply(stream, reply));
    if (ends) this.#onEnd(stream);
  }

  #onSettings(payload: Uint8Array): void {
    for (const [id, value] of readSettings(payload)) {
      if (id === Setting.headerTableSize) this.#owesTableSize = true;
      if (id !== Setting.initialWindow) continue;
      for (const stream of this.#streams.values()) {
        stream.sendWindow = checkedWindow(stream.sendWindow + value - this.#initialSendWindow, 0);
      }
      this.#initialSendWindow = value;
    }
    this.#send(Type.settings, Flag.ack, 0);
    for (const stream of this.#streams.values()) this.#sendRest(stream);
  }

  #onWindowUpdate(frame: Frame): void {
    const { streamId } = frame;
    const stream = streamId === 0 ? undefined : this.#streamOf(frame);
    const step = uint31At(frame.payload, 0);
    if (step === 0) throw new Http2Error(Code.protocol, "a window grows by nothing", streamId);
    if (stream) stream.sendWindow = checkedWindow(stream.sendWindow + step, streamId);
    else if (streamId === 0) this.#sendWindow = checkedWindow(this.#sendWindow + step, 0);
    for (const waiting of this.#streams.values()) this.#sendRest(waiting);
  }

  #reply(stream: Stream, reply: Reply): void {
    if (!this.#streams.has(stream.id)) return;
    const isAll = !reply.body?.length && !reply.trailers;
    this.#sendHeaders(stream, reply.headers, isAll);
    if (isAll) return this.#finish(stream);
    stream.unsent = { ...reply };
    this.#sendRest(stream);
  }

  #sendRest(stream: Stream): void {
    const { unsent } = stream;
    if (!unsent) return;
    while (unsent.body?.length) {
      const size = Math.min(
        unsent.body.length,
        this.#sendWindow,
        stream.sendWindow,
        MAX_FRAME_BYTES,
      );
      if (size <= 0) return;
      const isLast = size === unsent.body.length && !unsent.trailers;
      this.#send(Type.data, isLast ? Flag.endStream : 0, stream.id, unsent.body.subarray(0, size));
      unsent.body = unsent.body.subarray(size);
      this.#sendWindow -= size;
      stream.sendWindow -= size;
    }
    if (unsent.trailers) this.#sendHeaders(stream, unsent.trailers, true);
    this.#finish(stream);
  }

  #sendHeaders({ id }: Stream, fields: Record<string, string>, ends: boolean): void {
    const block = encodeHeaders(fields);
    if (this.#owesTableSize) block.unshift(EMPTY_TABLE_UPDATE);
    this.#owesTableSize = false;
    this.#send(Type.headers, Flag.endHeaders | (ends ? Flag.endStream : 0), id, block);
  }

  #finish(stream: Stream): void {
    if (stream.ended) this.#forget(stream.id);
    else this.#reset(stream.id, Code.none);
  }

  #reset(id: number, code: number): void {
    this.#send(Type.reset, 0, id, uint32(code));
    this.#resetIds.add(id);
    if (this.#resetIds.size > REMEMBERED_RESETS) {
      this.#resetIds.delete(this.#resetIds.values().next().value!);
    }
    this.#cancel(id);
  }

  #cancel(id: number): void {
    this.#streams.get(id)?.exchange.onCancel();
    this.#forget(id);
  }

  #forget(id: number): void {
    this.#streams.delete(id);
    if (this.#leaving && this.#streams.size === 0) this.socket.end();
  }

  #send(type: number, flags: number, streamId: number, payload?: ArrayLike<number>): void {
    this.socket.send(encodeFrame(type, flags, streamId, payload));
  }
}
