import { InputError } from "../../ingest/input-error.ts";
import { HungUpError, SlowSenderError } from "../../ingest/transport/body.ts";

export const RETRY_AFTER_SECONDS = 1;

const INVALID_ARGUMENT = 3;
const DEADLINE_EXCEEDED = 4;
const RESOURCE_EXHAUSTED = 8;
const UNIMPLEMENTED = 12;
const INTERNAL = 13;
const UNAVAILABLE = 14;
const UNAUTHENTICATED = 16;

/** The status decides whether an exporter sends again, so only passing troubles get 503. */
const STATUSES = {
  "malformed": { http: 400, grpc: INVALID_ARGUMENT },
  "unsupported-compression": { http: 400, grpc: UNIMPLEMENTED },
  "hung-up": { http: 400, grpc: INVALID_ARGUMENT },
  "unauthorized": { http: 401, grpc: UNAUTHENTICATED },
  "wrong-path": { http: 404, grpc: UNIMPLEMENTED },
  "wrong-method": { http: 405, grpc: UNIMPLEMENTED },
  "slow-sender": { http: 408, grpc: DEADLINE_EXCEEDED },
  "too-large": { http: 413, grpc: RESOURCE_EXHAUSTED },
  "unsupported": { http: 415, grpc: UNIMPLEMENTED },
  "wrong-port": { http: 415, grpc: UNIMPLEMENTED },
  "internal-error": { http: 500, grpc: INTERNAL },
  "too-many-requests": { http: 503, grpc: UNAVAILABLE },
  "overloaded": { http: 503, grpc: UNAVAILABLE },
} as const;

export type RefusalReason = keyof typeof STATUSES;

/** Why a request was turned away. Nothing of it has been counted. */
export class Refusal extends Error {
  override readonly name: string = "Refusal";

  constructor(readonly reason: RefusalReason, message: string) {
    super(message);
  }

  /** Undefined where the fault is ours rather than the sender's. */
  static of(error: unknown): Refusal | undefined {
    if (error instanceof Refusal) return error;
    if (error instanceof SlowSenderError) return new Refusal("slow-sender", error.message);
    if (error instanceof HungUpError) return new Refusal("hung-up", error.message);
    return error instanceof InputError ? new Refusal(error.fault, error.message) : undefined;
  }

  /** Throws again whatever is our own fault. */
  static from(error: unknown): Refusal {
    const refusal = Refusal.of(error);
    if (!refusal) throw error;
    return refusal;
  }

  /** The line for the log. The hints about a wrong set-up say themselves what was sent. */
  hint(request: string): string {
    const standsAlone = ["wrong-path", "wrong-port", "unauthorized"].includes(this.reason);
    return standsAlone ? this.message : `Refused ${request}. ${this.message}`;
  }

  get httpStatus(): number {
    return STATUSES[this.reason].http;
  }

  get grpcCode(): number {
    return STATUSES[this.reason].grpc;
  }

  get invitesRetry(): boolean {
    return this.grpcCode === UNAVAILABLE;
  }
}
