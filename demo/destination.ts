/** Where a demonstration sends its spans. */
export interface Destination {
  /** As in OTEL_EXPORTER_OTLP_ENDPOINT: `http://localhost:4318`, without `/v1/traces`. */
  endpoint: string;
  headers?: Record<string, string>;
}

export interface RunningDemo {
  close(): Promise<void>;
}

export function tracesUrl({ endpoint }: Destination): string {
  return `${endpoint.replace(/\/+$/, "")}/v1/traces`;
}
