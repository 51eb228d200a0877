groups:
  - name: racktree-collectors
    rules:
      - alert: RacktreeCollectorDown
        expr: up{job="racktree"} == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped, so the fleet's windows are incomplete"

      - alert: RacktreeCollectorOutOfStep
        # Against the time of the scrape, so the scrape interval does not matter.
        expr: |
          abs(timestamp(racktree_window_end_timestamp_seconds) - racktree_window_end_timestamp_seconds
              - racktree_window_length_seconds / 2) > 0.75 * racktree_window_length_seconds
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has stopped closing windows, or its clock is wrong"

      - alert: RacktreeNoInterface
        expr: racktree_interfaces == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "No interface of {{ $labels.instance }} matches -i, so it counts nothing"

      - alert: RacktreeWindowLengthsDiffer
        expr: max(racktree_window_length_seconds) > min(racktree_window_length_seconds)
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Collectors differ in --window, and those in the minority are left out"

      - alert: RacktreeTrafficLost
        expr: increase(racktree_lost_packets_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} counts packets under (lost): {{ $labels.cause }}"

      - alert: RacktreeFlowsInflated
        expr: racktree_window_flows_inflated == 1
        for: 15m
        labels: {severity: info}
        annotations:
          summary: "The flow table of {{ $labels.instance }} is full, so it may count flows twice"

  - name: racktree-watch
    rules:
      - alert: RacktreeWatchDown
        expr: up{job="racktree-watch"} == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "racktree watch at {{ $labels.instance }} cannot be scraped"

      - alert: RacktreeWatchBehind
        expr: time() - racktree_watch_window_end_timestamp_seconds > 5 * racktree_watch_window_length_seconds
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "racktree watch at {{ $labels.instance }} is more than five windows behind"

      - alert: RacktreeDecisionsHeld
        expr: |
          increase(racktree_watch_held_windows_total[30m])
            > increase(racktree_watch_windows_total[30m]) / 2
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Too few hosts report: racktree watch at {{ $labels.instance }} holds its decisions back"

      - alert: RacktreeHookFailing
        expr: increase(racktree_watch_hook_failures_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "--on-change fails at {{ $labels.instance }}, so the old tree stays in force"
