import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { auth, type OAuthClientProvider, UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { OAuthClientInformationMixed, OAuthTokens } from "@modelcontextprotocol/sdk/shared/auth.js";
import { button, expect, field, hydrated, open, signInByApi, signInByForm, test, toast } from "../support/test";

async function listen(server: Server): Promise<string> {
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** What an editor keeps, with a listener on another port for the browser to come back to. */
async function editor(clientMetadataUrl?: string) {
  const redirectUrl = `http://${await listen(createServer((_, response) => response.end("Done")))}/back`;
  const kept: { client?: OAuthClientInformationMixed; tokens?: OAuthTokens; verifier: string; page: string } = { verifier: "", page: "" };
  const authProvider: OAuthClientProvider = {
    redirectUrl,
    clientMetadataUrl,
    clientMetadata: { client_name: "<b>Editor</b>", redirect_uris: [redirectUrl] },
    clientInformation: () => kept.client,
    saveClientInformation: (client) => void (kept.client = client),
    tokens: () => kept.tokens,
    saveTokens: (tokens) => void (kept.tokens = tokens),
    codeVerifier: () => kept.verifier,
    saveCodeVerifier: (verifier) => void (kept.verifier = verifier),
    redirectToAuthorization: (url) => void (kept.page = url.href),
  };
  return { kept, authProvider, redirectUrl };
}

test("the TypeScript client needs only the URL, renews its token, completes a choice, and is revoked in Settings", async ({ page, shelf }) => {
  shelf.run("org", "add", "shop", "--name", "Shop");
  shelf.run("member", "add", "shop", shelf.admin.email, "--role", "admin");
  shelf.importCsv([["title", "body"], ["Greet", "Be {{tone}}"]]);
  await shelf.api("PUT", "/prompts/greet", { activate: true, variables: [{ name: "tone", kind: "choice", choices: ["informal", "dry", "Formal"] }] });
  const { kept, authProvider, redirectUrl } = await editor();
  const transport = () => new StreamableHTTPClientTransport(new URL(`${shelf.url}/mcp?language=en`), { authProvider });
  const first = transport();
  await expect(new Client({ name: "test", version: "1" }).connect(first)).rejects.toThrow(UnauthorizedError);

  await open(page, kept.page);
  await signInByForm(page, shelf.admin);
  await expect(page.getByRole("main")).toContainText("<b>Editor</b>");
  await expect(page.getByRole("main")).toContainText(redirectUrl);
  await button(page, "Deny").click();
  await expect(page).toHaveURL(/\/back\?.*error=access_denied/);
  await open(page, kept.page);
  await expect(field(page, "Organization").locator("option")).toHaveCount(2);
  await button(page, "Allow").click();
  await page.waitForURL(`${redirectUrl}?**`);
  await first.finishAuth(new URL(page.url()).searchParams.get("code") ?? "");

  const client = new Client({ name: "test", version: "1" });
  await client.connect(transport());
  const before = kept.tokens?.refresh_token;
  execFileSync("sqlite3", ["promptshelf.db", ".timeout 5000", "UPDATE app_tokens SET expires_at = 1 WHERE kind = 'access'"], { cwd: shelf.folder });
  const { completion } = await client.complete({ ref: { type: "ref/prompt", name: "greet" }, argument: { name: "tone", value: "for" } });
  expect(completion.values).toEqual(["Formal", "informal"]);
  expect(kept.tokens?.refresh_token).not.toBe(before);

  await open(page, `${shelf.url}/settings/connect`);
  await expect(page.getByRole("heading", { name: "<b>Editor</b>" })).toBeVisible();
  await button(page, "Revoke").click();
  await button(page.getByRole("dialog"), "Revoke").click();
  await expect(toast(page)).toHaveText("Revoked");
  await expect(client.listPrompts()).rejects.toThrow();
});

test("five windows on one stored sign-in refresh at once, and all stay signed in", async ({ page, shelf }) => {
  const { kept, authProvider, redirectUrl } = await editor();
  const serverUrl = `${shelf.url}/mcp`;
  await auth(authProvider, { serverUrl });
  await signInByApi(page, shelf, shelf.member);
  await open(page, kept.page);
  await button(page, "Allow").click();
  await page.waitForURL(`${redirectUrl}?**`);
  await auth(authProvider, { serverUrl, authorizationCode: new URL(page.url()).searchParams.get("code") ?? "" });

  const windows = await Promise.all([1, 2, 3, 4, 5].map(async () => {
    const client = new Client({ name: "window", version: "1" });
    await client.connect(new StreamableHTTPClientTransport(new URL(serverUrl), { authProvider }));
    return client;
  }));
  const sql = (statement: string) => execFileSync("sqlite3", ["promptshelf.db", ".timeout 5000", statement], { cwd: shelf.folder, encoding: "utf8" });
  const first = kept.tokens;
  kept.page = "";
  // In the last round a window that slept has written its old tokens back.
  for (const stale of [undefined, undefined, first]) {
    sql("UPDATE app_tokens SET expires_at = 1 WHERE kind = 'access'");
    kept.tokens = stale ?? kept.tokens;
    const lists = await Promise.all(windows.map((client) => client.listPrompts()));
    expect(lists.map(({ prompts }) => prompts.length > 0)).toEqual([true, true, true, true, true]);
  }
  expect(kept.page, "nobody was sent to sign in again").toBe("");
  const [spent, issued] = sql("SELECT sum(is_spent), count(*) FROM app_tokens WHERE kind = 'refresh'").split("|").map(Number);
  expect(issued, "some token was refreshed more than once").toBeGreaterThan(spent + 1);
});

test("a client on a page of another origin signs in and reads, and gets nothing by the cookie", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(401);
  const site = `http://${await listen(createServer((_, response) => response.end("Client")))}`;
  const back = `${site}/back`;
  // From RFC 7636.
  const [verifier, challenge] = ["dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk", "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM"];
  const call = (url: string, init: RequestInit = {}) => page.evaluate(async ([url, init]) => {
    const answer = await fetch(url, init);
    return { challenge: answer.headers.get("www-authenticate") ?? "", json: (await answer.json()) as Record<string, string> };
  }, [url, init] as const);
  const headers = { "content-type": "application/json", accept: "application/json, text/event-stream", "mcp-protocol-version": "2025-06-18" };
  const list = { method: "POST", headers, body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "prompts/list" }) };
  await signInByApi(page, shelf, shelf.member);
  await page.goto(site);

  const resource = await call(/"(.*)"/.exec((await call(`${shelf.url}/mcp`, list)).challenge)?.[1] ?? "", { headers });
  const server = (await call(`${resource.json.authorization_servers[0]}/.well-known/oauth-authorization-server`, { headers })).json;
  const { client_id } = (await call(server.registration_endpoint, { method: "POST", headers, body: JSON.stringify({ redirect_uris: [back] }) })).json;
  const wish = new URLSearchParams({ client_id, redirect_uri: back, response_type: "code", code_challenge: challenge, code_challenge_method: "S256" });
  await open(page, `${server.authorization_endpoint}?${wish.toString()}`);
  await button(page, "Allow").click();
  await page.waitForURL(`${back}?**`);
  const form = new URLSearchParams({ grant_type: "authorization_code", client_id, code_verifier: verifier, code: new URL(page.url()).searchParams.get("code") ?? "" });
  const { access_token } = (await call(server.token_endpoint, { method: "POST", body: form.toString() })).json;
  expect(JSON.stringify(await call(`${shelf.url}/mcp`, { ...list, headers: { ...headers, authorization: `Bearer ${access_token}` } }))).toContain("review-a-pull-request");

  watchdog.expectClosedOrigin();
  for (const path of ["/api/prompts", "/.well-known/oauth-authorization-server"]) await expect(call(shelf.url + path, { credentials: "include" })).rejects.toThrow("Failed to fetch");
});

