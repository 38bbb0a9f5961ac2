import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { LOGO, importRepository, writeFiles, writeRepository } from "../support/repository";
import { button, cardTitles, clipboard, expect, field, link, open, test, toast, visit } from "../support/test";

interface Saved {
  version: number;
  files: { path: string; size: number; executable: boolean }[];
}

test("an admin imports a repository, and sees why its other files were left", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin/import");
  await page.getByLabel("Choose a folder").setInputFiles(writeRepository(shelf));
  await expect(page.getByText("Preview: 3 created, 0 updated, 2 skipped, 0 refused")).toBeVisible();
  await expect(page.getByRole("row", { name: "README.md" })).toContainText("repository's docs");
  await expect(page.getByRole("row", { name: "node_modules" })).toContainText("dependencies");
  await button(page, "Import").click();
  await expect(page.getByText("Imported: 3 created")).toBeVisible();
  expect(shelf.run("import", "shop", "--org", "10xdevs"), "the command line knows them for the same files").toContain("0 created, 0 updated");
});

test("a member filters by kind, reads a skill's files, downloads it, and fills in a command", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/prompts");
  await expect(field(page, "Kind"), "with only prompts there is nothing to choose").toHaveCount(0);
  importRepository(shelf);
  await open(page, `${shelf.url}/prompts`);
  await field(page, "Kind").selectOption("Rule");
  await expect(cardTitles(page)).toHaveText(["Handlers"]);
  await link(page, "Handlers").click();
  await expect(page.locator(".facts")).toContainText("**/*.ts, server/**/*.js");
  await expect(page.locator(".prompt-variables")).toHaveCount(0);
  await page.keyboard.press("Escape");

  await field(page, "Kind").selectOption("Skill");
  await expect(page.locator(".card .badge")).toHaveText(["New to you", "Skill"]);
  await link(page, "fill-forms").click();
  const tree = page.getByRole("navigation", { name: "Files" });
  await tree.getByRole("link", { name: "fill.sh" }).click();
  await expect(page.locator("dialog pre")).toHaveText("#!/bin/sh\necho <filled>\n");
  await tree.getByRole("link", { name: "logo.png" }).click();
  await expect(page.locator("dialog pre")).toContainText("not text");
  const [logo] = await Promise.all([page.waitForEvent("download"), link(page, "Download this file").click()]);
  expect([logo.suggestedFilename(), readFileSync(await logo.path())]).toEqual(["logo.png", LOGO]);
  await tree.getByRole("link", { name: "SKILL.md" }).click();
  await expect(page.getByRole("heading", { name: "Filling in forms" })).toBeVisible();
  const [zip] = await Promise.all([page.waitForEvent("download"), link(page, "Download").click()]);
  execFileSync("unzip", [await zip.path(), "-d", shelf.folder]);
  expect(readFileSync(join(shelf.folder, "fill-forms/assets/logo.png"))).toEqual(LOGO);
  expect(statSync(join(shelf.folder, "fill-forms/scripts/fill.sh")).mode & 0o100).toBeTruthy();

  await open(page, `${shelf.url}/prompts?prompt=fix-ticket`);
  await field(page, "$1").fill("T-7");
  await page.locator("dialog .button.primary").click();
  await expect.poll(() => clipboard(page)).toBe("Fix ticket T-7. Notes: $ARGUMENTS\n");
});

test("an admin writes a skill, is held to the specification, changes its files and sees that in its history", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(400);
  const text = (name: string, content: string) => ({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
  await visit(page, shelf, shelf.admin, "/prompts/admin?new=prompt");
  await expect(field(page, "Skill name")).toBeHidden();
  await field(page, "Title").fill("Tidy up");
  await page.locator("textarea").first().fill("Run the script.");
  await field(page, "Used as").selectOption("Skill");
  await field(page, "Skill name").fill("tidy_up");
  await field(page, "Add files").setInputFiles([text("notes.txt", "one two"), text("old.txt", "x")]);
  await field(page, "Add a folder").setInputFiles(writeFiles(join(shelf.folder, "scripts"), { "run.sh": "#!/bin/sh" }));
  await expect(page.locator(".skill-files li")).toHaveCount(3);
  await field(page, "Add files").setInputFiles(text("NOTES.txt", "x"));
  await expect(toast(page)).toContainText("same name");
  await button(page, "Save and publish").click();
  await expect(page.locator(".field-error:visible")).toHaveText([/what the skill does/, /small letters/]);
  await field(page, "Skill name").fill("tidy");
  await page.getByLabel("Description").first().fill("Tidies up. Use when there is a mess.");
  await button(page, "Save and publish").click();
  await expect(page.getByRole("row", { name: "Tidy up" })).toContainText("Skill");

  await open(page, `${shelf.url}/prompts/admin?edit=tidy`);
  await button(page, "Remove old.txt").click();
  await field(page, "Replace notes.txt").setInputFiles(text("other.txt", "one three"));
  await expect(page.locator(".skill-files li").first()).toContainText("9 B");
  await field(page, "scripts/run.sh is executable").uncheck();
  await field(page, "Path of scripts/run.sh").fill("bin/run.sh");
  await button(page, "Save and publish").click();
  await expect(toast(page)).toContainText("published");
  expect(await shelf.api<Saved>("GET", "/prompts/tidy")).toMatchObject({ version: 2, files: [{ path: "bin/run.sh", executable: false }, { path: "notes.txt", size: 9 }] });
  await open(page, `${shelf.url}/prompts/admin/history?of=tidy`);
  await expect(page.locator(".diff-text").last().locator("ins")).toHaveText("three");
});

test("an admin gives a rule its scope, and declares the one variable that it has", async ({ page, shelf }) => {
  importRepository(shelf);
  await visit(page, shelf, shelf.admin, "/prompts/admin?edit=handlers");
  await expect(page.locator(".editor-preview mark")).toHaveCount(0);
  await field(page, "File patterns").fill("src/**/*.{ts,tsx}, api/*");
  await field(page, "Suggested by").fill("express");
  const name = page.locator(".editor-variables details", { hasText: "name" }).last();
  await name.locator("summary").click();
  await name.getByRole("combobox").selectOption("line");
  await expect(page.locator(".editor-preview mark")).toHaveText(["{{name}}"]);
  await button(page, "Save and publish").click();
  await expect(toast(page)).toContainText("published");
  expect(await shelf.api("GET", "/prompts/handlers")).toMatchObject({ globs: ["src/**/*.{ts,tsx}", "api/*"], detect: ["express"] });
  await open(page, `${shelf.url}/prompts?prompt=handlers`);
  await expect(page.locator(".prompt-variables label")).toHaveText(["name"]);
});

test("an admin imports a subagent and edits its tools, members find it by its kind, and a pull changes that line alone", async ({ page, shelf }) => {
  const path = ".claude/agents/taste.md";
  const text = "---\nname: taste\n# Keep it cheap.\ndescription: 'Tastes each batch'\ntools: Read, Grep\nmodel: haiku\n---\n\nTaste it.\n";
  shelf.run("import", writeFiles(join(shelf.folder, "claude"), { [path]: text }), "--org", "10xdevs", "--collection", "bakery", "--publish");
  await visit(page, shelf, shelf.admin, "/prompts/admin?edit=taste");
  await expect(field(page, "Model")).toHaveValue("haiku");
  await expect(field(page, "File patterns")).toBeHidden();
  await field(page, "Tools").fill("Read, Bash(git diff:*, git log:*)");
  await button(page, "Save and publish").click();
  await expect(toast(page)).toContainText("published");
  const pulled = () => readFileSync(join(shelf.pull("claude", "--collection", "bakery"), path), "utf8");
  expect(pulled()).toBe(text.replace("Grep", "Bash(git diff:*, git log:*)"));

  await open(page, `${shelf.url}/prompts/admin?edit=taste`);
  await page.getByText("Source file").click();
  await field(page, "Forget that file, and write it anew").check();
  await button(page, "Save and publish").click();
  await expect(toast(page)).toContainText("published");
  expect(pulled()).toContain("name: taste\ndescription: Tastes each batch\n");

  await open(page, `${shelf.url}/prompts`);
  await field(page, "Kind").selectOption("Subagent");
  await expect(cardTitles(page)).toHaveText(["taste"]);
  await link(page, "taste").click();
  await expect(page.locator("dialog")).toContainText("Read, Bash(git diff:*, git log:*)");
});
