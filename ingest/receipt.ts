/** What became of a request that could be read. `rejected` makes it an OTLP partial success. */
export interface Receipt {
  accepted: number;
  rejected: number;
  message?: string;
}

export function receiptFor(accepted: number, rejected: number, first: string): Receipt {
  if (rejected === 0) return { accepted, rejected };
  const message = `${rejected} ${rejected === 1 ? "span has" : "spans have"} a missing, zero or ` +
    `wrong-length id (a trace id has 16 bytes, a span id 8). The first: ${first}`;
  return { accepted, rejected, message };
}
