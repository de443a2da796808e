// Advice for each reason that the server counts. Backticks mark what to type.
export interface Remedy {
  title: string;
  remedy: string;
  /** Worth knowing, but the map is right all the same. */
  isHarmless?: boolean;
}

const FOLD_NAMES = "Look for ids or addresses in service, host and queue names, and merge them " +
  "with `--rename REGEX=NAME` or leave them out with `--ignore REGEX`.";

export const DROP_ADVICE: Record<string, Remedy> = {
  "missing-parent": {
    title: "Spans whose parent never came",
    remedy: "Is the caller exporting here? If it is, have it sample by its parent " +
      "(`OTEL_TRACES_SAMPLER=parentbased_traceidratio`), and raise `--wait` if it exports late. " +
      "Until then these calls count as coming from outside.",
  },
  "unnamed-peer": {
    title: "Calls to a peer without a name",
    remedy: "Nobody answered these client spans and they do not say whom they called, so they " +
      "make no edge. Set `server.address` or `peer.service` on them, or instrument the callee.",
  },
  "duplicate": {
    title: "Spans delivered twice",
    remedy: "Each counted once. If there are many, an exporter is retrying after timeouts, or " +
      "two Collector pipelines both export here.",
    isHarmless: true,
  },
  "invalid-id": {
    title: "Spans with a bad id",
    remedy: "A trace id has 16 bytes and a span id 8, not all zero. In OTLP/JSON they are " +
      "written in hex, not in base64.",
  },
  "reused-id": {
    title: "Spans that share one id",
    remedy: "Too many spans have the same trace and span id to be paired. Look for a fixed " +
      "`traceparent` header, or an id generator with a fixed seed.",
  },
  "evicted-early": {
    title: "Spans let go before their wait was over",
    remedy: "More spans were waiting for their other half than memory allows, so calls may be " +
      "missing or only inferred. Raise `--join-memory`, shorten `--wait`, or put Collectors with " +
      "the service graph connector in front.",
  },
  "too-many-links": {
    title: "Links past the limit for one span",
    remedy:
      "A large batch links to more spans than are followed. The edge to its queue still shows.",
    isHarmless: true,
  },
  "too-many-names": { title: "Spans past the limit on names", remedy: FOLD_NAMES },
  "node-limit": {
    title: "Calls past the limit on nodes",
    remedy: `${FOLD_NAMES} If the system really is this big, raise \`--max-nodes\`.`,
  },
  "edge-limit": {
    title: "Calls past the limit on edges",
    remedy: `${FOLD_NAMES} If the system really is this big, raise \`--max-edges\`.`,
  },
  "metric-unnamed-peer": {
    title: "Metrics of calls to a peer without a name",
    remedy:
      "The service graph connector could not name the callee. Add an attribute that these spans have, " +
      "such as `server.address`, to its `virtual_node_peer_attributes`.",
  },
  "metric-invalid": {
    title: "Service graph metrics that could not be used",
    remedy: "Each point needs its `client` and `server` labels and a value. Look for a processor " +
      "that drops or renames them.",
  },
  "metric-series-limit": {
    title: "Service graph metrics past the limit on series",
    remedy: "Give the connector fewer `dimensions`, and none with a value for each pod or user.",
  },
  "name-too-long": {
    title: "Names that were shortened",
    remedy: "Give them shorter ones at the source, or with `--rename REGEX=NAME`.",
    isHarmless: true,
  },
  "ignored": {
    title: "Calls left out on purpose",
    remedy: "One of their ends matches an `--ignore` pattern.",
    isHarmless: true,
  },
};

export const REFUSAL_ADVICE: Record<string, Remedy> = {
  "malformed": {
    title: "Requests that could not be read",
    remedy: "Check that the sender's `Content-Type` and `Content-Encoding` match what it sends.",
  },
  "unsupported": {
    title: "Requests in an unknown format",
    remedy: "Set `OTEL_EXPORTER_OTLP_PROTOCOL` to `http/protobuf` or `http/json`. Zipkin senders " +
      "must use v2 JSON.",
  },
  "unsupported-compression": {
    title: "Requests in an unknown compression",
    remedy: "Set `OTEL_EXPORTER_OTLP_COMPRESSION=gzip`. A Collector may also use `zstd`.",
  },
  "unauthorized": {
    title: "Requests without the right token",
    remedy: "Give exporters `OTEL_EXPORTER_OTLP_HEADERS=Authorization=Bearer%20TOKEN`.",
  },
  "read-only": {
    title: "Writes with the read token",
    remedy: "Exporters need the value of `--token`, not of `--read-token`.",
  },
  "unknown-host": {
    title: "Requests for an unknown host name",
    remedy: "If the name is yours, as behind a proxy, add `--allow-host NAME`.",
  },
  "foreign-origin": {
    title: "Requests from another web site",
    remedy: "If it is your dashboard or browser SDK, add `--allow-origin ORIGIN`.",
  },
  "wrong-path": {
    title: "Telemetry sent to the wrong path",
    remedy: "`OTEL_EXPORTER_OTLP_ENDPOINT` takes the address alone. An endpoint set in code " +
      "needs `/v1/traces` at its end.",
  },
  "wrong-method": {
    title: "Requests with the wrong method",
    remedy: "Telemetry is sent by POST. A redirect in a proxy can turn that into GET. Point " +
      "health checks at `/healthz`.",
  },
  "wrong-port": {
    title: "Telemetry sent to the wrong port",
    remedy: "Match `OTEL_EXPORTER_OTLP_PROTOCOL` to the port: `grpc` for `--grpc-port`, " +
      "`http/protobuf` for this page's.",
  },
  "tls-mismatch": {
    title: "Connections that disagree about TLS",
    remedy:
      "Begin the exporter's endpoint with `https://` if Spanscape has `--tls-cert`, and with " +
      "`http://` if not.",
  },
  "too-many-connections": {
    title: "Connections past the limit",
    remedy: "A Collector in front joins many exporters into one connection.",
  },
  "hung-up": {
    title: "Senders that hung up halfway",
    remedy: "A program that exits does this. If it goes on, raise `OTEL_EXPORTER_OTLP_TIMEOUT`.",
    isHarmless: true,
  },
  "internal-error": {
    title: "Requests that Spanscape failed on",
    remedy: "This is a fault in Spanscape. Please report it, with the error from the server's log.",
  },
  "accept-failed": {
    title: "Connections that could not be accepted",
    remedy: "The server has probably run out of file descriptors. Raise `ulimit -n`.",
  },
  "slow-sender": {
    title: "Requests that took too long to arrive",
    remedy: "Check the network and any proxy on the way, or send smaller batches.",
  },
  "too-large": {
    title: "Requests over the size limit",
    remedy: "Exporters do not retry these. Lower `OTEL_BSP_MAX_EXPORT_BATCH_SIZE`, or " +
      "`send_batch_max_size` in a Collector, or raise `--max-body`.",
  },
  "too-many-requests": {
    title: "Too many requests at once",
    remedy:
      "Exporters were asked to retry. A Collector in front joins many small requests into few.",
  },
  "overloaded": {
    title: "Requests during overload",
    remedy: "Exporters were asked to retry. If it goes on, sample, or put Collectors with the " +
      "service graph connector in front.",
  },
  "too-many-viewers": {
    title: "Viewers past the limit",
    remedy: "Close pages and `/api/events` readers that nobody uses, or raise `--max-viewers`.",
  },
  "slow-viewer": {
    title: "Event readers that fell behind",
    remedy:
      "A reader of `/api/events` was cut off. It should reconnect, and read `/api/graph` again.",
    isHarmless: true,
  },
};
