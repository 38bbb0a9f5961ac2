import { button, cardTitles, expect, field, hydrated, link, signInByForm, test, toast, visit } from "../support/test";

const BODY = "Prompt, in Markdown";

test("a member sees a prompt only while it is published", async ({ page, shelf, otherPage, watchdog }) => {
  watchdog.expectRefusal(400);
  watchdog.expectRefusal(409);
  const member = await otherPage();
  const memberFinds = async (titles: string[]) => {
    await visit(member, shelf, shelf.member, "/prompts?search=haiku");
    await expect(cardTitles(member)).toHaveText(titles);
  };
  await visit(page, shelf, shelf.admin, "/prompts/admin");
  await link(page, "New prompt").click();
  const editor = page.getByRole("dialog");
  await field(editor, "Title").fill("Haiku");
  await button(editor, "Save draft").click();
  await expect(field(editor, BODY)).toHaveAccessibleDescription("Fill in this field.");
  await field(editor, BODY).fill("Write a **haiku**");
  await expect(editor.locator(".markdown strong")).toHaveText("haiku");
  await field(editor, "Collection").selectOption("New collection…");
  await field(editor, "Name of the new collection").fill("Poems");
  await field(editor, "Segment").selectOption("New segment…");
  await field(editor, "Name of the new segment").fill("Short");
  await page.keyboard.press("Control+Enter");
  await expect(toast(page)).toHaveText("Draft saved");
  await expect(page.getByRole("row", { name: /Haiku/ })).toContainText("PoemsShort");
  await memberFinds([]);

  await page.getByRole("switch", { name: "Published: Haiku" }).click();
  await expect(toast(page)).toHaveText("Published");
  await memberFinds(["Haiku"]);

  for (const [action, seen] of [["Save draft", "Haiku"], ["Save and publish", "Haiku 2"]]) {
    await page.getByRole("link", { name: /^Edit: Haiku/ }).click();
    await field(editor, "Title").fill("Haiku 2");
    await button(editor, action).click();
    if (action === "Save and publish") {
      await field(editor, "Publish all of these changes").check();
      await button(editor, action).click();
    }
    await expect(page.getByText("Unpublished changes")).toHaveCount(action === "Save draft" ? 1 : 0);
    await expect(editor).toBeHidden();
    await memberFinds([seen]);
  }
  await page.getByRole("switch", { name: "Published: Haiku 2" }).click();
  await button(page.getByRole("dialog"), "Unpublish").click();
  await expect(toast(page)).toHaveText("Unpublished");
  await memberFinds([]);
});

test("the publish switch moves at once, and back when the call fails", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal("ERR_FAILED");
  await visit(page, shelf, shelf.admin, "/prompts/admin");
  const published = page.getByRole("switch", { name: "Published: Write an incident review" });
  await page.route("**/fn/admin/prompts/publish", async (route) => {
    await expect(published).toBeChecked();
    await route.abort();
  });
  await published.click();
  await expect(toast(page)).toContainText("did not answer");
  await expect(published).not.toBeChecked();
});

test("nothing typed is lost to Escape, a reload or an expired sign-in", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(401);
  await visit(page, shelf, shelf.admin, "/prompts/admin?new=prompt");
  await field(page, "Title").fill("Precious");
  await field(page, BODY).fill("\nline </textarea> &amp;");
  const editor = page.getByRole("dialog", { name: "New prompt" });
  await field(editor, "Collection").selectOption("Planning and writing");
  await field(editor, "Segment").selectOption("Design");
  await page.keyboard.press("Escape");
  await button(page, "Keep editing").click();
  await page.reload();
  await expect(page.getByText("Your unsaved text is back")).toBeVisible();

  await page.context().clearCookies();
  await button(page, "Save draft").click();
  await link(page, "Sign in again").click();
  await signInByForm(page, shelf.admin);
  await expect(field(page, BODY)).toHaveValue("\nline </textarea> &amp;");
  await button(page, "Save draft").click();
  await expect(page.getByRole("row", { name: /Precious/ })).toContainText("Planning and writingDesign");

  await link(page, "New prompt").click();
  await expect(field(page, "Title")).toHaveValue("");
  await page.keyboard.press("Escape");
  await link(page, "Precious").click();
  for (const shown of ["by the wasm", "by the server"]) {
    await expect(field(page, BODY), shown).toHaveValue("\nline </textarea> &amp;");
    await page.reload();
    await hydrated(page);
  }
  await field(page, "Title").fill("Unwanted");
  await page.keyboard.press("Escape");
  await button(page, "Discard").click();
  await link(page, "Precious").click();
  await expect(field(page, "Title")).toHaveValue("Precious");
});

