import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { importRepository } from "../support/repository";
import { button, clipboard, delay, expect, field, link, open, test, toast, visit } from "../support/test";

const PACKAGE = '\ufeff{\r\n"dependencies": {"react": "^19.2", "@shop/ui": "1"},\r\n"devDependencies": {"vitest": "5"}}';
const chips = (page: Page) => page.getByRole("list", { name: "Chosen rules" }).getByRole("listitem");
const paths = (page: Page) => page.locator(".rule-file h3");
const tick = (page: Page, name: string) => page.getByRole("checkbox", { name, exact: true });

async function drop(page: Page, files: Record<string, string>): Promise<void> {
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.locator(".drop-zone").dispatchEvent("drop", { dataTransfer });
}

/** Each file of the zip, by its path. */
async function downloadZip(page: Page): Promise<Record<string, string>> {
  const [download] = await Promise.all([page.waitForEvent("download"), link(page, "Download zip").click()]);
  const zip = await download.path();
  const unzip = (...words: string[]) => execFileSync("unzip", words, { encoding: "utf8" });
  return Object.fromEntries(unzip("-Z1", zip).trim().split("\n").map((path) => [path, unzip("-p", zip, path)]));
}

test("a visitor drops manifests, downloads the zip, and shares the choice", async ({ page, otherPage, shelf, watchdog }) => {
  watchdog.expectRefusal(400);
  await open(page, `${shelf.url}/rules`);
  await drop(page, { "package.json": PACKAGE, "Cargo.toml": "[dependencies]\nserde =\n", "requirements-dev.txt": "PyTest>=8 # tests\n" });
  await expect(chips(page)).toHaveText(["JavaScript", "Python", "React", "Vitest", "pytest"]);
  await expect(page.locator(".rule-reasons")).toContainText("React react in package.json");
  await expect(page.getByText("Cargo.toml, line 2")).toBeVisible();
  const files = await downloadZip(page);
  expect(Object.keys(files)).toEqual(["javascript", "python", "react"].map((stack) => `.cursor/rules/${stack}.mdc`));
  expect(files[".cursor/rules/python.mdc"]).toMatch(/## Python[^]*## pytest/);
  expect(files[".cursor/rules/react.mdc"]).toMatch(/^---\n.*\nglobs: \*\*\/\*\.tsx,\*\*\/\*\.jsx\nalwaysApply: false\n---\n[^]*forwardRef/);

  await field(page, "Editor").selectOption("Claude Code");
  await field(page, "All in one file").check();
  await expect(paths(page)).toHaveText(["CLAUDE.md"]);
  await link(page, "Remove Python").click();
  await expect(tick(page, "Python")).not.toBeChecked();
  await expect(chips(page)).toHaveCount(4);
  await button(page, "Copy").click();
  await expect.poll(() => clipboard(page)).toBe((await downloadZip(page))["CLAUDE.md"]);

  const colleague = await otherPage();
  await open(colleague, page.url());
  await expect(paths(colleague)).toHaveText(["CLAUDE.md"]);
  await expect(tick(colleague, "React")).toBeChecked();
  await field(colleague, "Search rules").fill("postgres");
  await expect(tick(colleague, "React")).toBeHidden();
  await tick(colleague, "PostgreSQL").check();
  await expect(chips(colleague)).toHaveCount(5);
  await link(colleague, "Clear all").click();
  await expect(colleague.getByText("No rules are chosen yet")).toBeVisible();
  await expect(tick(colleague, "PostgreSQL")).not.toBeChecked();
});

test("a rule follows the version in the manifests, through other changes and in a link", async ({ page, otherPage, shelf }) => {
  const express = (version: string) => JSON.stringify({ dependencies: { express: version } });
  await open(page, `${shelf.url}/rules`);
  await drop(page, { "package.json": express("^4.21.2"), "requirements.txt": "fastapi\npydantic<2" });
  await expect(chips(page)).toContainText(["Express 4", "FastAPI (Pydantic 1)"]);
  await expect(tick(page, "Express")).toBeChecked();
  await tick(page, "PostgreSQL").check();
  await expect(chips(page)).toContainText(["Express 4", "PostgreSQL"]);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/rules-older.png`, fullPage: true });
  const text = Object.values(await downloadZip(page)).join();
  expect([text.includes("For Express 4."), text.includes("splat")]).toEqual([true, false]);

  const unscripted = await otherPage({ javaScriptEnabled: false });
  await unscripted.goto(page.url());
  await tick(unscripted, "Docker").check();
  await button(unscripted, "Show the files").first().click();
  await expect(chips(unscripted)).toContainText(["Express 4", "Docker"]);

  await drop(page, { "package.json": express("^5.1.0") });
  await expect(link(page, "Remove Express")).toBeVisible();
  await page.goBack();
  await link(page, "Remove Express 4").click();
  await tick(page, "Express").check();
  await expect(page.locator(".rule-file").filter({ hasText: "Written for Express 5." })).toContainText("splat");
});

test("a member's zip has the team's rule first, and their link shows a visitor none of it", async ({ page, otherPage, shelf }) => {
  importRepository(shelf);
  await shelf.api("PUT", "/prompts/handlers", { detect: ["@shop/ui"], activate: true });
  await visit(page, shelf, shelf.member, "/prompts");
  await link(page, "Rules").click();
  await expect(page.locator(".rule-toggle").first()).toHaveText(/Handlers\s*Team/);
  await drop(page, { "package.json": PACKAGE });
  await expect(chips(page)).toHaveText(["Handlers", "JavaScript", "React", "Vitest"]);
  const [first] = Object.entries(await downloadZip(page));
  expect(first).toEqual([".cursor/rules/handlers.mdc", expect.stringContaining("Keep ${HOME} and {{name}} out of handlers.")]);

  const visitor = await otherPage();
  await open(visitor, page.url());
  await expect(visitor.getByText("Rules in this link that are gone")).toBeVisible();
  expect(await visitor.content()).not.toContain("Handlers");
  expect(Object.keys(await downloadZip(visitor))).toEqual([".cursor/rules/javascript.mdc", ".cursor/rules/react.mdc"]);
});

test("pasted prose is taken for no manifest", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(400);
  await open(page, `${shelf.url}/rules`);
  await page.getByText("Or paste one").click();
  await field(page, "The manifest's text").fill("django is what we use\nimplementation starts in May");
  await button(page, "Find its rules").click();
  await expect(page.getByText("We cannot tell which manifest this is.")).toBeVisible();
});

test("a choice is saved, changed, guarded, renamed and deleted", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/rules");
  await page.getByText("Or paste one").click();
  await field(page, "The manifest's text").fill("module example.com/shop\n\ngo 1.25\n");
  await button(page, "Find its rules").click();
  await expect(chips(page)).toHaveText(["Go"]);
  await link(page, "Save as…").click();
  await field(page, "Name").fill("<Back> end");
  await button(page, "Save").click();
  await expect(page.locator(".rules-saved strong")).toHaveText("<Back> end");

  await tick(page, "Docker").check();
  await expect(page.getByText("Unsaved changes")).toBeVisible();
  await link(page, "Library").click();
  await button(page, "Keep editing").click();
  await button(page, "Save changes").click();
  await expect(page.getByText("Unsaved changes")).toBeHidden();
  await link(page, "Library").click();
  await link(page, "Rules").click();
  await button(page, "Rule collections").click();
  await link(page, "<Back> end").click();
  await expect(chips(page)).toHaveText(["Go", "Docker"]);

  await link(page, "Rename").click();
  await field(page, "Name").fill("Shop");
  await button(page, "Save").click();
  await expect(page.locator(".rules-saved strong")).toHaveText("Shop");
  await button(page, "Delete").click();
  await button(page.getByRole("alertdialog").or(page.getByRole("dialog")), "Delete").click();
  await expect(button(page, "Rule collections")).toHaveCount(0);
  await expect(chips(page)).toHaveCount(2);
});

test("an admin copies a built-in rule into the library", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/rules?rules=react");
  await page.getByText("Adapt a built-in rule").click();
  await button(page, "Copy into the library").click();
  await expect(toast(page)).toContainText("your team's copy");
  await expect(field(page, "Title")).toHaveValue("React");
});

test("with JavaScript off, a visitor still chooses rules and an editor", async ({ otherPage, shelf }) => {
  const page = await otherPage({ javaScriptEnabled: false });
  await page.goto(`${shelf.url}/rules`);
  await tick(page, "Rust").check();
  await button(page, "Show the files").first().click();
  await field(page, "Editor").selectOption("Zed");
  await button(page, "Show the files").last().click();
  expect(await downloadZip(page)).toEqual({ ".rules": expect.stringContaining("## Rust") });
});

test("Save changes saves every change, and keeps those of another tab", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/rules?rules=go&dialog=save");
  await field(page, "Name").fill("Mine");
  await button(page, "Save").click();
  await expect(page.locator(".rules-saved strong")).toHaveText("Mine");
  const other = await page.context().newPage();
  await open(other, page.url());

  await link(page, "Clear all").click();
  await expect(chips(page)).toHaveCount(0);
  for (const [count, rule] of ["Docker", "React"].entries()) {
    await tick(page, rule).check();
    await expect(chips(page)).toHaveCount(count + 1);
  }
  await link(page, "Rename").click();
  await field(page, "Name").fill("Ours");
  await button(page, "Save").click();
  await expect(page.locator(".rules-saved strong")).toHaveText("Ours");
  await button(page, "Save changes").click();
  await expect(page.getByText("Unsaved changes")).toBeHidden();

  await tick(other, "PostgreSQL").check();
  await button(other, "Save changes").click();
  await expect(other.locator(".rules-saved strong")).toHaveText("Ours");
  await expect.poll(async () => (await chips(other).allTextContents()).map((chip) => chip.trim()).sort()).toEqual(["Docker", "PostgreSQL", "React"]);
  await expect(other.getByText("Unsaved changes")).toBeHidden();
});

test("a tick made during a slow save stays, and is still to be saved", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/rules?rules=go&dialog=save");
  await field(page, "Name").fill("Mine");
  await button(page, "Save").click();
  await expect(page.locator(".rules-saved strong")).toHaveText("Mine");
  await tick(page, "Docker").check();
  const release = await delay(page, "**/fn/rules/change*");
  await button(page, "Save changes").click();
  await tick(page, "React").check();
  await expect(chips(page)).toHaveCount(3);
  await Promise.all([page.waitForResponse("**/fn/rules/catalog*"), Promise.resolve().then(release)]);
  await expect(chips(page)).toHaveCount(3);
  await expect(page.getByText("Unsaved changes")).toBeVisible();
});

test("the command on the page writes the files that the page downloads", async ({ page, shelf }) => {
  await open(page, `${shelf.url}/rules?rules=express@4+docker&editor=claude`);
  const files = await downloadZip(page);
  shelf.run(...(await page.locator(".rules-more code").innerText()).split(" ").slice(1));
  expect(Object.keys(files)).toHaveLength(2);
  for (const [path, text] of Object.entries(files)) expect(readFileSync(join(shelf.folder, path), "utf8"), path).toBe(text);
});
