import { InputError } from "../../ingest/input-error.ts";
import { SlowSenderError } from "../../ingest/transport/body.ts";

export const RETRY_AFTER_SECONDS = 1;

const INVALID_ARGUMENT = 3;
const DEADLINE_EXCEEDED = 4;
const RESOURCE_EXHAUSTED = 8;
const UNIMPLEMENTED = 12;
const UNAVAILABLE = 14;
const UNAUTHENTICATED = 16;

/** The status decides whether an exporter sends again, so only passing troubles get 503. */
const STATUSES = {
  "malformed": { http: 400, grpc: INVALID_ARGUMENT },
  "unsupported-compression": { http: 400, grpc: UNIMPLEMENTED },
  "unauthorized": { http: 401, grpc: UNAUTHENTICATED },
  "wrong-path": { http: 404, grpc: UNIMPLEMENTED },
  "wrong-method": { http: 405, grpc: UNIMPLEMENTED },
  "slow-sender": { http: 408, grpc: DEADLINE_EXCEEDED },
  "too-large": { http: 413, grpc: RESOURCE_EXHAUSTED },
  "unsupported": { http: 415, grpc: UNIMPLEMENTED },
  "wrong-port": { http: 415, grpc: UNIMPLEMENTED },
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

  /** Throws again whatever is our own fault rather than the sender's. */
  static from(error: unknown): Refusal {
    if (error instanceof Refusal) return error;
    if (error instanceof SlowSenderError) return new Refusal("slow-sender", error.message);
    if (error instanceof InputError) return new Refusal(error.fault, error.message);
    throw error;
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
