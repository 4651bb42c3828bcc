apiVersion: 1
providers:
  - name: zhengzi
    type: file
    options:
      path: /etc/grafana/dashboards
