# PostgreSQL and two nodes behind a proxy. The settings, and DATABASE_PASSWORD, go into a .env file beside this one.
name: promptshelf

networks:
  default:
    ipam:
      config:
        # Fixed, so that the nodes can trust the proxy in it. Change it if your network uses this range.
        - subnet: &subnet 172.29.77.0/24

x-node: &node
  image: promptshelf:latest
  pull_policy: never
  restart: unless-stopped
  # Running requests get 30 seconds.
  stop_grace_period: 35s
  env_file: .env
  environment:
    DATABASE_URL: postgres://promptshelf@database/promptshelf
    PGPASSWORD: ${DATABASE_PASSWORD:?Put DATABASE_PASSWORD in .env}
    PROMPTSHELF_URL: ${PROMPTSHELF_URL:-http://localhost:3000}
    PROMPTSHELF_TRUSTED_PROXIES: *subnet
  depends_on:
    database:
      condition: service_healthy

services:
  one:
    <<: *node
    volumes: ["one:/data"]

  two:
    <<: *node
    volumes: ["two:/data"]

  proxy:
    image: haproxy:3.2
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    volumes: ["./compose/haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    depends_on: [one, two]

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?Put DATABASE_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
      - ./compose/database.sql:/docker-entrypoint-initdb.d/database.sql:ro
    healthcheck:
      # By TCP, since the server that runs database.sql listens only on a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1]
      interval: 2s
      retries: 30

volumes:
  database:
  one:
  two:
