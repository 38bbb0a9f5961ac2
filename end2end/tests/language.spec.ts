import { button, cardTitles, expect, hydrated, link, test, visit } from "../support/test";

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
