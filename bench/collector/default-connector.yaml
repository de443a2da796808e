# The peer: a Collector with its connector's default settings, and nothing else in the pipeline.
receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:LISTEN_GRPC}
        max_recv_msg_size_mib: 64
      http:
        endpoint: ${env:LISTEN_HTTP}

connectors:
  service_graph:

exporters:
  otlp_http:
    endpoint: ${env:SINK}
    encoding: json
    compression: none

service:
  pipelines:
    traces:
      receivers: [otlp]
      exporters: [service_graph]
    metrics:
      receivers: [service_graph]
      exporters: [otlp_http]
