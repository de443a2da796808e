# The first tier: takes spans from services, and sends all spans of a trace to the same connector.
# It keeps no state, so run as many as the load needs, behind any load balancer.
receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:LISTEN_GRPC:-0.0.0.0:4317}
        max_recv_msg_size_mib: 64
      http:
        endpoint: ${env:LISTEN_HTTP:-0.0.0.0:4318}

exporters:
  # Older releases call it `loadbalancing`.
  load_balancing:
    routing_key: traceID
    protocol:
      otlp:
        compression: none
        tls:
          insecure: true
    resolver:
      # A list such as "[connector-1:4317, connector-2:4317]", the same on every balancer.
      # With a headless Kubernetes service, write `dns: { hostname: NAME }` in place of `static`.
      static:
        hostnames: ${env:CONNECTORS}

service:
  pipelines:
    traces:
      receivers: [otlp]
      exporters: [load_balancing]