test("the Python client needs only the URL, and gets the organization that was picked", async ({ page, shelf, watchdog }) => {
  // Its listener has closed by the time the browser asks it for an icon.
  watchdog.expectRefusal("ERR_CONNECTION_REFUSED");
  shelf.run("org", "add", "shop", "--name", "Shop");
  shelf.run("member", "add", "shop", shelf.member.email);
  shelf.importCsv([["title", "body"], ["Price list", "x"]], "shop");
  const python = spawn(".venv/bin/python", ["support/mcp_client.py", `${shelf.url}/mcp`], { stdio: ["ignore", "pipe", "inherit"], timeout: 60_000 });
  const lines = createInterface(python.stdout)[Symbol.asyncIterator]();
  await signInByApi(page, shelf, shelf.member);
  await page.goto(String((await lines.next()).value));
  await hydrated(page);
  await field(page, "Organization").selectOption("Shop");
  await button(page, "Allow").click();
  expect((await lines.next()).value).toBe("price-list");
});

test("a metadata document counts only from a listed host, with no redirect and within its size", async ({ page, shelf }) => {
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(shelf.folder, name));
  const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
  execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "pipe" });
  const fetched: string[] = [];
  const host: string = await listen(createTlsServer({ key: readFileSync(key), cert: readFileSync(cert) }, ({ url = "" }, response) => {
    fetched.push(url);
    const client_id = `https://${host}${url === "/stolen" ? "/editor" : url}`;
    if (url === "/moved") response.writeHead(302, { location: "/elsewhere" });
    response.end(JSON.stringify({ client_id, client_name: "Documented", redirect_uris: ["http://127.0.0.1/back"], notes: url === "/large" ? "a".repeat(20_000) : "" }));
  }));
  const status = async (path: string) => (await page.request.get(`${shelf.url}/oauth/authorize?client_id=https://${host}${path}`, { maxRedirects: 0 })).status();
  await shelf.start({ SSL_CERT_FILE: cert });
  await signInByApi(page, shelf, shelf.member);
  expect([await status("/editor"), fetched]).toEqual([400, []]);

  await shelf.start({ MCP_CLIENT_METADATA_HOSTS: host });
  for (const path of ["/stolen", "/moved", "/large"]) expect(await status(path), path).toBe(400);
  expect(fetched).toEqual(["/stolen", "/moved", "/large"]);
  const { kept, authProvider, redirectUrl } = await editor(`https://${host}/editor`);
  const serverUrl = `${shelf.url}/mcp`;
  await auth(authProvider, { serverUrl });
  await open(page, kept.page);
  await expect(page.getByRole("main")).toContainText("Documented");
  await button(page, "Allow").click();
  await page.waitForURL(`${redirectUrl}?**`);
  expect(await auth(authProvider, { serverUrl, authorizationCode: new URL(page.url()).searchParams.get("code") ?? "" })).toBe("AUTHORIZED");
});

test("a sign-in that ends on the consent page leads back to it", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(401);
  const { kept, authProvider, redirectUrl } = await editor();
  await auth(authProvider, { serverUrl: `${shelf.url}/mcp` });
  await signInByApi(page, shelf, shelf.member);
  await open(page, kept.page);
  await page.context().clearCookies();
  await button(page, "Allow").click();
  await page.getByRole("link", { name: "Sign in again" }).click();
  await signInByForm(page, shelf.member);
  await button(page, "Allow").click();
  await page.waitForURL(`${redirectUrl}?*code=*`);
});
