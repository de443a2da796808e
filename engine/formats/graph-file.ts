/** A graph as read from a file. */
export interface GraphFile {
  names: string[];
  /** Indices into `names`: source, target, source, target and so on. */
  edges: number[];
  /** What the reader had to guess or skip, for the user to see. */
  notes: string[];
}

/** A fault in a graph file, with its line. */
export class GraphFileError extends Error {
  override name = "GraphFileError";

  constructor(readonly line: number, fault: string) {
    super(`line ${line}: ${fault}`);
  }
}

/** A piece of the user's file, cut short and escaped for a message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
