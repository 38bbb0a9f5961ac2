import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LangfuseClient } from "@langfuse/client";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { Page } from "@playwright/test";
import { importRepository } from "../support/repository";
import type { Shelf } from "../support/shelf";
import { button, clipboard, expect, field, link, test, toast, visit } from "../support/test";

async function makeToken(page: Page, shelf: Shelf): Promise<string> {
  await visit(page, shelf, shelf.member, "/settings/connect");
  await link(page, "New token").click();
  await field(page, "Name").fill("Editor");
  await button(page, "Create").click();
  await expect(page.getByText("It is not shown again")).toBeVisible();
  await button(page, "Copy").click();
  await expect(toast(page)).toHaveText("Copied");
  return clipboard(page);
}

async function revokeToken(page: Page): Promise<void> {
  await button(page, "Revoke").click();
  await button(page.getByRole("dialog"), "Revoke").click();
  await expect(toast(page)).toHaveText("Revoked");
}

async function connect(shelf: Shelf, token: string, query = ""): Promise<Client> {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(new StreamableHTTPClientTransport(new URL(`${shelf.url}/mcp${query}`), { requestInit: { headers: { authorization: `Bearer ${token}` } } }));
  return client;
}

test("the official MCP client lists, fills, follows changes and is refused once revoked", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ["Greet", "Hi {{who}}, ${mood:warmly}"], ...Array.from({ length: 100 }, (_, n) => [`Filler ${n}`, "x"])]);
  const token = await makeToken(page, shelf);
  const client = await connect(shelf, token);
  const first = await client.listPrompts();
  const prompts = [...first.prompts, ...(await client.listPrompts({ cursor: first.nextCursor })).prompts];
  expect(prompts).toHaveLength(112);
  expect(prompts.find(({ name }) => name === "greet")).toMatchObject({ title: "Greet", arguments: [{ name: "who" }, { name: "mood", description: "Default: warmly" }] });
  const greet = async (given: Record<string, string>) => (await client.getPrompt({ name: "greet", arguments: given })).messages[0].content;
  expect(await greet({ who: "<Ala>", mood: "" })).toEqual({ type: "text", text: "Hi <Ala>, warmly" });
  await expect(greet({ whom: "x" })).rejects.toMatchObject({ code: -32602 });

  expect((await client.listTools()).tools.map((tool) => [tool.name, tool.annotations?.readOnlyHint])).toEqual([["search_prompts", true], ["get_prompt", true], ["read_skill_file", true], ["list_rules", true], ["get_rules", true]]);
  const forTask = await client.callTool({ name: "search_prompts", arguments: { query: "I need help with greeting somebody warmly", limit: 1 } });
  expect(forTask).toMatchObject({ structuredContent: { prompts: [{ name: "greet" }] } });
  expect(await client.callTool({ name: "search_prompts", arguments: { query: "warm" } })).toMatchObject({ structuredContent: { prompts: [{ name: "greet" }] } });
  await shelf.api("PUT", "/prompts/greet", { markdown_body: "Hello {{who}}" });
  expect(await client.callTool({ name: "get_prompt", arguments: { name: "greet", arguments: { who: "Ola" } } })).toMatchObject({ content: [{ text: "Hello Ola" }] });
  await shelf.api("PATCH", "/prompts/greet/publish");
  await expect(greet({})).rejects.toMatchObject({ code: -32602 });
  await expect((await connect(shelf, shelf.token)).getPrompt({ name: "greet" }), "not even to an admin").rejects.toMatchObject({ code: -32602 });

  await page.request.put(`${shelf.url}/api/collections/favourites/prompts/record-a-decision`);
  const titles = async (query: string) => (await (await connect(shelf, token, query)).listPrompts()).prompts.map(({ title }) => title);
  expect(await titles("?favourites=true&language=pl")).toEqual(["Zapisz decyzję"]);
  expect(await titles("?collection=coding&language=pl")).toHaveLength(5);
  await revokeToken(page);
  await expect(client.listPrompts()).rejects.toMatchObject({ code: 401 });
});

