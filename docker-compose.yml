# There is no default secret. To start, and to make the first API key:
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" > .env
#   docker compose up --detach --build
#   docker compose exec api pppval keys create OWNER

x-pppval: &pppval
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  environment:
    PPPVAL_DATABASE_URL: postgresql://pppval@postgres/pppval
    PGPASSWORD: ${POSTGRES_PASSWORD:?Put a password in .env, as the top of docker-compose.yml shows}
    PPPVAL_REQUIRE_KEY: "true" # nobody is served until the first key is made
    PPPVAL_PUBLIC_URL: ${PPPVAL_PUBLIC_URL:-}
    PPPVAL_PORTAL_ORIGINS: ${PPPVAL_PORTAL_ORIGINS:-}
    PPPVAL_TIME_ZONE: ${PPPVAL_TIME_ZONE:-}
  depends_on:
    postgres:
      condition: service_healthy

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: pppval
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put a password in .env, as the top of docker-compose.yml shows}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=pppval"]
      interval: 2s
      retries: 30

  api:
    <<: *pppval
    command: ["pppval", "serve", "--workers", "0"]
    ports:
      - "127.0.0.1:8000:8000" # for a proxy on this machine that adds TLS

  worker:
    <<: *pppval
    command: ["pppval", "worker"]
    healthcheck:
      disable: true # a worker serves no HTTP; watch the metric pppval_workers
    deploy:
      replicas: 2

volumes:
  postgres:
