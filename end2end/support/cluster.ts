import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { Shelf } from "./shelf";

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  probe.close();
  return port;
}

/** Two nodes on a PostgreSQL of their own, behind HAProxy with no stickiness. */
export class Cluster {
  nodes: Shelf[] = [];
  url = "";
  private postgresFolder = "";
  private proxy?: ChildProcess;

  postgres(command: string): string {
    const script = `source ../scripts/lib/common.sh; source scripts/lib/postgres.sh; ${command}`;
    return execFileSync("bash", ["-c", script], { env: { ...process.env, POSTGRES_DIR: this.postgresFolder }, encoding: "utf8" }).trim();
  }

  /** Both nodes start at once, on an empty database. */
  async start(settings: Record<string, string>): Promise<void> {
    const [folder, DATABASE_URL] = this.postgres('start_postgres; echo "$POSTGRES_DIR $POSTGRES_URL"').split(" ");
    this.postgresFolder = folder;
    this.url = `http://127.0.0.1:${await freePort()}`;
    this.nodes = [0, 1].map(() => new Shelf({ ...settings, DATABASE_URL, PROMPTSHELF_URL: this.url, PROMPTSHELF_TRUSTED_PROXIES: "127.0.0.1" }));
    await Promise.all(this.nodes.map((node) => node.start()));

    const servers = this.nodes.map((node, index) => `server n${index} ${new URL(node.url).host}`);
    const options = ["mode http", "balance roundrobin", "option forwardfor", "option http-server-close", "option redispatch 1", "retries 3"];
    const timeouts = ["connect", "client", "server"].map((side) => `timeout ${side} 30s`);
    const file = join(this.nodes[0].folder, "haproxy.cfg");
    writeFileSync(file, ["global", "maxconn 200", "listen shelf", `bind ${new URL(this.url).host}`, ...options, ...timeouts, ...servers, ""].join("\n"));
    this.proxy = spawn("haproxy", ["-db", "-f", file], { env: { PATH: `${process.env.PATH}:/usr/sbin` }, stdio: "ignore" });
    await expect.poll(() => fetch(`${this.url}/readyz`).then(({ status }) => status, () => 0)).toBe(200);
  }

  async remove(): Promise<void> {
    this.proxy?.kill();
    for (const node of this.nodes) await node.remove();
    this.postgres("stop_postgres");
  }
}
