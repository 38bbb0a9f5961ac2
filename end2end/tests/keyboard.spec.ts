import type { Locator } from "@playwright/test";
import { button, cardTitles, clipboard, expect, field, link, test, visit } from "../support/test";

async function tabTo(target: Locator): Promise<void> {
  await target.waitFor();
  for (let presses = 0; presses < 60 && !(await target.evaluate((element) => element === document.activeElement)); presses++) {
    await target.page().keyboard.press("Tab");
  }
  await expect(target).toBeFocused();
}

test("a member finds, fills in and copies a prompt with the keyboard alone", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/prompts");
  await page.keyboard.press("/");
  await page.keyboard.type("blocker");
  await expect(cardTitles(page)).toHaveText(["Review a pull request"]);
  const [card, dialog] = [link(page, "Review a pull request"), page.getByRole("dialog")];
  await tabTo(card);
  await page.keyboard.press("Enter");
  await tabTo(field(dialog, "goal"));
  await page.keyboard.type("and/or");
  await tabTo(button(dialog, "Copy"));
  await page.keyboard.press("Enter");
  await expect.poll(() => clipboard(page)).toContain("<goal>\nand/or\n</goal>");
  await page.keyboard.press("Escape");
  await expect(dialog).toHaveCount(0);
  await expect(card).toBeFocused();
});

test("an admin writes and publishes a prompt with the keyboard alone", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin");
  await tabTo(link(page, "New prompt"));
  await page.keyboard.press("Enter");
  await expect(field(page, "Title")).toBeFocused();
  await page.keyboard.type("Typed");
  await tabTo(field(page, "Prompt, in Markdown"));
  await page.keyboard.type("By keys");
  await page.keyboard.press("Control+Enter");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await tabTo(page.getByRole("switch", { name: "Published: Typed" }));
  await page.keyboard.press("Space");
  await expect.poll(() => shelf.api("GET", "/prompts/typed")).toMatchObject({ markdown_body_en: "By keys", status: "published" });
});
