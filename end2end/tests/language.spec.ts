import { button, cardTitles, delay, expect, field, hydrated, link, markDocument, open, test, toast, visit } from "../support/test";

test("the language lasts across a reload, and is right in the first paint", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/prompts");
  await button(page, "PL").click();
  await expect(cardTitles(page).first()).toHaveText("Przejrzyj pull request");
  await expect(page.locator("html")).toHaveAttribute("lang", "pl");
  expect(await page.evaluate(() => localStorage.getItem("prompt-library:language"))).toBe('"pl"');
  expect(await (await page.reload())?.text()).toContain("11 promptów");
  await hydrated(page);

  await expect(page.locator(".card", { hasText: "Speed up a slow query" })).toContainText("Po angielsku");
  await page.getByLabel("Tylko po polsku").check();
  await expect(cardTitles(page)).toHaveCount(9);

  await link(page, "Zapisz decyzję").click();
  await button(page.getByRole("dialog"), "EN").click();
  await expect(page.getByRole("dialog").getByRole("heading", { level: 2 })).toHaveText("Record a decision");
  await page.keyboard.press("Escape");
  await expect(link(page, "Zapisz decyzję")).toBeFocused();

  await page.context().clearCookies({ name: "promptshelf_language" });
  await page.reload();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Wszystkie prompty");
});

test("the browser's language is the default, and blocked storage breaks nothing", async ({ shelf, otherPage }) => {
  const page = await otherPage({ locale: "pl-PL" });
  await page.addInitScript(() => {
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("blocked", "SecurityError");
      },
    });
  });
  await visit(page, shelf, shelf.admin, "/prompts");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Wszystkie prompty");
  await button(page, "EN").click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("All prompts");
  await page.reload();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("All prompts");
});

test("in Polish nothing sticks out of a card at any width, and titles sort as they read", async ({ shelf, otherPage }) => {
  const page = await otherPage({ locale: "pl-PL" });
  await visit(page, shelf, shelf.member, "/prompts?sort=title");
  const titles = await cardTitles(page).allTextContents();
  expect(titles).toEqual([...titles].sort((a, b) => a.localeCompare(b, "pl")));
  for (let width = 360; width <= 1600; width += 20) {
    await page.setViewportSize({ width, height: 800 });
    const overhangs = await page.locator(".card > div").evaluateAll((parts) => parts.map((part) => part.scrollWidth - part.clientWidth));
    expect(Math.max(...overhangs), `at ${width} px`).toBe(0);
  }
});

test("an admin works in Polish, refusals included, and gives a collection its Polish name", async ({ shelf, otherPage, watchdog }) => {
  watchdog.expectRefusal(400);
  const page = await otherPage({ locale: "pl-PL" });
  shelf.importCsv([["title", "body", "collection"], ["A", "x", "Recipes"]]);
  await visit(page, shelf, shelf.admin, "/prompts/admin/collections");
  await link(page, "Zmień nazwę: Recipes").click();
  await field(page, "Nazwa").clear();
  await field(page, "Nazwa po polsku").fill("Przepisy");
  await field(page, "Opis po polsku").fill("Na każdy dzień");
  await button(page, "Zapisz").click();
  await expect(field(page, "Nazwa")).toHaveAccessibleDescription("Wypełnij to pole.");
  await field(page, "Nazwa").fill("Recipes");
  await button(page, "Zapisz").click();
  await expect(toast(page)).toHaveText("Zapisano");
  await link(page, "Biblioteka").click();
  await link(page, "Przepisy 1").click();
  await expect(page.locator(".library-head")).toContainText("Na każdy dzień");
  await button(page, "EN").click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Recipes");
});

test("switching changes the page in place, twice over, and keeps what was typed", async ({ page, shelf }) => {
  await open(page, `${shelf.url}/auth/login`);
  const isSameDocument = await markDocument(page);
  await field(page, "Email").fill("ala@example.com");
  await field(page, "Password").fill("half of it");
  await button(page, "PL").click();
  await expect(field(page, "E-mail")).toHaveValue("ala@example.com");
  await expect(button(page, "PL")).toBeFocused();
  await button(page, "EN").click();
  await expect(field(page, "Password")).toHaveValue("half of it");
  await isSameDocument();
});

test("other tabs follow whole, with their editor, their ticks and their values", async ({ page, shelf, context }) => {
  shelf.importCsv([["title", "body"], ["Letter", "Dear {{who}}"]]);
  await visit(page, shelf, shelf.admin, "/prompts");
  const paths = ["/prompts/admin?edit=letter", "/prompts/admin?q=letter", "/prompts?prompt=letter", "/prompts/admin/members"];
  const tabs = [];
  for (const path of paths) {
    const tab = await context.newPage();
    await open(tab, shelf.url + path);
    tabs.push(tab);
  }
  const [editor, list, reader, members] = tabs;
  const checks = await Promise.all([page, ...tabs].map(markDocument));
  await field(editor, "Prompt, in Markdown").fill("Dear {{who}}, hello");
  await field(editor, "Tags").fill("mail");
  await list.getByRole("row", { name: /Letter/ }).getByRole("checkbox").check();
  await field(reader, "who").fill("Ola");

  const release = await delay(members, "**/fn/admin/members/list*");
  await button(page, "PL").click();
  await expect(cardTitles(page).filter({ hasText: "Przejrzyj pull request" })).toBeVisible();
  await expect(field(editor, "Tagi")).toHaveValue("mail");
  await expect(editor.getByRole("textbox").and(editor.locator("[name='form[markdown_body_en]']"))).toHaveValue("Dear {{who}}, hello");
  await expect(editor.locator(".editor-notices .notice")).toHaveCount(0);
  await expect(list.getByRole("row", { name: /Letter/ }).getByRole("checkbox")).toBeChecked();
  await expect(field(reader, "who")).toHaveValue("Ola");
  await expect(reader.getByRole("dialog")).toContainText("Dear Ola");
  release();
  await expect(members.getByRole("table")).toBeVisible();
  for (const check of checks) await check();

  const words = (tab: typeof page) => tab.locator("body").innerText();
  for (const tab of [page, members]) {
    const switched = [await words(tab), await tab.title()];
    await open(tab, tab.url());
    expect(switched).toEqual([await words(tab), await tab.title()]);
  }
  await editor.keyboard.press("Control+Enter");
  await expect.poll(() => shelf.api("GET", "/prompts/letter")).toMatchObject({ markdown_body_en: "Dear {{who}}, hello", tags: ["mail"] });
});

test("a library with no Polish text has no Polish filter", async ({ page, shelf }) => {
  shelf.run("org", "add", "plain");
  shelf.run("member", "add", "plain", shelf.admin.email, "--role", "admin");
  shelf.importCsv([["title", "body"], ["Only English", "x"]], "plain");
  for (const [org, count] of [["10xdevs", 1], ["plain", 0]] as const) {
    await visit(page, shelf, shelf.admin, `/prompts?org=${org}`);
    await expect(page.getByLabel("Translated to Polish")).toHaveCount(count);
    await open(page, `${shelf.url}/prompts/admin?org=${org}`);
    await expect(page.getByLabel("Missing Polish")).toHaveCount(count);
  }
});

test("switching keeps a new token on show, and an import running", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/settings/tokens?new=token");
  await field(page, "Name").fill("Editor");
  await button(page, "Create").click();
  const secret = await page.locator(".new-secret code").first().innerText();
  await button(page, "PL").click();
  await expect(page.locator("html")).toHaveAttribute("lang", "pl");
  await expect(page.locator(".new-secret")).not.toContainText("It is not shown again");
  await expect(page.locator(".new-secret")).toContainText(secret);
  await button(page, "EN").click();

  await visit(page, shelf, shelf.admin, "/prompts/admin/import");
  await page.getByLabel("Choose files").setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from("title,body\nA,a") });
  await expect(button(page, "Import")).toBeVisible();
  const release = await delay(page, "**/fn/admin/import/run*");
  await button(page, "Import").click();
  await button(page, "PL").click();
  await expect(page.locator("html")).toHaveAttribute("lang", "pl");
  release();
  await expect(page.getByRole("main")).toContainText("utworzone: 1");
  expect(await shelf.api("GET", "/prompts/a")).toMatchObject({ markdown_body_en: "a" });
});

test("a switch in another tab waits for an answer that is on its way", async ({ page, shelf, context }) => {
  const other = await context.newPage();
  await visit(other, shelf, shelf.admin, "/prompts");
  await open(page, `${shelf.url}/settings/tokens?new=token`);
  await field(page, "Name").fill("Editor");
  let release = await delay(page, "**/fn/settings/tokens/create*");
  await button(page, "Create").click();
  await button(other, "PL").click();
  await expect(other.locator("html")).toHaveAttribute("lang", "pl");
  release();
  await expect(page.locator("html")).toHaveAttribute("lang", "pl");
  await expect(page.locator(".new-secret code").first()).not.toBeEmpty();

  await open(page, `${shelf.url}/rules`);
  await page.locator(".drop-zone summary").click();
  await page.locator("[name=manifest]").fill('{"dependencies": {"react": "19"}}');
  release = await delay(page, "**/fn/rules/suggest*");
  await page.locator("#paste button").click();
  await button(other, "EN").click();
  await expect(other.locator("html")).toHaveAttribute("lang", "en");
  release();
  await expect(page.locator(".rule-reasons")).toContainText("react in package.json");
  await expect(field(page, "The manifest's text")).toBeVisible();
});

test("an import's report follows the language, and is not run again for it", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin/import");
  await page.getByLabel("Publish records").check();
  await page.getByLabel("Choose files").setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from("title,body\nA,a") });
  await expect(page.getByRole("table")).toContainText("a.csv, row 2");
  await button(page, "PL").click();
  await expect(page.getByRole("table")).toContainText("a.csv, wiersz 2");
  await page.locator(".import-summary button").click();
  await expect(page.locator(".import-summary a")).toBeVisible();
  await button(page, "EN").click();
  await expect(page.getByLabel("Publish records")).toBeChecked();
  await expect(page.getByText("Imported: 1 created")).toBeVisible();
});
