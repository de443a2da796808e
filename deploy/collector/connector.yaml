# The second tier: pairs the spans that the balancers send it, and sends Spanscape the counts.
receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:LISTEN_GRPC:-0.0.0.0:4317}
        max_recv_msg_size_mib: 64

connectors:
  # Older releases call it `servicegraph`.
  service_graph:
    # The defaults, 2 s and 1,000 spans, lose most calls: SDKs send their batches 5 s apart.
    store:
      ttl: 10s
      max_items: 1000000
    metrics_flush_interval: 10s
    # About 19% a bucket over four decades, where the default buckets are up to 5 times apart.
    exponential_histogram_max_size: 80
    # What tells namesakes apart, and names databases and queues. Each value multiplies the series:
    # remove `messaging.destination.name` if your queues have generated names.
    dimensions:
      - service.namespace
      - deployment.environment.name
      - deployment.environment
      - server.port
      - db.system.name
      - db.system
      - messaging.system
      - messaging.destination.name
    database_name_attributes: [db.namespace, db.name]
    virtual_node_peer_attributes:
      - service.peer.name
      - peer.service
      - server.address
      - net.peer.name
      - db.system.name
      - db.system
    virtual_node_extra_label: true

exporters:
  otlp_http/spanscape:
    endpoint: ${env:SPANSCAPE_ENDPOINT}
    headers:
      authorization: Bearer ${env:SPANSCAPE_TOKEN:-none}
    compression: zstd
    sending_queue:
      # One at a time keeps a series' readings in order; small batches keep the page smooth.
      num_consumers: 1
      batch:
        flush_timeout: 200ms
        min_size: 5000
        max_size: 5000

service:
  pipelines:
    traces:
      receivers: [otlp]
      exporters: [service_graph]
    metrics:
      receivers: [service_graph]
      exporters: [otlp_http/spanscape]
