import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { type ParsedMail, simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";

/** A real SMTP listener on loopback that insists on STARTTLS and a password. */
export class Mailbox {
  /** While it is set, mail is refused with a passing error. */
  isDown = false;
  /** Mail for these is refused for good. */
  unknown: string[] = [];
  private received: { to: string; mail: ParsedMail }[] = [];
  private server!: SMTPServer;

  /** Starts listening, and gives the settings that send a server's mail here. */
  async listen(folder: string): Promise<Record<string, string>> {
    const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(folder, name));
    const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "pipe" });
    this.server = new SMTPServer({
      key: readFileSync(key),
      cert: readFileSync(cert),
      disableReverseLookup: true,
      closeTimeout: 100,
      onAuth: ({ username, password }, _session, done) => (password === "p@ss" ? done(null, { user: username }) : done(new Error("wrong password"))),
      onMailFrom: (_from, _session, done) => done(this.isDown ? Object.assign(new Error("try later"), { responseCode: 451 }) : null),
      onRcptTo: ({ address }, _session, done) =>
        done(this.unknown.includes(address) ? Object.assign(new Error("5.1.1 no such user"), { responseCode: 550 }) : null),
      onData: (stream, session, done) => {
        simpleParser(stream).then((mail) => {
          this.received.push({ to: session.envelope.rcptTo[0].address, mail });
          done();
        }, done);
      },
    });
    // The server under test is killed with its connections open.
    this.server.on("error", () => {});
    const listener = this.server.listen(0, "127.0.0.1");
    await once(listener, "listening");
    const { port } = listener.address() as AddressInfo;
    const SMTP_URL = `smtp://shelf:p%40ss@127.0.0.1:${port}?tls=required`;
    return { SMTP_URL, MAIL_FROM: "Shelf <shelf@example.com>", SSL_CERT_FILE: cert };
  }

  async next(address: string): Promise<{ mail: ParsedMail; link: string }> {
    await expect.poll(() => this.received.map(({ to }) => to), { timeout: 30_000 }).toContain(address);
    const [{ mail }] = this.received.splice(this.received.findIndex(({ to }) => to === address), 1);
    return { mail, link: /http\S+/.exec(mail.text ?? "")?.[0] ?? "" };
  }

  close(): void {
    this.server.close();
  }
}
