/** What a service map may know of a vertex besides its edges. */
export interface VertexTraits {
  /** The text drawn under the node. The default is its id. */
  label?: string;
  /** Its namespace. Vertices of one group keep together. */
  group?: string;
  /** Where it was before. It stays there unless the place is taken or the graph changes. */
  position?: readonly number[];
  /** Stays near `position` however the graph changes, as in a replay. */
  anchored?: boolean;
}

/** Well inside the engine's own limit, so that a node's neighbours can follow it there. */
const FARTHEST = 100_000;

/** Throws a `RangeError` unless `position` is `dims` numbers of a usable size. */
export function checkPosition(id: string, position: readonly number[], dims: number): void {
  const isUsable = (value: number): boolean =>
    Number.isFinite(value) && Math.abs(value) <= FARTHEST;
  if (position.length === dims && position.every(isUsable)) return;
  throw new RangeError(
    `The position of ${JSON.stringify(id)} must be ${dims} numbers within ±${FARTHEST}, ` +
      `got [${position.join(", ")}]`,
  );
}
