# convene, Prometheus and Grafana together. From this folder:
#
#   openssl rand -hex 32 > prometheus/token
#   docker compose up --build
#
# The ports are open to this machine only. CONVENE_EVENTS names another folder of events.

name: convene

services:
  convene:
    build: ..
    ports: ["127.0.0.1:8642:8642"]
    environment:
      # Each is passed on if it is set.
      - CONVENE_PUBLIC_URL
      - TZ
    volumes:
      - ${CONVENE_EVENTS:-../configs}:/events:ro
      - convene:/state
    secrets: [token]
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./prometheus/alerts.yml:/etc/prometheus/alerts.yml:ro
      - ./prometheus/targets.compose.yml:/etc/prometheus/targets.yml:ro
      - prometheus:/prometheus
    secrets:
      - {source: token, target: /etc/prometheus/token}
    restart: unless-stopped

  grafana:
    image: grafana/grafana:13.2.3
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/convene.json
    volumes:
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    restart: unless-stopped

secrets:
  token:
    file: prometheus/token

volumes:
  convene:
  prometheus:
  grafana:
