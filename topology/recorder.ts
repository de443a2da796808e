import type { GraphEdge, GraphNode, Strand } from "./elements.ts";

/** Is told all that happens to the live graph, so as to keep its history. */
export interface Recorder {
  /** It appeared, or something other than its figures changed. */
  saveNode(node: GraphNode): void;
  saveEdge(edge: GraphEdge): void;
  saveStrand(strand: Strand): void;
  /** A ghost should never have been there, and so leaves the past too. */
  endNode(node: GraphNode, nowMs: number, wasGhost: boolean): void;
  endEdge(edge: GraphEdge, nowMs: number, wasGhost: boolean): void;
  mergeStrand(strand: Strand, heir: Strand, nowMs: number): void;
  dropStrand(strand: Strand): void;
  noteVersion(node: GraphNode, version: string, nowMs: number): void;
  noteEntries(node: GraphNode, weight: number, fromFile: boolean, nowMs: number): void;
  /** The tally is encoded in the first `length` of `bytes`, which the caller reuses. */
  noteCalls(strand: Strand, second: number, bytes: Uint8Array, length: number): void;
}
