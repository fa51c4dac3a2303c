# export SUBCENSUS_API_TOKEN=$(openssl rand -hex 16) REDIS_PASSWORD=$(openssl rand -hex 16)
# docker compose up --build --scale worker=4

name: subcensus

x-subcensus: &subcensus
  build: .
  init: true
  restart: unless-stopped
  volumes: ["cache:/cache"]
  depends_on:
    redis:
      condition: service_healthy

x-redis-url: &redis-url
  SUBCENSUS_REDIS: redis://:${REDIS_PASSWORD:?set it to a secret of letters and digits}@redis:6379/0

services:
  redis:
    image: redis:7.2-alpine
    # docs/cluster.md says why the append-only file is not synced.
    command:
      - redis-server
      - --requirepass
      - ${REDIS_PASSWORD:?set it to a secret of letters and digits}
      - --appendonly
      - "yes"
      - --appendfsync
      - "no"
      - --save
      - ""
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it to a secret of letters and digits}
    restart: unless-stopped
    volumes: ["redis:/data"]
    networks: [inside]
    healthcheck:
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]
      interval: 2s
      retries: 150

  api:
    <<: *subcensus
    command: ["serve", "--workers", "0"]
    environment:
      <<: *redis-url
      SUBCENSUS_API_TOKEN: ${SUBCENSUS_API_TOKEN:?set it to the secret that clients will send}
    ports: ["127.0.0.1:8000:8000"]
    networks: [inside, outside]

  worker:
    <<: *subcensus
    command: ["worker", "--workers", "1"]
    environment: *redis-url
    networks: [inside]
    # A worker has no port to ask. GET /workers and /readyz of the API show its health.
    healthcheck:
      disable: true
    deploy:
      replicas: 2

networks:
  inside:
    internal: true
  outside:

volumes:
  redis:
  cache:
