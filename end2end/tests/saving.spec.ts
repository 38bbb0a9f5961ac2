import { join } from "node:path";
import type { Page } from "@playwright/test";
import { writeFiles } from "../support/repository";
import type { Shelf } from "../support/shelf";
import { button, delay, expect, field, hydrated, link, open, shoot, test, toast, visit } from "../support/test";

const BODY = "Prompt, in Markdown";
const AGREE = "Publish all of these changes";
const GREETING = [["title", "body", "tags"], ["Greeting", "Say hello", "old"]];

const live = (shelf: Shelf, slug = "greeting") => shelf.api<Record<string, unknown>>("GET", `/prompts/${slug}?label=production`);
const changes = (page: Page) => page.locator(".diff :is(del, ins)");
const edit = (page: Page, shelf: Shelf, slug = "greeting") => visit(page, shelf, shelf.admin, `/prompts/admin?edit=${slug}`);

async function rollBack(page: Page, shelf: Shelf): Promise<void> {
  await shelf.api("PUT", "/prompts/greeting", { markdown_body: "Say rubbish" });
  await visit(page, shelf, shelf.admin, "/prompts/admin/history?of=greeting");
  await button(page, "Make live").click();
  await button(page.getByRole("dialog"), "Make live").click();
  await expect(toast(page)).toHaveText("Version 1 is live");
}

test("text that was not written in this edit goes live only once its difference was seen", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(409);
  shelf.importCsv(GREETING);
  await rollBack(page, shelf);
  await edit(page, shelf);
  await field(page, "Tags").fill("new");
  await button(page, "Save and publish").click();
  await expect(changes(page)).toHaveText(["hello", "rubbish"]);
  await shoot(page, "editor-difference");
  expect(await live(shelf)).toMatchObject({ markdown_body_en: "Say hello", tags: ["old"] });

  await field(page, AGREE).check();
  await shelf.api("PUT", "/prompts/greeting", { markdown_body: "Say worse", activate: false });
  await button(page, "Save and publish").click();
  await expect(changes(page), "consent to one text is none to the next").toHaveText(["hello", "worse"]);
  await expect(field(page, AGREE)).not.toBeChecked();
  await button(page, "Save draft").click();
  await expect(toast(page)).toContainText("Members still see version 1");
  expect(await live(shelf)).toMatchObject({ markdown_body_en: "Say hello", tags: ["new"] });

  await edit(page, shelf);
  await button(page, "Save and publish").click();
  await field(page, AGREE).check();
  await button(page, "Save and publish").click();
  await expect(toast(page)).toHaveText("Saved and published");
  expect(await live(shelf)).toMatchObject({ markdown_body_en: "Say worse" });
});

test("the list's switch asks before it unpublishes, and publishes no other text than it shows", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(409);
  shelf.importCsv(GREETING);
  await rollBack(page, shelf);
  await open(page, `${shelf.url}/prompts/admin?search=greeting`);
  const published = page.getByRole("switch", { name: "Published: Greeting" });
  for (const answer of ["Cancel", "Unpublish"]) {
    await expect(published).toBeChecked();
    await published.click();
    await button(page.getByRole("dialog"), answer).click();
  }
  await expect(toast(page)).toHaveText("Unpublished");
  await published.click();
  await expect(toast(page)).toContainText("Members last saw version 1, and this list shows version 2");
  await expect(published).not.toBeChecked();

  await open(page, page.url());
  await shelf.api("PUT", "/prompts/greeting", { description: "A colleague's" });
  await published.click();
  await expect(toast(page)).toContainText("someone has just changed it");
  await expect(page.getByRole("row", { name: /Greeting/ })).toContainText("Draft");
  expect(await shelf.api("GET", "/prompts/greeting")).toMatchObject({ status: "draft" });
});

test("two admins who change other fields keep each other's work", async ({ page, shelf, otherPage, watchdog }) => {
  watchdog.expectRefusal(409);
  shelf.importCsv([["title", "body"], ["Greeting", "Greet {{who}}"]]);
  const [colleague, third] = [await otherPage(), await otherPage()];
  for (const each of [page, colleague, third]) await edit(each, shelf);
  await field(colleague, "Tags").fill("theirs");
  await field(colleague.getByRole("dialog"), "Collection").selectOption("Coding");
  await colleague.locator(".editor-variables summary").click();
  await field(colleague, "Hint for members").fill("A name");
  await colleague.getByRole("radio", { name: "Polish" }).check();
  await field(colleague, "Polish title").fill("Powitanie");
  await field(colleague, "Polish prompt, in Markdown").fill("Przywitaj {{who}}");
  await button(colleague, "Save and publish").click();
  await expect(toast(colleague)).toHaveText("Saved and published");
  const { collection_id } = await live(shelf);
  const theirs = { tags: ["theirs"], title_pl: "Powitanie", collection_id };

  await field(page, BODY).fill("Welcome {{who}}");
  await page.reload();
  await hydrated(page);
  await expect(field(page, "Tags"), "unsaved text comes back over what is there now").toHaveValue("theirs");
  await button(page, "Save and publish").click();
  await expect(toast(page)).toHaveText("Saved and published");
  expect(await live(shelf)).toMatchObject({ ...theirs, markdown_body_en: "Welcome {{who}}" });

  await field(third, BODY).fill("Salute {{who}}");
  await button(third, "Save and publish").click();
  await third.getByLabel("Save over their change").check();
  await button(third, "Save and publish").click();
  await expect(toast(third)).toHaveText("Saved and published");
  expect(await live(shelf)).toMatchObject({ ...theirs, markdown_body_en: "Salute {{who}}" });
  await open(third, `${shelf.url}/prompts?prompt=greeting`);
  await expect(field(third, "who")).toHaveAccessibleDescription(/A name/);
});

test("renaming a collection keeps a colleague's change, and a double click makes one", async ({ page, shelf, otherPage, watchdog }) => {
  watchdog.expectRefusal(409);
  const colleague = await otherPage();
  const path = "/prompts/admin/collections?dialog=edit&collection=coding";
  for (const each of [page, colleague]) await visit(each, shelf, shelf.admin, path);
  for (const [each, label, text] of [[colleague, "Description", "Theirs"], [page, "Name", "Code"]] as const) {
    await field(each, label).fill(text);
    await button(each, "Save").click();
    await expect(toast(each)).toHaveText("Saved");
  }
  await expect(page.getByRole("row", { name: /^Code/ })).toContainText("Theirs");

  let creates = 0;
  page.on("request", (request) => (creates += Number(request.url().endsWith("/collections/create"))));
  await link(page, "New collection").click();
  await field(page, "Name").fill("code ");
  await button(page, "Create").dblclick({ delay: 100 });
  await expect(field(page, "Name")).toHaveAccessibleDescription("Another one has this name already.");
  expect(creates).toBe(1);
});

test("a form takes no text while its save is on the way, and a note alone is kept", async ({ page, shelf }) => {
  shelf.importCsv(GREETING);
  await edit(page, shelf);
  const release = await delay(page, "**/fn/admin/editor/save");
  await field(page, "Note for the history").fill("Checked by Legal");
  await page.keyboard.press("Control+Enter");
  await expect(page.locator(".form[aria-busy]")).toBeAttached();
  await page.keyboard.type(" later");
  await page.keyboard.insertText(" pasted");
  await expect(field(page, "Note for the history")).toHaveValue("Checked by Legal");
  release();
  await expect(toast(page)).toHaveText("Saved");
  await open(page, `${shelf.url}/prompts/admin/history?of=greeting`);
  await expect(page.getByRole("row", { name: /^Version 2/ })).toContainText("Checked by Legal");
  expect(await live(shelf)).toMatchObject({ version: 2, markdown_body_en: "Say hello" });
});

test("each New prompt tab has its own draft, and a closed tab's goes to the next", async ({ page, shelf }) => {
  const path = `${shelf.url}/prompts/admin?new=prompt`;
  await visit(page, shelf, shelf.admin, "/prompts/admin?new=prompt");
  await field(page, "Title").fill("First");
  const second = await page.context().newPage();
  await open(second, path);
  await expect(field(second, "Title")).toHaveValue("");
  await field(second, "Title").fill("Second");
  for (const [tab, title] of [[page, "First"], [second, "Second"]] as const) {
    await tab.reload();
    await expect(field(tab, "Title")).toHaveValue(title);
  }
  await second.goto("about:blank");
  await second.close();
  const third = await page.context().newPage();
  await open(third, path);
  await expect(field(third, "Title")).toHaveValue("Second");
});

test("changing Used as after typing gives the variables what is usual for the new kind", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin?new=prompt");
  await field(page, BODY).fill("Use ${HOME}");
  const kind = field(page.locator(".editor-variables"), "Kind");
  for (const [usedAs, usual] of [["Prompt", "line"], ["Rule", "ignored"], ["Prompt", "line"]]) {
    await field(page, "Used as").selectOption(usedAs);
    await expect(kind).toHaveValue(usual);
  }
});

test("a skill's folder brings its text, a save waits for its files, and a draft does not rename it", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(400);
  const files = { "SKILL.md": "---\nname: tidy\ndescription: Tidies up.\nlicense: MIT\n---\nRun it.\n", "run.sh": "#!/bin/sh" };
  await visit(page, shelf, shelf.admin, "/prompts/admin?new=prompt");
  await field(page, "Used as").selectOption("Skill");
  const release = await delay(page, "**/fn/admin/editor/upload*");
  await field(page, "Add a folder").setInputFiles(writeFiles(join(shelf.folder, "tidy"), files));
  await expect(field(page, "Skill name")).toHaveValue("tidy");
  await button(page, "Save and publish").click();
  await expect(toast(page)).toContainText("still being uploaded");
  release();
  await expect(page.locator(".skill-files li")).toHaveCount(1);
  await button(page, "Save and publish").click();
  await expect(toast(page)).toHaveText("Saved and published");
  const saved = await live(shelf, "tidy");
  expect(saved).toMatchObject({ markdown_body_en: "Run it.\n", description_en: "Tidies up.", files: [{ path: "run.sh" }] });
  expect(JSON.stringify(saved.front_matter)).toContain("MIT");

  await edit(page, shelf, "tidy");
  await field(page, "Skill name").fill("neat");
  await button(page, "Save draft").click();
  await expect(field(page, "Skill name")).toHaveAccessibleDescription(/a draft cannot do it/);
  expect(await live(shelf, "tidy")).toMatchObject({ slug: "tidy" });
});

test("accepting a suggestion tells of a draft that it misses, and publishes no withdrawn prompt", async ({ page, shelf, otherPage, watchdog }) => {
  watchdog.expectRefusal(400);
  watchdog.expectRefusal(409);
  shelf.importCsv(GREETING);
  const member = await otherPage();
  await visit(member, shelf, shelf.member, "/prompts/suggestions?for=greeting");
  await field(member, BODY).fill("Say hi");
  await member.getByRole("radio", { name: "Polish" }).check();
  await field(member, "Polish prompt, in Markdown").fill("Powiedz cześć");
  await button(member, "Send suggestion").click();
  await expect(field(member, "Polish title")).toHaveAccessibleDescription(/only once it has a Polish title/);
  await field(member, "Polish title").fill("Powitanie");
  await button(member, "Send suggestion").click();
  await expect(toast(member)).toHaveText("Sent to the admins");

  await shelf.api("PUT", "/prompts/greeting", { markdown_body: "Say howdy", activate: false });
  await visit(page, shelf, shelf.admin, "/prompts/admin/suggestions");
  await link(page, "Greeting").click();
  await expect(page.getByText("That draft has changed the same lines")).toBeVisible();
  await shelf.api("PATCH", "/prompts/greeting/publish", { published: false });
  await button(page, "Accept and publish").click();
  await expect(page.getByRole("alert")).toContainText("not published now");
  expect(await shelf.api("GET", "/prompts/greeting")).toMatchObject({ status: "draft" });
  await open(page, page.url());
  await expect(page.getByText("not published now")).toBeVisible();
  await expect(button(page, "Accept and publish")).toHaveCount(0);

  await open(member, `${shelf.url}/prompts/suggestions`);
  await link(member, "Show the text: Greeting").click();
  await expect(member.getByRole("dialog")).toContainText("Say hi");

  await shelf.api("PUT", "/prompts/greeting", { markdown_body: "Say hello" });
  await open(page, page.url());
  await button(page, "Accept as a draft").click();
  await expect(toast(page)).toHaveText("Accepted as a draft");
  await open(member, `${shelf.url}/prompts/suggestions`);
  await expect(member.getByRole("row", { name: /Greeting/ })).toContainText("saved as a draft");
});

test("a suggestion's collection can be left to the admins again", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/prompts/suggestions?new=prompt");
  await field(page, "Title").fill("Idea");
  await field(page, BODY).fill("Think");
  await field(page, "Collection").selectOption("Coding");
  await button(page, "Send suggestion").click();
  await link(page, "Edit: Idea").click();
  await field(page, "Collection").selectOption("Let the admins choose");
  await button(page, "Save").click();
  await expect(toast(page)).toHaveText("Saved");
  await link(page, "Edit: Idea").click();
  await expect(field(page, "Collection")).toHaveValue("");
});

test("each change to a variable's settings shows in the history", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ["Greeting", "Greet {{who}}"]]);
  for (const hint of ["Someone", "Anyone"]) {
    await edit(page, shelf);
    await page.locator(".editor-variables summary").click();
    await field(page, "Hint for members").fill(hint);
    await button(page, "Save and publish").click();
    await expect(toast(page)).toHaveText("Saved and published");
  }
  await open(page, `${shelf.url}/prompts/admin/history?of=greeting`);
  await expect(changes(page)).toHaveText(["Someone", "Anyone"]);
});

test("a save that ends after Back leaves no unsaved text behind", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin");
  await link(page, "New prompt").click();
  await field(page, "Title").fill("Idea");
  await field(page, BODY).fill("Think");
  const release = await delay(page, "**/fn/admin/editor/save*");
  await button(page, "Save and publish").click();
  await page.goBack();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  release();
  await expect(toast(page)).toHaveText("Saved and published");
  await link(page, "New prompt").click();
  await field(page, BODY).pressSequentially("Another");
  await expect(field(page, "Title")).toHaveValue("");
});

test("a clash names their tags and their place, which no history keeps", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(409);
  shelf.importCsv(GREETING);
  await edit(page, shelf);
  await shelf.api("PUT", "/prompts/greeting", { tags: ["theirs"], collection_id: "coding" });
  await field(page, "Tags").fill("mine");
  await field(page.getByRole("dialog"), "Collection").selectOption({ label: "Planning and writing" });
  await button(page, "Save and publish").click();
  await expect(page.getByRole("alert")).toContainText(/which are “theirs”.*moved it to “Coding”/);
  await shoot(page, "editor-clash");
});

test("an edit to a suggestion that is declined meanwhile outlasts a reload, and is sent as a new one", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(409);
  await visit(page, shelf, shelf.member, "/prompts");
  const made = await page.request.post(`${shelf.url}/api/suggestions`, { data: { title: "Idea", markdown_body: "Think" } });
  const { id } = ((await made.json()) as { data: { id: string } }).data;
  await open(page, `${shelf.url}/prompts/suggestions?edit=${id}`);
  await field(page, BODY).fill("Think twice");
  await shelf.api("POST", `/suggestions/${id}/decline`, { reason: "Too short" });
  await button(page, "Save").click();
  await expect(page.getByRole("alert")).toContainText("declined");
  await open(page, page.url());
  await expect(field(page, BODY)).toHaveValue("Think twice");
  await expect(page.getByText("it is sent as a new one")).toBeVisible();
  await shoot(page, "suggestion-decided");
  await button(page, "Send suggestion").click();
  await expect(toast(page)).toHaveText("Sent to the admins");
  await expect(page.getByRole("row", { name: /Idea/ })).toHaveCount(2);
});
