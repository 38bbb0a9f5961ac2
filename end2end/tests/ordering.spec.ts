import type { Page } from "@playwright/test";
import { button, cardTitles, expect, link, test, toast, visit } from "../support/test";

const row = (page: Page, name: string) => page.locator("tr", { has: link(page, name) });
const drag = (page: Page, name: string, onto: string) => row(page, name).locator(".drag-handle").dragTo(row(page, onto));

test("collections and segments are dragged among their siblings only", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin/collections");
  const names = page.locator(".row-link");
  const [, first, second, third] = await names.allTextContents();
  await drag(page, first, "Planning and writing");
  await drag(page, first, third);
  await expect(toast(page)).toHaveText("Moved");
  await expect(names.nth(3)).toHaveText(first);
  expect((await names.allTextContents()).slice(0, 4)).toEqual(["Coding", second, third, first]);

  await drag(page, "Planning and writing", "Coding");
  await expect(page.locator("tr:not(.nested) .row-link")).toHaveText(["Planning and writing", "Coding"]);
});

test("prompts are ordered by dragging and from the keyboard, and members see that order", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ...["A", "B", "C", "D"].map((title) => [title, title])]);
  await visit(page, shelf, shelf.admin, "/prompts/admin?collection=imported");
  const titles = page.locator(".row-link");
  await drag(page, "D", "B");
  await expect(titles).toHaveText(["A", "D", "B", "C"]);
  await button(page, "Move down: A").focus();
  for (const order of ["DABC", "DBAC"]) {
    await page.keyboard.press("Enter");
    await expect(titles).toHaveText([...order]);
    await expect(button(page, "Move down: A")).toBeFocused();
  }
  await link(page, "Library").click();
  await link(page, "Imported 4").click();
  await expect(cardTitles(page)).toHaveText([..."DBAC"]);
});