test("over MCP an assistant finds a rule and a skill, reads a skill's files and fills a command's arguments", async ({ shelf }) => {
  importRepository(shelf);
  const client = await connect(shelf, shelf.token);
  const call = (name: string, given: Record<string, unknown>) => client.callTool({ name, arguments: given });
  expect(await call("search_prompts", { query: "", kind: "rule" })).toMatchObject({ structuredContent: { prompts: [{ name: "handlers", kind: "rule" }] } });
  expect(await call("get_prompt", { name: "handlers" })).toMatchObject({ content: [{ text: "Keep ${HOME} and {{name}} out of handlers.\n" }, { text: expect.stringContaining("**/*.ts") }] });
  expect(await call("search_prompts", { query: "help me fill in a paper form", limit: 1 })).toMatchObject({ structuredContent: { prompts: [{ name: "fill-forms", kind: "skill" }] } });
  expect(await call("get_prompt", { name: "fill-forms" })).toMatchObject({ content: [{}, { text: expect.stringContaining("- scripts/fill.sh") }] });
  expect((await call("list_rules", {})).structuredContent).toHaveProperty("rules.0.title", "Handlers");
  const forStack = JSON.stringify(await call("get_rules", { dependencies: ["react@19", "vue-demi"], ecosystem: "npm" }));
  expect(["## React", "## JavaScript", "## Vue"].map((title) => forStack.includes(title))).toEqual([true, true, false]);
  expect(await call("get_rules", { ids: ["nothing"] })).toMatchObject({ isError: true });
  expect(await call("read_skill_file", { name: "fill-forms", path: "scripts/fill.sh", offset: 10 })).toMatchObject({ content: [{ text: "echo <filled>\n" }] });
  for (const path of ["assets/logo.png", "../SKILL.md"]) expect(await call("read_skill_file", { name: "fill-forms", path })).toMatchObject({ isError: true });

  const { prompts } = await client.listPrompts();
  expect(prompts.filter(({ name }) => ["handlers", "fill-forms", "fix-ticket"].includes(name))).toMatchObject([{ arguments: [{ name: "1", required: false }, { name: "ARGUMENTS" }] }]);
  expect((await client.getPrompt({ name: "fix-ticket", arguments: { 1: "T-7" } })).messages[0].content).toMatchObject({ text: "Fix ticket T-7. Notes: $ARGUMENTS\n" });
});

test("the official Langfuse client lists, fills, follows changes and is refused once revoked", async ({ page, shelf }) => {
  const version = (number: number, labels: string[]) => ({ name: "team/critic", version: number, type: "text", prompt: `v${number} {{film}}`, config: { n: number }, tags: ["films"], labels });
  writeFileSync(join(shelf.folder, "langfuse.json"), JSON.stringify([version(1, ["production"]), version(2, ["staging", "latest"])]));
  shelf.run("import", "langfuse.json", "--org", "10xdevs");
  const [member, admin] = [await makeToken(page, shelf), shelf.token].map((secretKey) => new LangfuseClient({ baseUrl: shelf.url, publicKey: "any", secretKey }));
  const fresh = { cacheTtlSeconds: 0, maxRetries: 0 };

  const prompt = await member.prompt.get("team/critic", fresh);
  expect([prompt.compile({ film: "Rejs" }), prompt.version, prompt.config, prompt.labels]).toEqual(["v1 Rejs", 1, { n: 1 }, ["production"]]);
  expect((await admin.prompt.get("critic", { ...fresh, label: "staging" })).prompt).toBe("v2 {{film}}");
  await expect(member.prompt.get("critic", { ...fresh, version: 2 })).rejects.toMatchObject({ statusCode: 403 });
  expect((await member.api.prompts.list({ page: 3, limit: 5 })).meta).toEqual({ page: 3, limit: 5, totalItems: 12, totalPages: 3 });
  expect((await admin.api.prompts.list({ tag: "films" })).data).toMatchObject([{ name: "team/critic", versions: [1, 2], labels: ["production", "latest", "staging"] }]);

  await shelf.api("POST", "/prompts/critic/versions/2/activate");
  expect((await member.prompt.get("team/critic", fresh)).version).toBe(2);
  await shelf.api("PATCH", "/prompts/critic/publish");
  await expect(member.prompt.get("team/critic", fresh)).rejects.toMatchObject({ statusCode: 404 });
  await revokeToken(page);
  await expect(member.api.projects.get()).rejects.toMatchObject({ statusCode: 401 });
});