test("the second of two editors is told, and keeps their text", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(409);
  await visit(page, shelf, shelf.admin, "/prompts/admin?edit=record-a-decision");
  await field(page, BODY).fill("mine");
  await shelf.api("PUT", "/prompts/record-a-decision", { markdown_body: "theirs" });
  await button(page, "Save and publish").click();
  await expect(page.getByRole("alert")).toContainText("Someone else changed this prompt");
  await expect(field(page, BODY)).toHaveValue("mine");
  await page.getByLabel("Save over their change").check();
  await button(page, "Save and publish").click();
  await expect(toast(page)).toHaveText("Saved and published");
  const versions = await shelf.api<{ markdown_body_en: string }[]>("GET", "/prompts/record-a-decision/versions?limit=2");
  expect(versions.map((version) => version.markdown_body_en)).toEqual(["mine", "theirs"]);
});

test("the list filters, sorts and pages, and a prompt is archived, restored and erased", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ...Array.from({ length: 30 }, (_, n) => [`Zeta ${n + 10}`, `x${n}`])]);
  await visit(page, shelf, shelf.admin, "/prompts/admin");
  const titles = page.locator(".row-link");
  await link(page, "Title").click();
  await expect(titles.first()).toHaveText("Explain unfamiliar code");
  await link(page, "2").click();
  await expect(page.getByText("26–42 of 42")).toBeVisible();
  await field(page, "Collection").selectOption("Coding");
  await page.getByLabel("Missing Polish").check();
  await expect(titles).toHaveText(["Speed up a slow query"]);

  for (const last of ["Restore", "Erase"]) {
    await field(page, "Status").selectOption("Not archived");
    await button(page, "Archive: Speed up a slow query").click();
    await button(page, "Archive").click();
    await expect(titles).toHaveCount(0);
    await field(page, "Status").selectOption("Archived");
    await button(page, `${last}: Speed up a slow query`).click();
    if (last === "Erase") await button(page, "Erase").click();
    await expect(toast(page)).toHaveText(last === "Erase" ? "Erased" : "Restored as a draft");
  }
  await expect(shelf.api("GET", "/prompts/speed-up-a-slow-query")).rejects.toThrow("NOT_FOUND");
});

test("collections are made, renamed, ordered and deleted, and prompts ordered within them", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin/collections");
  const collections = page.locator("tr:not(.nested) .row-link");
  await link(page, "New collection").click();
  await expect(field(page, "Name")).toBeFocused();
  await field(page, "Name").fill("Ops");
  await page.keyboard.press("Enter");
  await button(page, "Move up: Ops").click();
  await expect(collections).toHaveText(["Coding", "Ops", "Planning and writing"]);
  await expect(button(page, "Move up: Ops")).toBeFocused();
  await link(page, "Rename: Ops").click();
  await field(page, "Name").fill("Operations");
  await button(page, "Save").click();
  await expect(collections).toHaveText(["Coding", "Operations", "Planning and writing"]);

  await link(page, "Delete: Coding").click();
  await expect(page.getByRole("dialog")).toContainText("cannot be deleted while it holds prompts");
  await button(page, "Move prompts").click();
  await button(page, "Delete: Coding").click();
  await button(page, "Delete").click();
  await expect(collections).toHaveText(["Operations", "Planning and writing"]);

  await link(page, "Operations").click();
  await button(page, "Move down: Review a pull request").click();
  await expect(toast(page)).toHaveText("Moved down");
  await link(page, "Library").click();
  await expect(cardTitles(page).first()).toHaveText("Explain unfamiliar code");
});

test("errors go one by one as their fields are mended, and a translator has the English text", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(400);
  await visit(page, shelf, shelf.admin, "/prompts?prompt=record-a-decision");
  await link(page.getByRole("dialog"), "Edit").click();
  await field(page, "Title").clear();
  await field(page, BODY).clear();
  await button(page, "Save draft").click();
  await expect(page.locator("[aria-invalid]")).toHaveCount(2);
  await field(page, "Title").fill("Decide");
  await expect(page.locator("[aria-invalid]")).toHaveCount(1);
  await field(page, BODY).fill("Weigh both sides");
  await expect(page.locator("[aria-invalid], [role=alert]")).toHaveCount(0);

  await page.getByRole("radio", { name: "Polish" }).check();
  await page.getByText("Show the English text").click();
  await expect(page.getByRole("group", { name: "English text" })).toContainText("Weigh both sides");
});

test("the editor's preview marks variables, and a test run starts in the language of its tab", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin?new=prompt");
  await field(page, BODY).fill("Hello {{who}}, a[0]=b&c");
  await expect(page.locator(".markdown .variable")).toHaveText(["{{who}}"]);
  await page.getByRole("radio", { name: "Polish" }).check();
  await field(page, "Polish prompt, in Markdown").fill("Cześć {{who}}");
  await button(page, "Test").click();
  const run = page.getByRole("dialog", { name: "Test run" });
  await expect(field(run, "Language")).toHaveValue("pl");
  await expect(run.locator(".filled pre")).toHaveText("Cześć {{who}}");
  await field(run, "Language").selectOption("English");
  await expect(run.locator(".filled pre")).toHaveText("Hello {{who}}, a[0]=b&c");
});

test("a form's answer is told even if its dialog closed first", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(400);
  const createAndClose = async (opener: string, name: string) => {
    let release = () => {};
    const closed = new Promise<void>((resolve) => (release = resolve));
    await page.route("**/fn/**/create", (route) => closed.then(() => route.continue()), { times: 1 });
    await link(page, opener).first().click();
    await field(page, "Name").fill(name);
    await button(page, "Create").click();
    await page.keyboard.press("Escape");
    await expect(page.getByRole("dialog")).toHaveCount(0);
    release();
  };
  await visit(page, shelf, shelf.admin, "/prompts/admin/collections");
  await createAndClose("New collection", "Late");
  await expect(link(page, "Late")).toBeVisible();
  await createAndClose("New collection", "");
  await expect(toast(page)).toContainText("Fill in this field.");
  await visit(page, shelf, shelf.admin, "/settings/tokens");
  await createAndClose("New token", "Late");
  await expect(page.getByText("It is not shown again")).toBeVisible();
});

test("the only admin is not offered to become a member", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin/members");
  await expect(button(page, "Make admin")).toHaveCount(1);
  await expect(button(page, "Make member")).toHaveCount(0);
  await button(page, "Make admin").click();
  await button(page.getByRole("dialog"), "Make admin").click();
  await expect(button(page, "Make member")).toHaveCount(2);
});

test("the editor saves a mebibyte of Cyrillic in each language", async ({ page, shelf }) => {
  const body = "жук щит\n".repeat(74_000);
  shelf.importCsv([["title", "body", "title_pl", "markdown_body_pl"], ["Long", body, "Długi", body]]);
  await visit(page, shelf, shelf.admin, "/prompts/admin?edit=long");
  await field(page, "Title").fill("Longer");
  await button(page, "Save and publish").click();
  await expect(page.getByRole("dialog")).toBeHidden({ timeout: 60_000 });
  const saved = await shelf.api<Record<string, string>>("GET", "/prompts/long");
  expect([saved.title_en, saved.markdown_body_en === body, saved.markdown_body_pl === body]).toEqual(["Longer", true, true]);
});
