global:
  scrape_interval: 10s
  evaluation_interval: 10s

rule_files: [alerts.yml]

# Compose gives a service's name one address for each of its containers.
scrape_configs:
  - job_name: zhengzi-gateway
    dns_sd_configs:
      - { names: [gateway], type: A, port: 8000, refresh_interval: 10s }
  - job_name: zhengzi-worker
    dns_sd_configs:
      - { names: [worker], type: A, port: 9100, refresh_interval: 10s }
