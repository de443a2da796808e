// HTTP/2 framing (RFC 9113, sections 4 and 6). The runtime has two HTTP/2 servers and gRPC can use
// neither: `node:http2` aborts the process when a busy client hangs up, and `Deno.serve` has no
// public way to send trailers.

export const PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
export const FRAME_HEADER_BYTES = 9;
export const MAX_FRAME_BYTES = 16_384;
export const DEFAULT_WINDOW = 65_535;
export const MAX_WINDOW = 2 ** 31 - 1;

export const Type = {
  data: 0,
  headers: 1,
  priority: 2,
  reset: 3,
  settings: 4,
  pushPromise: 5,
  ping: 6,
  goAway: 7,
  windowUpdate: 8,
  continuation: 9,
} as const;

export const Flag = { endStream: 1, ack: 1, endHeaders: 4, padded: 8, priority: 32 } as const;

export const Setting = {
  headerTableSize: 1,
  enablePush: 2,
  maxStreams: 3,
  initialWindow: 4,
  maxFrameSize: 5,
  maxHeaderListSize: 6,
} as const;

export const Code = {
  none: 0,
  protocol: 1,
  flowControl: 3,
  streamClosed: 5,
  frameSize: 6,
  refusedStream: 7,
  compression: 9,
  enhanceYourCalm: 11,
} as const;

/** Ends one stream where `streamId` is set, and otherwise the connection. */
export class Http2Error extends Error {
  override readonly name: string = "Http2Error";

  constructor(readonly code: number, message: string, readonly streamId: number = 0) {
    super(message);
  }
}

export interface Frame {
  type: number;
  flags: number;
  streamId: number;
  /** A view of the read buffer: copy what must outlive the frame. */
  payload: Uint8Array;
}

export function uint32At(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 24 | bytes[at + 1] << 16 | bytes[at + 2] << 8 | bytes[at + 3]) >>> 0;
}

export function uint31At(bytes: Uint8Array, at: number): number {
  return uint32At(bytes, at) & MAX_WINDOW;
}

export function uint32(value: number): number[] {
  return [value >>> 24, value >> 16 & 255, value >> 8 & 255, value & 255];
}

export function encodeFrame(
  type: number,
  flags: number,
  streamId: number,
  payload: ArrayLike<number> = [],
): Uint8Array {
  const frame = new Uint8Array(FRAME_HEADER_BYTES + payload.length);
  frame.set([0, payload.length >> 8, payload.length & 255, type, flags, ...uint32(streamId)]);
  frame.set(payload, FRAME_HEADER_BYTES);
  return frame;
}

/** The frame that starts at `at`, if all of it lies before `end`. */
export function frameAt(bytes: Uint8Array, at: number, end: number): Frame | undefined {
  const start = at + FRAME_HEADER_BYTES;
  if (start > end) return undefined;
  const length = uint32At(bytes, at) >>> 8;
  if (length > MAX_FRAME_BYTES) throw new Http2Error(Code.frameSize, "a frame is too long");
  if (start + length > end) return undefined;
  const payload = bytes.subarray(start, start + length);
  return { type: bytes[at + 3], flags: bytes[at + 4], streamId: uint31At(bytes, at + 5), payload };
}

const FIXED_LENGTHS: Record<number, number> = {
  [Type.priority]: 5,
  [Type.reset]: 4,
  [Type.ping]: 8,
  [Type.windowUpdate]: 4,
};

/** The rules that a frame must keep whatever came before it. */
export function checkFrame({ type, flags, streamId, payload: { length } }: Frame): void {
  if (type > Type.continuation) return;
  const ofConnection = type === Type.settings || type === Type.ping || type === Type.goAway;
  if (type === Type.pushPromise || (type !== Type.windowUpdate && ofConnection !== !streamId)) {
    throw new Http2Error(Code.protocol, `a frame of type ${type} came on stream ${streamId}`);
  }
  const fits = type === Type.settings
    ? (flags & Flag.ack ? length : length % 6) === 0
    : type === Type.goAway
    ? length >= 8
    : length === (FIXED_LENGTHS[type] ?? length);
  if (!fits) throw new Http2Error(Code.frameSize, `a frame of type ${type} has ${length} bytes`);
}

export function withoutPadding({ flags, payload }: Frame): Uint8Array {
  if (!(flags & Flag.padded)) return payload;
  if (!(payload[0] < payload.length)) throw new Http2Error(Code.protocol, "too much padding");
  return payload.subarray(1, payload.length - payload[0]);
}

/** Priorities are ignored, but for the one rule that a stream cannot depend on itself. */
export function checkPriority(fields: Uint8Array, streamId: number): void {
  if (fields.length < 5) throw new Http2Error(Code.frameSize, "a priority is cut off");
  if (uint31At(fields, 0) === streamId) {
    throw new Http2Error(Code.protocol, "a stream depends on itself");
  }
}

/** The pairs of a SETTINGS frame, each within its legal range. */
export function readSettings(payload: Uint8Array): [id: number, value: number][] {
  return Array.from({ length: payload.length / 6 }, (_, index) => {
    const id = payload[6 * index] << 8 | payload[6 * index + 1];
    const value = uint32At(payload, 6 * index + 2);
    if (id === Setting.initialWindow) checkedWindow(value, 0);
    const isIllegal = (id === Setting.enablePush && value > 1) ||
      (id === Setting.maxFrameSize && (value < MAX_FRAME_BYTES || value >= 2 ** 24));
    if (isIllegal) throw new Http2Error(Code.protocol, `setting ${id} cannot be ${value}`);
    return [id, value];
  });
}

export function checkedWindow(size: number, streamId: number): number {
  if (size > MAX_WINDOW) throw new Http2Error(Code.flowControl, "a window overflows", streamId);
  return size;
}
