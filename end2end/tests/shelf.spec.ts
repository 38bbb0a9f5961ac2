// The client, from signing in to an edit that comes back.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Laptop } from "../support/laptop";
import { importRepository } from "../support/repository";
import { button, clipboard, expect, field, hydrated, link, open, shoot, signInByApi, signInByForm, test, toast, visit } from "../support/test";

const RULE = ".claude/rules/handlers.md";

test("a member signs in, pulls, falls behind, pushes an edit, and is clean once it is accepted", async ({ page, otherPage, shelf }) => {
  importRepository(shelf);
  const laptop = new Laptop(shelf);
  expect(statSync(join(laptop.env.HOME, "bin/shelf")).size).toBeLessThanOrEqual(10_000_000);
  const login = await laptop.login(shelf.url);
  await open(page, login.link);
  await signInByForm(page, shelf.member);
  await expect(page.getByRole("main")).toContainText(login.link.slice(-9));
  await expect(page.getByRole("main")).toContainText(`send suggestions as ${shelf.member.email}`);
  await hydrated(page);
  await button(page, "Allow").dblclick();
  await expect(page.getByRole("heading")).toHaveText("The device is signed in");
  expect((await login.finished).code).toBe(0);

  expect((await laptop.run("init --editor claude --editor cursor --collection coding --collection imported")).printed).toContain("every request");
  expect((await laptop.run("pull")).code).toBe(0);
  for (const editor of [".claude", ".cursor"]) {
    expect(laptop.read(`${editor}/commands/review-a-pull-request.md`)).toContain("engineer");
    expect(laptop.read(`${editor}/skills/fill-forms/scripts/fill.sh`)).toContain("filled");
  }
  const admin = await otherPage();
  await visit(admin, shelf, shelf.admin, "/prompts/admin/usage");
  await link(admin, "Repositories").click();
  const row = admin.getByRole("row", { name: "git.example.com/acme/shop" });
  await expect(row).toContainText("Current");

  await shelf.api("PUT", "/prompts/review-a-pull-request", { markdown_body: "Read it twice." });
  expect(await laptop.run("status --check")).toMatchObject({ code: 1, printed: expect.stringContaining("behind  .cursor/commands/review-a-pull-request.md") });
  laptop.replace(RULE, "out of handlers", "far from handlers");
  laptop.replace(RULE, "server/", "api/");
  await laptop.run("status");
  await open(admin, admin.url());
  await expect(row).toContainText(/1 behind\s*1 edited/);
  await link(row, "git.example.com/acme/shop").click();
  await expect(admin.getByRole("row", { name: "review-a-pull-request" })).toContainText(/Behind\s*1\s*2/);
  await open(admin, `${shelf.url}/prompts/admin?edit=handlers`);
  await expect(admin.locator(".standing")).toContainText("in 1 repository");

  for (const told of ["suggested", "sent already"]) expect((await laptop.run("push -m Clearer")).printed).toContain(told);
  await open(admin, `${shelf.url}/prompts/admin/suggestions`);
  await admin.locator("tbody .row-link").click();
  await expect(admin.locator("ins")).toContainText(["far", "api"]);
  await shoot(admin, "pushed-suggestion");
  await button(admin, "Accept and publish").click();
  await expect(toast(admin)).toContainText("Accepted");
  expect((await laptop.run("pull")).code).toBe(0);
  expect((await laptop.run("status --check")).code).toBe(0);
  expect(laptop.read(".cursor/rules/handlers.mdc")).toMatch(/globs: .*api\/[^]*far from handlers/);

  await open(admin, `${shelf.url}/prompts/admin/repositories`);
  await expect(row).toContainText("Current");
  await row.getByRole("button").click();
  await button(admin.getByRole("dialog"), "Remove").click();
  await expect(admin.getByText("No repository has reported yet")).toBeVisible();
  await open(page, `${shelf.url}/settings/connect`);
  await button(page, "Revoke").click();
  await button(page.getByRole("dialog"), "Revoke").click();
  await expect(toast(page)).toHaveText("Revoked");
  expect(await laptop.run("pull")).toMatchObject({ code: 2, printed: expect.stringContaining(`shelf login ${shelf.url}`) });
});

for (const javaScriptEnabled of [true, false]) {
  test(`a mistyped code is kept, and a device is denied, with JavaScript ${javaScriptEnabled ? "on" : "off"}`, async ({ otherPage, shelf }) => {
    const login = await new Laptop(shelf).login(shelf.url);
    const page = await otherPage({ javaScriptEnabled });
    await signInByApi(page, shelf, shelf.member);
    await page.goto(`${shelf.url}/device`);
    await field(page, "Code").fill("AAAA-AAAA");
    if (javaScriptEnabled) await hydrated(page);
    await button(page, "Continue").click();
    await expect(page.getByRole("alert")).toContainText("No device is waiting");
    await expect(field(page, "Code")).toHaveValue("AAAA-AAAA");
    await field(page, "Code").fill(login.link.slice(-9).toLowerCase());
    await button(page, "Continue").click();
    await button(page, "Deny").click();
    await expect(page.getByRole("heading")).toHaveText("The device was not signed in");
    expect(await login.finished).toMatchObject({ code: 2, printed: expect.stringContaining("denied") });
  });
}

test("Connect leads with the two commands, and says where the client is", async ({ page, shelf }) => {
  await shelf.start({ PROMPTSHELF_CLIENT_URL: "https://files.example.com/shelf" });
  await visit(page, shelf, shelf.member, "/settings/connect");
  await button(page, "Copy").first().click();
  await expect.poll(() => clipboard(page)).toBe(`shelf login ${shelf.url}\nshelf pull`);
  await expect(link(page, "Download shelf")).toHaveAttribute("href", "https://files.example.com/shelf");
});

/** The shell commands under a heading of the manual. */
function recipe(heading: string): string {
  return /```sh\n([^]*?)```/.exec(readFileSync("../docs/client.md", "utf8").split(`### ${heading}\n`)[1])?.[1] ?? "false";
}

test("the manual's recipes run as they are written", async ({ shelf }) => {
  const laptop = new Laptop(shelf);
  const inCi = { PROMPTSHELF_URL: shelf.url, PROMPTSHELF_TOKEN: shelf.token };
  const command = ".claude/commands/review-a-pull-request.md";
  const publish = (text: string) => shelf.api("PUT", "/prompts/review-a-pull-request", { markdown_body: text });
  laptop.shell("git init --quiet --bare ../origin.git && git remote set-url origin ../origin.git");
  laptop.shell("shelf init --editor claude --collection coding && shelf pull && git add . && git commit -qm First && git push -qu origin main", inCi);

  laptop.shell(recipe("Fail a build that is behind"), inCi);
  await publish("Second.");
  expect(() => laptop.shell(recipe("Fail a build that is behind"), inCi)).toThrow();
  for (let run = 0; run < 2; run++) laptop.shell(recipe("Open an update on a schedule"), inCi);
  expect(laptop.shell(`git show origin/shelf-update:${command}; git rev-list --count origin/shelf-update`)).toMatch(/Second\.2\n$/);

  laptop.shell(`git switch --quiet main\n${recipe("Pull on a laptop without thinking of it")}`);
  laptop.shell("shelf init --user --editor claude --collection coding && shelf pull --user", inCi);
  await publish("Third.");
  laptop.shell("git pull --quiet origin shelf-update; . ~/.bashrc", inCi);
  for (const folder of [".", ".."]) await expect.poll(() => laptop.read(join(folder, command))).toContain("Third.");

  laptop.shell(`echo Ours. > .claude/commands/ours.md\n${recipe("Keep the library in step with a repository")}`, inCi);
  expect(await shelf.api("GET", "/prompts/ours")).toMatchObject({ status: "published" });
});
