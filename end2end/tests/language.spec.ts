import { button, cardTitles, expect, field, hydrated, link, open, test, toast, visit } from "../support/test";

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

test("changing the language keeps what was typed", async ({ page, shelf }) => {
  await open(page, `${shelf.url}/auth/login`);
  await field(page, "Email").fill("ala@example.com");
  await button(page, "PL").click();
  await expect(field(page, "E-mail")).toHaveValue("ala@example.com");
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

test("switching asks first while a new token is on show or an import is running", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/settings/tokens?new=token");
  await field(page, "Name").fill("Editor");
  await button(page, "Create").click();
  await expect(page.getByText("It is not shown again")).toBeVisible();
  await button(page, "PL").click();
  await button(page.getByRole("dialog", { name: "Switch the language?" }), "Cancel").click();
  await expect(page.getByText("It is not shown again")).toBeVisible();

  await visit(page, shelf, shelf.admin, "/prompts/admin/import");
  await page.getByLabel("Choose files").setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from("title,body\nA,a") });
  await expect(button(page, "Import")).toBeVisible();
  await page.route("**/fn/admin/import/run*", () => undefined);
  await button(page, "Import").click();
  const asked = new Promise((resolve) => page.once("dialog", (dialog) => dialog.dismiss().then(() => resolve(dialog.type()))));
  await button(page, "PL").click();
  expect(await asked).toBe("beforeunload");
});
