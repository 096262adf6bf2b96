apiVersion: 1

providers:
  - name: convene
    type: file
    options:
      path: /etc/grafana/dashboards
