# docker compose up --build                   the server on http://127.0.0.1:4000, one worker, and Postgres
# docker compose up --build --scale worker=4  more workers for large grids

x-poolwise: &poolwise
  build: .
  init: true
  restart: unless-stopped
  # Time to finish requests and flush writes.
  stop_grace_period: 60s
  depends_on:
    postgres:
      condition: service_healthy

# Postgres publishes no port, so only these services reach it. A password of your own must be safe in a URL.
x-database: &database
  DATABASE_URL: postgresql://poolwise:${POSTGRES_PASSWORD:-poolwise}@postgres:5432/poolwise

services:
  server:
    <<: *poolwise
    environment:
      <<: *database
      HOST: 0.0.0.0
      # With no value here, a setting is passed on only if your shell or .env has it.
      API_TOKEN:
      CORS_ORIGINS:
    ports:
      - 127.0.0.1:${PORT:-4000}:4000

  worker:
    <<: *poolwise
    command: [poolwise, worker]
    environment: *database
    # A worker serves no HTTP, so the image's check does not apply.
    healthcheck:
      disable: true

  postgres:
    image: postgres:18
    user: postgres
    restart: unless-stopped
    environment:
      POSTGRES_USER: poolwise
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-poolwise}
      POSTGRES_DB: poolwise
    volumes:
      # From version 18, the image keeps its data in a folder under this one.
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, since the temporary server of the first start listens only on a socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=poolwise]
      interval: 5s
      timeout: 5s
      retries: 12

volumes:
  postgres:
