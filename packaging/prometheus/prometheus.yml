# A whole configuration for racktree; copy the jobs into your own. Paths are relative to this file.
global:
  evaluation_interval: 60s

rule_files:
  - racktree-recording.yml
  - racktree-alerts.yml

scrape_configs:
  # Collectors, and nothing else: every target of this job is expected to report every window.
  - job_name: racktree
    # At most half of --window, so that one failed scrape loses nothing.
    scrape_interval: 15s
    scrape_timeout: 15s
    file_sd_configs:
      # A list such as [{"targets": ["host1:9478", "host2:9478"]}]
      - files: [racktree-hosts.json]

  - job_name: racktree-watch
    scrape_interval: 15s
    static_configs:
      - targets: ["127.0.0.1:9479"]
