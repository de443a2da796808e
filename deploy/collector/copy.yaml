# Sends Spanscape a copy of the traces that already go to a tracing backend.
# In a Collector that you run already, add the `otlp_http/spanscape` exporter to the traces pipeline.
# Releases before 0.144 call the two exporters `otlp` and `otlphttp`.
receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:LISTEN_GRPC:-0.0.0.0:4317}
        max_recv_msg_size_mib: 64
      http:
        endpoint: ${env:LISTEN_HTTP:-0.0.0.0:4318}

exporters:
  otlp_grpc/backend:
    endpoint: ${env:BACKEND_ENDPOINT}

  otlp_http/spanscape:
    endpoint: ${env:SPANSCAPE_ENDPOINT}
    headers:
      authorization: Bearer ${env:SPANSCAPE_TOKEN:-none}
    compression: zstd
    timeout: 5s
    sending_queue:
      batch:
        flush_timeout: 200ms
        min_size: 2048
        max_size: 8192
    # With retries, an absent Spanscape would fill this queue, and a full queue makes the Collector
    # refuse spans that the backend needs.
    retry_on_failure:
      enabled: false

service:
  pipelines:
    traces:
      receivers: [otlp]
      exporters: [otlp_grpc/backend, otlp_http/spanscape]
