import type { Receipt } from "../../ingest/receipt.ts";
import { SlowSenderError } from "../../ingest/transport/body.ts";
import { release } from "../../ingest/transport/bytes.ts";
import { Admission } from "./admission.ts";
import { overloaded, WorkQueue } from "./work-queue.ts";

type Decoder = (bytes: Uint8Array, nowMs: number) => Receipt;

export interface IntakeLimits {
  /** Holds both before and after decompression. */
  maxBodyBytes: number;
  maxRequests: number;
  /** How long a body may take to arrive. */
  slowSenderMs: number;
}

export interface IntakeParts {
  ingest: Record<"otlpProtobuf" | "otlpJson" | "zipkinJson" | "callRecords", Decoder>;
  metrics: Record<"protobuf" | "json", Decoder>;
  now(): number;
  afterIngest(): void;
  /** Counts a refusal under one of a few fixed reasons, and logs the hint once in a while. */
  refuse(reason: string, hint: string): void;
  /** Guards gRPC. HTTP requests have passed the server's own guards before they come here. */
  mayWrite(authorization: string | undefined): boolean;
  limits: IntakeLimits;
}

export type Signal = "traces" | "metrics" | "logs" | "profiles";
export type Encoding = "protobuf" | "json";
export type Format = `${Signal}/${Encoding}` | "zipkin" | "calls";

/** A request's body on its way in, over either protocol. */
export interface Upload {
  read(maxBytes: number, onBytes: (count: number) => void): Promise<Uint8Array>;
  abort(error: Error): void;
}

/** Takes what was read out of its framing and compression. */
export type Unpack = (bytes: Uint8Array, maxBytes: number) => Uint8Array;

const LEAST_BYTES_IN_FLIGHT = 16 * 2 ** 20;

/** The one door for telemetry: admits a request, reads it, and decodes it when its turn comes. */
export class Intake {
  readonly #parts: IntakeParts;
  readonly #admission: Admission;
  readonly #queue: WorkQueue = new WorkQueue(() => performance.now());
  readonly #decoders: Partial<Record<Format, Decoder>>;

  constructor(parts: IntakeParts) {
    const { ingest, metrics, limits } = parts;
    this.#parts = parts;
    const maxBytes = Math.max(1.5 * limits.maxBodyBytes, LEAST_BYTES_IN_FLIGHT);
    this.#admission = new Admission(limits.maxRequests, maxBytes);
    this.#decoders = {
      "traces/protobuf": (bytes, nowMs) => ingest.otlpProtobuf(bytes, nowMs),
      "traces/json": (bytes, nowMs) => ingest.otlpJson(bytes, nowMs),
      "metrics/protobuf": (bytes, nowMs) => metrics.protobuf(bytes, nowMs),
      "metrics/json": (bytes, nowMs) => metrics.json(bytes, nowMs),
      "zipkin": (bytes, nowMs) => ingest.zipkinJson(bytes, nowMs),
      "calls": (bytes, nowMs) => ingest.callRecords(bytes, nowMs),
    };
  }

  get limits(): IntakeLimits {
    return this.#parts.limits;
  }

  mayWrite(authorization: string | undefined): boolean {
    return this.#parts.mayWrite(authorization);
  }

  readonly refuse = (reason: string, hint: string): void => this.#parts.refuse(reason, hint);

  /** Resolves once the request has been counted. If it rejects, none of the request has. */
  receive(format: Format, upload: Upload, unpack: Unpack): Promise<Receipt> {
    const decode = this.#decoders[format];
    if (!decode) return this.take(upload, (bytes) => bytes, () => ({ accepted: 0, rejected: 0 }));
    return this.take(upload, unpack, (bytes) => {
      const receipt = decode(bytes, this.#parts.now());
      this.#parts.afterIngest();
      return receipt;
    });
  }

  /** Runs `use` on the body in its turn. Once `use` has finished, the bytes are gone. */
  async take<T>(
    upload: Upload,
    unpack: Unpack,
    use: (bytes: Uint8Array) => T | Promise<T>,
  ): Promise<T> {
    const { maxBodyBytes, slowSenderMs } = this.limits;
    if (this.#queue.isFull) throw overloaded();
    const ticket = this.#admission.admit((error) => upload.abort(error), performance.now());
    const timer = setTimeout(() => upload.abort(new SlowSenderError(slowSenderMs)), slowSenderMs);
    const held: Uint8Array[] = [];
    try {
      const bytes = await upload.read(
        maxBodyBytes,
        (count) => this.#admission.hold(ticket, count, performance.now()),
      );
      ticket.evict = undefined;
      clearTimeout(timer);
      held.push(bytes);
      return await this.#queue.run(() => use(held[1] = unpack(bytes, maxBodyBytes)));
    } finally {
      clearTimeout(timer);
      this.#admission.release(ticket);
      held.forEach(release);
    }
  }
}