test("Langfuse's TypeScript client creates and labels text and chat prompts", async ({ shelf }) => {
  const { prompt, api } = new LangfuseClient({ baseUrl: shelf.url, publicKey: "any", secretKey: shelf.token });
  const fresh = { cacheTtlSeconds: 0, maxRetries: 0 };
  const name = "team/versions/żółw";
  const first = await prompt.create({ name, prompt: "One {{x}}", tags: ["a"], config: { temperature: 0 }, commitMessage: "First" });
  expect(first).toMatchObject({ version: 1, labels: ["latest"], tags: ["a"], config: { temperature: 0 }, commitMessage: "First" });
  await expect(prompt.get(name, fresh)).rejects.toMatchObject({ statusCode: 404 });
  expect(await prompt.create({ name, prompt: "Two", labels: ["staging"] })).toMatchObject({ version: 2, tags: ["a"], config: {} });
  expect((await prompt.update({ name, version: 1, newLabels: ["production", "staging"] })).labels).toEqual(["production", "staging"]);

  const tag = `@@@langfusePrompt:name=${name}|label=production@@@`;
  await prompt.create({ name: "talk", type: "chat", labels: ["production"], prompt: [{ role: "system", content: tag }, { type: "placeholder", name: "history" }] });
  const history = [{ role: "user", content: "Hi" }];
  expect((await prompt.get("talk", { ...fresh, type: "chat" })).compile({ x: "1" }, { history })).toEqual([{ role: "system", content: "One 1" }, ...history]);
  expect((await api.prompts.get("talk", { resolve: false })).prompt[0]).toEqual({ role: "system", content: tag });
  expect((await api.prompts.list({ name: "talk" })).data).toMatchObject([{ type: "chat" }]);
});

test("Langfuse's Python client writes a chat prompt, which MCP serves as messages", async ({ shelf }) => {
  const printed = execFileSync(".venv/bin/python", ["support/langfuse_client.py", shelf.url, shelf.token], { encoding: "utf8", env: {} });
  expect(JSON.parse(printed)).toEqual({
    created: [1, ["latest"], ["desk"], { temperature: 0.1 }, "First"],
    labels: ["production", "latest", "staging"],
    compiled: [{ role: "system", content: "Be kind." }, { role: "user", content: "Hi" }],
    unresolved: "@@@langfusePrompt:name=house/voice|label=production@@@",
  });
  const client = await connect(shelf, shelf.token);
  expect((await client.listPrompts()).prompts.find(({ name }) => name === "sort-tickets")).toMatchObject({ arguments: [{ name: "mood" }] });
  const history = JSON.stringify([{ role: "assistant", content: "Hello" }]);
  const { messages } = await client.getPrompt({ name: "sort-tickets", arguments: { mood: "brief", history } });
  expect(messages).toMatchObject([{ role: "user", content: { text: "Be brief." } }, { role: "assistant", content: { text: "Hello" } }]);
  expect(readFileSync(join(shelf.pull("claude"), ".claude/commands/sort-tickets.md"), "utf8")).toContain("system:\nBe {{mood}}.");
});

test("the library offers what is on show as editor files", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/prompts?collection=coding&segment=testing");
  await button(page, "For your editor").click();
  const [download] = await Promise.all([page.waitForEvent("download"), link(page, "GitHub Copilot").click()]);
  expect(execFileSync("unzip", ["-Z1", await download.path()], { encoding: "utf8" })).toBe(".github/prompts/write-tests-that-find-bugs.prompt.md\n");
});

test("Connect has a tab and a copy button for each editor", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/settings/connect");
  for (const [editor, start] of [["VS Code", '{\n  "servers"'], ["Claude Code", "claude mcp add-json"], ["Cursor", '{\n  "mcpServers"']]) {
    await link(page, editor).click();
    await expect(link(page, editor)).toHaveAttribute("aria-current", "true");
    await button(page.locator(".recipe"), "Copy").click();
    await expect.poll(async () => (await clipboard(page)).slice(0, start.length)).toBe(start);
    expect(await clipboard(page)).toBe(await page.locator(".recipe pre").textContent());
  }
});
