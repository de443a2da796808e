// Calls as ingestion would hand them to a Topology.

/** A round hour, so that tests can tell which bucket a moment is in. */
export const T0 = Date.UTC(2026, 0, 5);
export const SECOND = 1000, MINUTE = 60_000, HOUR = 3_600_000, DAY = 86_400_000;

export function identity(id, kind = "service") {
  return { id, name: id, kind };
}

/** Ends are ids of services, or identities. */
export function call(source, target, { traceId = "", ...fields } = {}) {
  const node = (end) => typeof end === "string" ? identity(end) : end;
  return {
    source: node(source),
    target: node(target),
    weight: 1,
    failed: false,
    inferred: false,
    durationMs: NaN,
    operation: "",
    claim: 0,
    traceId: () => traceId,
    ...fields,
  };
}

export function pairsOf({ edges }) {
  return edges.map(({ source, target }) => `${source}>${target}`);
}

export function idsOf({ nodes }) {
  return nodes.map(({ id }) => id);
}
