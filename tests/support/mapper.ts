// Ingestion with a real Topology behind it, and a clock that the test moves.
import { readTelemetry } from "../../ingest/files/read-file.ts";
import { Ingest, type IngestOptions } from "../../ingest/ingest.ts";
import type { MapNode, ServiceMap } from "../../topology/map.ts";
import { Topology } from "../../topology/topology.ts";
import { otlpJson, otlpProtobuf, type TestSpan } from "./spans.ts";

export const WAIT_MS = 10_000;

export class Mapper {
  readonly topology: Topology = new Topology();
  readonly ingest: Ingest;
  readonly warnings: string[] = [];
  nowMs: number = 1_800_000_000_000;

  constructor(options: IngestOptions = {}) {
    this.ingest = new Ingest(this.topology, { waitMs: WAIT_MS, ...options });
  }

  send(spans: TestSpan[], encoding: "protobuf" | "json" = "protobuf"): this {
    if (encoding === "json") this.ingest.otlpJson(otlpJson(spans), this.nowMs);
    else this.ingest.otlpProtobuf(otlpProtobuf(spans), this.nowMs);
    return this;
  }

  /** Reads a file that arrives in chunks of this size, and settles. */
  async read(content: Uint8Array | string, chunkBytes: number = 65_536): Promise<this> {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    const chunks = Array.from(
      { length: Math.ceil(bytes.length / chunkBytes) },
      (_, index) => bytes.subarray(index * chunkBytes, (index + 1) * chunkBytes),
    );
    await readTelemetry("traces", ReadableStream.from(chunks), this.ingest, {
      nowMs: this.nowMs,
      onWarning: (message) => this.warnings.push(message),
    });
    this.ingest.settle(this.nowMs);
    return this;
  }

  pass(ms: number = WAIT_MS): this {
    this.ingest.tick(this.nowMs += ms);
    return this;
  }

  map(): ServiceMap {
    return this.topology.map();
  }

  edges(): string[] {
    return describeEdges(this.map());
  }

  drops(): Record<string, number> {
    return this.ingest.drops.byReason();
  }
}

/** Such as `shop/cart@prod` for a service, and `database:orders` for the other kinds. */
export function label({ kind, name, namespace, environment }: MapNode): string {
  if (kind !== "service") return `${kind}:${name}`;
  return `${namespace ? `${namespace}/` : ""}${name}${environment ? `@${environment}` : ""}`;
}

/** Sorted lines such as `web > cart 3 errors=1 inferred=2`. */
export function describeEdges({ nodes, edges }: ServiceMap): string[] {
  const labels = new Map(nodes.map((node) => [node.id, label(node)]));
  return edges.map(({ source, target, calls, errors, inferred }) =>
    `${labels.get(source)} > ${labels.get(target)} ${calls}` +
    (errors ? ` errors=${errors}` : "") + (inferred ? ` inferred=${inferred}` : "")
  ).sort();
}
