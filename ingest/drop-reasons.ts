/** Why something could not be used, each with the words that follow its count in a message. */
export const DROP_REASONS = {
  "missing-parent": "spans have a parent that never came",
  "unnamed-peer": "unanswered CLIENT spans name no peer",
  "duplicate": "spans were delivered again and counted once",
  "invalid-id": "spans have a missing, zero or wrong-length id",
  "reused-id": "spans share their id with too many other spans",
  "evicted-early": "spans left the full join table before their wait was over",
  "too-many-links": "links were beyond the limit for one span",
  "too-many-names": "spans named a service or peer beyond the limit on names",
  "name-too-long": "names were shortened",
  "ignored": "calls were left out by --ignore",
  "node-limit": "calls or services were beyond the limit on nodes",
  "edge-limit": "calls were beyond the limit on edges",
  "metric-unnamed-peer": "calls in service graph metrics name no peer",
  "metric-invalid": "service graph points lack a client and server, or a usable value",
  "metric-series-limit": "service graph points were beyond the limit on series",
} as const;

export type DropReason = keyof typeof DROP_REASONS;
