import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { BINARY, type Shelf } from "./shelf";

export interface Finished {
  code: number;
  printed: string;
}

/** A developer's computer: `shelf` alone in a folder on the PATH, a home folder, and a checkout. */
export class Laptop {
  readonly checkout: string;
  readonly env: Record<string, string>;

  constructor(server: Shelf) {
    const home = join(server.folder, "laptop");
    this.checkout = join(home, "shop");
    for (const folder of ["bin", "shop"]) mkdirSync(join(home, folder), { recursive: true });
    copyFileSync(join(dirname(BINARY), "shelf"), join(home, "bin/shelf"));
    const author = { GIT_AUTHOR_NAME: "A", GIT_COMMITTER_NAME: "A", EMAIL: "a@example.com" };
    this.env = { HOME: home, PATH: `${join(home, "bin")}:${process.env.PATH ?? ""}`, ...author };
    this.shell("git init --quiet --initial-branch main && git remote add origin https://ala:secret@git.example.com/acme/shop.git");
  }

  /** Throws if it fails. */
  shell(script: string, env: Record<string, string> = {}): string {
    return execFileSync("sh", ["-ec", script], { cwd: this.checkout, env: { ...this.env, ...env }, encoding: "utf8", stdio: "pipe" });
  }

  async run(line: string, onOutput?: (printed: string) => void): Promise<Finished> {
    const child = spawn("shelf", line.split(" "), { cwd: this.checkout, env: this.env });
    let printed = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk: Buffer) => {
        printed += chunk.toString();
        onOutput?.(printed);
      });
    }
    const [code] = (await once(child, "close")) as [number];
    return { code, printed };
  }

  /** Gives the link that it shows, while it goes on waiting. */
  async login(url: string): Promise<{ link: string; finished: Promise<Finished> }> {
    let found: (link: string) => void = () => undefined;
    const link = new Promise<string>((resolve) => (found = resolve));
    const finished = this.run(`login ${url}`, (printed) => {
      const shown = /(http\S+user_code\S+)\n/.exec(printed);
      if (shown) found(shown[1]);
    });
    return { link: await link, finished };
  }

  read(path: string): string {
    return readFileSync(join(this.checkout, path), "utf8");
  }

  replace(path: string, from: string, to: string): void {
    writeFileSync(join(this.checkout, path), this.read(path).replace(from, to));
  }
}
