# The production set-up. docs/deployment.md lists what goes in the .env file beside this one.

x-portal: &portal
  build: .
  restart: unless-stopped
  env_file: .env
  environment:
    SECRET_KEY: ${SECRET_KEY:?put a long random SECRET_KEY in .env}
    SITE_URL: ${SITE_URL:?put the portal's address in .env as SITE_URL}
    DATABASE_URL: postgres://portal@postgres/portal
    # Apart from the URL, where a % in it could be taken for an escape.
    PGPASSWORD: ${POSTGRES_PASSWORD:?put a random POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis
  depends_on:
    prepare:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  postgres:
    image: postgres:15
    # Frees the locks of a worker whose machine vanished, in a minute instead of two hours.
    command: [postgres, --tcp_keepalives_idle=30, --tcp_keepalives_interval=10, --tcp_keepalives_count=3]
    restart: unless-stopped
    environment:
      POSTGRES_USER: portal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put a random POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=portal]
      interval: 5s
      retries: 12

  # Redis only wakes the workers. It holds nothing that needs keeping, so it has no volume.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  prepare:
    <<: *portal
    restart: "no"
    command: [vqeg-portal, manage, prepare]
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *portal
    command: [gunicorn, vqeg_portal.wsgi, "--bind=0.0.0.0:8000", --workers=2, --threads=8, --no-control-socket]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      start_period: 30s

  worker:
    <<: *portal
    command: [celery, --app=vqeg_portal, worker, --queues=uploads, --concurrency=2, --hostname=uploads@%h]

  slow-worker:
    <<: *portal
    command: [celery, --app=vqeg_portal, worker, --queues=slow, --concurrency=1, --hostname=slow@%h]

  beat:
    <<: *portal
    command: [celery, --app=vqeg_portal, beat]

volumes:
  database:
