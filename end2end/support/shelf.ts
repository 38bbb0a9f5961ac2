import { type ChildProcess, execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";

export const BINARY = resolve(process.env.PROMPTSHELF_BIN ?? "../target/release/promptshelf");

export interface Account {
  email: string;
  password: string;
}

/** A real server with a database of its own. */
export class Shelf {
  readonly folder = mkdtempSync(join(tmpdir(), "promptshelf-"));
  url = "";
  setupLink = "";
  log = "";
  admin!: Account;
  member!: Account;
  private server?: ChildProcess;
  private writeToken?: string;

  constructor(private settings: Record<string, string> = {}) {}

  private get options() {
    // Only the variable by which a development build finds its wasm is passed on.
    return { cwd: this.folder, env: { LEPTOS_SITE_ROOT: process.env.LEPTOS_SITE_ROOT, ...this.settings } };
  }

  run(...args: string[]): string {
    return execFileSync(BINARY, args, { ...this.options, encoding: "utf8", stdio: "pipe" }).trim();
  }

  /** It does not block, since what it tries may be served by this process. */
  doctor(changed: Record<string, string> = {}): Promise<string> {
    const env = { ...this.settings, PROMPTSHELF_URL: this.url, ...changed };
    return new Promise((done) => execFile(BINARY, ["doctor"], { cwd: this.folder, env }, (_, stdout) => { done(stdout); }));
  }

  /** As the demo's admin. Gives the folder. */
  pull(format: string, ...flags: string[]): string {
    const env = { PROMPTSHELF_TOKEN: this.token };
    execFileSync(BINARY, ["pull", "--url", this.url, "--format", format, "--dir", format, ...flags], { cwd: this.folder, env, stdio: "pipe" });
    return join(this.folder, format);
  }

  loadDemo(): void {
    [this.admin, this.member] = this.run("demo").split("\n").map((line) => {
      const [, email, password] = line.split(/\s+/);
      return { email, password };
    });
  }

  addUser(email: string, ...flags: string[]): Account {
    return { email, password: this.run("user", "add", email, ...flags) };
  }

  importCsv(rows: string[][], org = "10xdevs"): void {
    const quoted = rows.map((row) => row.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(","));
    writeFileSync(join(this.folder, "import.csv"), quoted.join("\r\n"));
    this.run("import", "import.csv", "--org", org, "--publish");
  }

  get token(): string {
    return (this.writeToken ??= this.run("token", "add", this.admin.email, "--org", "10xdevs", "--write"));
  }

  /** Calls the admin API as the demo's admin. */
  async api<T>(method: string, path: string, body?: object): Promise<T> {
    const headers = { authorization: `Bearer ${this.token}` };
    const response = await fetch(`${this.url}/api/prompts/admin${path}`, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${text}`);
    return (JSON.parse(text || "{}") as { data: T }).data;
  }

  invite(wish: object = {}): Promise<{ id: string; token: string; inviteUrl: string }> {
    return this.api("POST", "/invites", wish);
  }

  async start(settings: Record<string, string> = {}): Promise<void> {
    await this.stop();
    Object.assign(this.settings, settings);
    const server = spawn(BINARY, ["serve", "--addr", "127.0.0.1:0"], this.options);
    this.server = server;
    server.stderr.on("data", (chunk: Buffer) => (this.log += chunk.toString()));
    for await (const line of createInterface(server.stdout)) {
      const link = /http\S+/.exec(line)?.[0] ?? "";
      if (line.startsWith("Set up")) this.setupLink = link;
      if (line.startsWith("Listening")) {
        this.url = link;
        return;
      }
    }
    throw new Error(`the server did not start: ${this.log}`);
  }

  async stop(): Promise<void> {
    if (this.server?.kill("SIGKILL")) await once(this.server, "exit");
    this.server = undefined;
  }

  async remove(): Promise<void> {
    await this.stop();
    rmSync(this.folder, { recursive: true });
  }
}
