# Rates for dashboards. They are estimates: racktree itself reads the exact windows, and needs no rule.
groups:
  - name: racktree-recording
    rules:
      - record: src_dst:racktree_traffic_bytes:rate5m
        expr: sum by (src, dst) (rate(racktree_traffic_bytes_total[5m]))
      - record: src:racktree_traffic_bytes:rate5m
        expr: sum by (src) (src_dst:racktree_traffic_bytes:rate5m)
      - record: job:racktree_traffic_packets:rate5m
        expr: sum by (job) (rate(racktree_traffic_packets_total[5m]))
      - record: cause:racktree_lost_packets:rate5m
        expr: sum by (cause) (rate(racktree_lost_packets_total[5m]))
