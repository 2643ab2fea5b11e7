# Settings go in a file named .env beside this one. See docs/deployment.md.

x-cmms: &cmms
  build: .
  env_file: .env
  environment:
    CMMS_DATA_DIR: /data
    DATABASE_URL: postgres://cmms@postgres/cmms
    # Apart from the URL, where it would have to be percent-encoded.
    PGPASSWORD: &password ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
  volumes:
    - data:/data
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  stop_grace_period: 40s
  logging: &logging
    driver: local # It rotates the logs, which the default does not.
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-health: &health
  interval: 30s
  timeout: 20s
  retries: 3
  start_period: 60s

services:
  migrate:
    <<: *cmms
    command: [cmms, prepare]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *cmms
    command: [gunicorn, --config, "python:cmms.operations.gunicorn_config"]
    ports:
      - ${CMMS_LISTEN:-127.0.0.1:8000}:8000
    healthcheck:
      <<: *health
      test:
        - CMD
        - python
        - -c
        - >-
          import http.client as h; c = h.HTTPConnection("127.0.0.1:8000");
          c.request("GET", "/healthz"); raise SystemExit(c.getresponse().status != 200)

  worker:
    <<: *cmms
    command: [celery, --app, cmms, worker, --concurrency, "${CMMS_WORKER_PROCESSES:-2}", --loglevel, WARNING]
    healthcheck:
      <<: *health
      test: [CMD, cmms, alive, worker]

  beat:
    <<: *cmms
    command: [celery, --app, cmms, beat, --loglevel, WARNING]
    healthcheck:
      <<: *health
      test: [CMD, cmms, alive, beat]

  caddy:
    image: caddy:2
    profiles: [https]
    environment:
      CMMS_HOST: ${CMMS_HOST:-localhost}
      CMMS_TLS: ${CMMS_TLS:-internal}
    ports:
      - "80:80"
      - "443:443"
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - caddy:/data
    cap_drop: [ALL]
    cap_add: [NET_BIND_SERVICE]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped
    logging: *logging
    depends_on: [web]

  postgres:
    image: postgres:15-bookworm
    environment:
      POSTGRES_USER: cmms
      POSTGRES_PASSWORD: *password
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256m
    restart: unless-stopped
    logging: *logging
    healthcheck:
      # Over TCP: while the image creates the database, a temporary server answers on the socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, cmms]
      interval: 5s
      start_period: 60s

  redis:
    image: redis:7.0-bookworm
    # Nothing is kept: the database remembers what is left to do.
    command: [redis-server, --save, ""]
    restart: unless-stopped
    logging: *logging
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  caddy:
  data:
  postgres:
