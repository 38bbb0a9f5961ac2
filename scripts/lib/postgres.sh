# A throwaway PostgreSQL cluster on a free loopback port.

postgres_bin() {
  local initdb
  initdb="$(ls -v /usr/lib/postgresql/*/bin/initdb 2>/dev/null | tail -n 1)" || true
  [ -n "$initdb" ] || initdb="$(command -v initdb)" || return 1
  dirname "$initdb"
}

# PostgreSQL refuses to run as root.
as_postgres() {
  if is_root; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi
}

free_port() {
  node -e 'const s = require("net").createServer().listen(0, "127.0.0.1", () => { console.log(`${s.address().port}`); s.close(); })'
}

# Sets POSTGRES_URL. Its role is an ordinary one that owns the database, as in production. The tests also have it copy one.
start_postgres() {
  local bin port
  bin="$(postgres_bin)"
  port="$(free_port)"
  POSTGRES_DIR="$(mktemp -d)"
  if is_root; then chown postgres "$POSTGRES_DIR"; fi
  as_postgres "$bin/initdb" -D "$POSTGRES_DIR/data" -U postgres -A trust -E UTF8 --locale=C --no-sync >/dev/null
  as_postgres "$bin/pg_ctl" -D "$POSTGRES_DIR/data" -l "$POSTGRES_DIR/log" -w start \
    -o "-p $port -k $POSTGRES_DIR -c listen_addresses=127.0.0.1 -c fsync=off -c max_connections=300" >/dev/null
  "$bin/psql" -q -h 127.0.0.1 -p "$port" -U postgres \
    -c 'CREATE ROLE promptshelf LOGIN CREATEDB' -c 'CREATE DATABASE promptshelf OWNER promptshelf'
  POSTGRES_URL="postgres://promptshelf@127.0.0.1:$port/promptshelf"
}

# Takes the cluster in POSTGRES_DIR away abruptly, and brings it back.
crash_postgres() { as_postgres "$(postgres_bin)/pg_ctl" -D "$POSTGRES_DIR/data" -m immediate stop >/dev/null; }
resume_postgres() { as_postgres "$(postgres_bin)/pg_ctl" -D "$POSTGRES_DIR/data" -l "$POSTGRES_DIR/log" -w restart >/dev/null 2>&1; }

stop_postgres() {
  [ -n "${POSTGRES_DIR:-}" ] || return 0
  as_postgres "$(postgres_bin)/pg_ctl" -D "$POSTGRES_DIR/data" -m immediate stop >/dev/null || true
  rm -rf "$POSTGRES_DIR"
}
