import type { Page } from "@playwright/test";
import { button, cardTitles, clipboard, expect, field, open, shoot, test, toast, visit } from "../support/test";

const palette = (page: Page) => page.getByRole("dialog", { name: "Find a prompt" });
const offers = (page: Page) => palette(page).getByRole("option").locator("strong");

test("a search forgives slips, says so, and marks the passage as text", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ["Zoo", `${"Lorem ipsum. ".repeat(40)}Feed the <img src=x> walrus daily.`]]);
  await visit(page, shelf, shelf.admin, "/prompts");
  await page.getByRole("searchbox").fill("help me describe what I changed in this commit");
  await expect(cardTitles(page).first()).toHaveText("Write a commit message");
  await expect(page.locator(".correction")).toBeEmpty();
  for (const [path, hit] of [["/prompts", ".card"], ["/prompts/admin", "tbody tr"]]) {
    await open(page, shelf.url + path);
    await page.getByRole("searchbox").fill("feeding wlarus");
    await expect(page.locator(".correction")).toHaveText("Showing results for “feeding walrus”");
    await expect(page.locator(`${hit} mark`)).toHaveText(["Feed", "walrus"]);
    await expect(page.locator(hit)).toContainText("Feed the <img src=x> walrus daily.");
  }
});

test("the palette copies a prompt from any page, or opens one that has variables", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ["Zebra one", "First text"], ["Zebra two", "Second text"], ["Yak letter", "Dear {{who}}"]]);
  await visit(page, shelf, shelf.member, "/settings");
  await page.keyboard.press("Control+k");
  await palette(page).getByRole("combobox").pressSequentially("zebar");
  await expect(offers(page)).toHaveText(["Zebra one", "Zebra two"]);
  await expect(palette(page)).toContainText("Showing results for “zebra”");
  for (const key of ["ArrowUp", "ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  await expect(toast(page)).toHaveText("Prompt copied");
  expect(await clipboard(page)).toBe("Second text");
  await expect(palette(page)).toBeHidden();
  await expect(page).toHaveURL(`${shelf.url}/settings`);

  await page.keyboard.press("Meta+k");
  await expect(offers(page)).toHaveText(["Zebra two"]);
  // Enter comes before the list has caught up with the typing.
  await page.keyboard.type("yak\n");
  await expect(page.getByRole("dialog", { name: "Yak letter" }).getByLabel("who")).toBeVisible();

  await page.keyboard.press("Control+k");
  await palette(page).getByRole("combobox").fill("qqqzzz");
  await expect(palette(page).getByRole("status")).toHaveText("No prompts match");
  await page.keyboard.press("Escape");
  await expect(page.getByRole("dialog")).toHaveText(/Yak letter/);
});

test("with nothing typed the palette offers recent prompts and favourites, and none that has gone", async ({ page, shelf, watchdog }) => {
  await visit(page, shelf, shelf.member, "/prompts?prompt=find-the-root-cause");
  await open(page, `${shelf.url}/prompts?prompt=question-my-plan`);
  await page.keyboard.press("Escape");
  await button(page, "Favourite: Record a decision").click();
  await expect(toast(page)).toHaveText("Added to favourites");
  await button(page, "Find a prompt").click();
  await expect(offers(page)).toHaveText(["Question my plan", "Find the root cause", "Record a decision"]);

  await shelf.api("DELETE", "/prompts/question-my-plan");
  watchdog.expectRefusal(404);
  await open(page, `${shelf.url}/nothing`);
  await page.keyboard.press("Control+k");
  await expect(offers(page)).toHaveText(["Find the root cause", "Record a decision"]);
  await page.keyboard.press("Shift+Enter");
  await expect(page.getByRole("dialog", { name: "Find the root cause" })).toBeVisible();
});

test("the editor and the import preview warn of a prompt that is nearly one that exists", async ({ page, shelf }) => {
  const { markdown_body_en: body } = await shelf.api<{ markdown_body_en: string }>("GET", "/prompts/record-a-decision");
  await visit(page, shelf, shelf.admin, "/prompts/admin?new=prompt");
  const text = page.locator("[name='form[markdown_body_en]']");
  await text.fill(`${body}\nBe brief.`);
  await expect(page.locator(".editor-notices")).toContainText("This is nearly the same as “Record a decision”.");
  await text.fill("Something else entirely");
  await expect(page.locator(".editor-notices")).toBeEmpty();
  await field(page, "Title").fill("Else");
  await button(page, "Save draft").click();
  await expect(page.getByRole("dialog")).toBeHidden();

  await open(page, `${shelf.url}/prompts/admin/import`);
  const file = JSON.stringify([{ title: "New", prompt: "Unlike any" }, { title: "Copy", prompt: `${body}\nBe brief.` }]);
  await page.locator("[type=file]").first().setInputFiles({ name: "team.json", mimeType: "application/json", buffer: Buffer.from(file) });
  await expect(page.locator(".import-summary")).toContainText("nearly the same as one that is here: 1.");
  await expect(page.locator("tbody tr").first()).toContainText("Nearly the same as “Record a decision”");
});

test("on a phone, a member of two organizations has the palette's button", async ({ shelf, otherPage }) => {
  shelf.run("org", "add", "second");
  for (const account of [shelf.member, shelf.admin]) {
    shelf.run("member", "add", "second", account.email);
    const page = await otherPage({ viewport: { width: 320, height: 640 }, locale: "pl" });
    await visit(page, shelf, account, "/prompts?org=10xdevs");
    for (const control of await page.locator(".palette-button, .sections a, #language-en").all()) await expect(control).toBeInViewport({ ratio: 1 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    await shoot(page, `phone-${account.email}`);
    await page.locator(".palette-button").click();
    await expect(page.getByRole("dialog").getByRole("option").first()).toBeVisible();
  }
});
