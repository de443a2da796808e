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

/** Throws unless `position` is `dims` finite numbers. */
export function checkPosition(id: string, position: readonly number[], dims: number): void {
  if (position.length === dims && position.every(Number.isFinite)) return;
  throw new RangeError(
    `Cannot place "${id}": a position must be ${dims} finite numbers, got [${position.join(", ")}]`,
  );
}
