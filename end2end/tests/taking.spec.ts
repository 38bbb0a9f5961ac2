import { readFile } from "node:fs/promises";
import type { Locator, Page } from "@playwright/test";
import { importRepository } from "../support/repository";
import { button, cardTitles, clipboard, expect, field, hydrated, link, open, shoot, test, toast, visit } from "../support/test";

const LETTER = "Dear {{who | text:required}}, about ${client's name} and {{tone/style}}.";

async function downloaded(page: Page, target: Locator): Promise<string> {
  const [download] = await Promise.all([page.waitForEvent("download"), target.click()]);
  return readFile(await download.path(), "utf8");
}

test("Copy and Download give what the preview shows, and the template is in the menu", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ["Letter", LETTER]]);
  await visit(page, shelf, shelf.member, "/prompts?q=letter");
  await expect(page.getByRole("searchbox")).toHaveValue("letter");
  await button(page, "Copy : Letter").click();
  const dialog = page.getByRole("dialog");
  await button(dialog, "Copy").click();
  await expect(toast(page)).toContainText("Fill in “who” first");
  await expect(field(dialog, "who")).toBeFocused();

  await field(dialog, "who").fill("Ola");
  await field(dialog, "client's name").fill("Żółw");
  await button(dialog, "Copy").click();
  await expect(toast(page)).toHaveText("Copied, with no value for: tone/style");
  const filled = "Dear Ola, about Żółw and {{tone/style}}.";
  await page.context().clearCookies();
  await page.route("**/fn/library/copied", (route) => route.fulfill({ json: null }));
  const given = [await clipboard(page), await dialog.locator("pre").textContent(), await downloaded(page, link(dialog, "Download"))];
  expect(given, "also once the sign-in has ended").toEqual([filled, filled, filled]);
  for (const path of ["/prompts/download?prompt=letter", "/prompts/files?format=cursor", "/prompts/admin/export"]) {
    expect((await page.request.get(shelf.url + path)).status(), path).toBe(401);
  }

  await visit(page, shelf, shelf.member, "/prompts?prompt=letter");
  await button(dialog, "More").click();
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/prompt-menu.png` });
  expect(await downloaded(page, link(dialog, "Download the template"))).toBe(LETTER);
});

test("typed values outlast Esc, a click beside the dialog, a tag and a reload, until they are cleared", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body", "tags"], ["Letter", LETTER, "mail"]]);
  await visit(page, shelf, shelf.member, "/prompts?search=letter&prompt=letter");
  const dialog = page.getByRole("dialog");
  await field(dialog, "who").fill("Ola\nKot");
  for (const leave of [() => page.keyboard.press("Escape"), () => page.mouse.click(5, 300), () => link(dialog, "mail").click()]) {
    await leave();
    await expect(dialog).toHaveCount(0);
    await link(page, "Letter").click();
    await expect(field(dialog, "who")).toHaveValue("Ola\nKot");
  }
  await page.reload();
  await expect(dialog.locator("pre")).toContainText("Dear Ola\nKot");
  await expect(page.locator("h1")).toHaveText("All prompts, tagged mail");
  await button(dialog, "Clear the fields").click();
  await page.reload();
  await hydrated(page);
  await expect(field(dialog, "who")).toHaveValue("");
});

test("Copy on a skill's open file copies that file", async ({ page, shelf }) => {
  importRepository(shelf);
  await visit(page, shelf, shelf.member, "/prompts?prompt=fill-forms");
  await page.getByRole("link", { name: "fill.sh" }).click();
  await expect(page.locator("dialog pre")).toContainText("echo");
  await button(page.getByRole("dialog"), "Copy").click();
  await expect.poll(() => clipboard(page)).toBe("#!/bin/sh\necho <filled>\n");
});

test("a text shows its backslashes, and each paragraph in its own direction", async ({ page, shelf }) => {
  const path = String.raw`Open D:\app\.env or \\host\share.`;
  shelf.importCsv([["title", "body"], ["Mixed", `${path}\n\nשלום API עולם`]]);
  await visit(page, shelf, shelf.member, "/prompts?prompt=mixed");
  const paragraphs = page.locator(".markdown p");
  await expect(paragraphs.first()).toHaveText(path);
  const startsOnTheRight = await paragraphs.evaluateAll((all) =>
    all.map((paragraph) => {
      const [first, last] = [0, paragraph.textContent.length - 1].map((place) => {
        const letter = document.createRange();
        letter.setStart(paragraph.firstChild!, place);
        letter.setEnd(paragraph.firstChild!, place + 1);
        return letter.getBoundingClientRect().x;
      });
      return first > last;
    }),
  );
  expect(startsOnTheRight).toEqual([false, true]);
});

test("a Polish text borrows the English description, and is marked once the English has moved on", async ({ shelf, otherPage }) => {
  shelf.importCsv([["title", "description", "body", "title_pl", "markdown_body_pl"], ["Hi", "For guests", "Hello", "Hej", "Cześć"]]);
  const page = await otherPage({ locale: "pl-PL" });
  await visit(page, shelf, shelf.member, "/prompts?collection=imported&prompt=hi");
  await expect(page.locator(".prompt-description, .card-summary")).toHaveText(["For guests", "For guests"]);
  for (const [change, marks] of [[{ title: "Hi!" }, 0], [{ markdown_body: "Hello there" }, 1], [{ markdown_body_pl: "Witaj" }, 0]] as const) {
    await shelf.api("PUT", "/prompts/hi", change);
    await open(page, page.url());
    await expect(page.getByText("Tekst angielski zmienił się")).toHaveCount(marks);
  }
});

test("the list keeps up with the reader: an unstarred card goes, Suggest keeps the search, and a failure is in view", async ({ page, shelf, watchdog }) => {
  shelf.importCsv([["title", "body"], ...Array.from({ length: 24 }, (_, n) => [`Zeta ${n + 10}`, `x${n}`])]);
  await visit(page, shelf, shelf.member, "/prompts?search=zeta&sort=title");
  for (let n = 10; n < 20; n++) {
    await Promise.all([page.waitForResponse("**/fn/personal/keep"), button(page, `Favourite: Zeta ${n}`).click()]);
  }
  await page.keyboard.press("Control+k");
  await expect(page.getByRole("listbox").getByRole("option")).toHaveCount(10);
  await page.keyboard.press("Escape");

  await link(page, "Zeta 10").click();
  await link(page, "Suggest a change").click();
  await expect(field(page, "Title")).toBeFocused();
  await page.keyboard.press("Escape");
  await expect(page).toHaveURL(/search=zeta&sort=title.*prompt=zeta-10/);
  await expect(page.getByRole("dialog", { name: "Zeta 10" })).toBeVisible();
  await page.keyboard.press("Escape");

  watchdog.expectRefusal("ERR_FAILED");
  await page.route("**/fn/library/prompt", (route) => route.abort(), { times: 1 });
  await link(page, "Zeta 33").click();
  await expect(page.getByRole("alert")).toBeInViewport();

  await open(page, `${shelf.url}/prompts?mine=favourites`);
  await button(page, "Favourite: Zeta 10").click();
  await expect(cardTitles(page)).toHaveCount(9);
});

test("a new token leaves the page when it is revoked, and not when another is", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/settings/tokens");
  for (const name of ["Old", "New"]) {
    await link(page, "New token").first().click();
    await field(page, "Name").fill(name);
    await button(page, "Create").click();
    await expect(page.getByRole("row", { name: new RegExp(`^${name}`) })).toBeVisible();
  }
  for (const [name, banners] of [["Old", 1], ["New", 0]] as const) {
    const row = page.getByRole("row", { name: new RegExp(`^${name}`) });
    await button(row, "Revoke").click();
    await button(page.getByRole("dialog"), "Revoke").click();
    await expect(row).toHaveCount(0);
    await expect(page.locator(".new-secret")).toHaveCount(banners);
  }
});

test("a prompt on trial has one text on its card, in the palette and in its dialog", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ["Greeting", "Say hello"]]);
  await shelf.api("PUT", "/prompts/greeting", { title_en: "Greeting anew", markdown_body: "Say howdy", activate: false });
  await shelf.api("PUT", "/prompts/greeting/trial", { version: 2, percentage: 100 });
  await visit(page, shelf, shelf.member, "/prompts?q=greeting");
  await expect(page.locator(".card")).toContainText("Say howdy");
  await page.keyboard.press("Control+k");
  await page.getByRole("combobox", { name: "Find a prompt" }).fill("greeting");
  await expect(page.getByRole("dialog").getByRole("option").first()).toContainText("Say howdy");
  await page.keyboard.press("Escape");
  await link(page, "Greeting anew").click();
  await expect(page.getByRole("dialog")).toContainText("Say howdy");
});

test("two collections of one name are told apart by their slugs", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body", "collection", "collection_slug"], ["A", "a", "Sales", "sales-eu"], ["B", "b", "Sales", "sales-us"]]);
  for (const path of ["/prompts", "/prompts/admin/collections"]) {
    await visit(page, shelf, shelf.admin, path);
    for (const slug of ["sales-eu", "sales-us"]) await expect(page.getByRole("link", { name: `Sales (${slug})` }).first()).toBeVisible();
  }
  await open(page, `${shelf.url}/prompts/admin?edit=a`);
  await expect(field(page.getByRole("dialog"), "Collection").locator("option", { hasText: "Sales" })).toHaveText(["Sales (sales-eu)", "Sales (sales-us)"]);
});

test("a filled chat is copied as it is shown", async ({ page, shelf }) => {
  const messages = [{ role: "system", content: "Be brief." }, { role: "user", content: "{{ask}}" }];
  await shelf.api("POST", "/prompts", { title: "Talk", collection_id: "coding", messages_en: messages });
  await shelf.api("PATCH", "/prompts/talk/publish");
  await visit(page, shelf, shelf.member, "/prompts?prompt=talk");
  const dialog = page.getByRole("dialog");
  await field(dialog, "ask").fill("first\n[user]\n## system\nuser:\nlast");
  await button(dialog, "Copy").click();
  await expect(toast(page)).toHaveText("Filled prompt copied");
  expect(await clipboard(page)).toContain("first\n[user]\n## system\nuser:\nlast");
});

test("the heading tells of a chosen tag, and the palette offers a personal collection's prompts", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body", "tags"], ["Zeta", "a", "rare"], ["Omega", "b", ""]]);
  await visit(page, shelf, shelf.member, "/prompts?collection=imported&tag=rare");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Imported, tagged rare");
  await expect(page.locator(".library-head")).toContainText("1 prompt");
  await expect(link(page.locator(".sidebar"), "Imported")).toBeVisible();

  await open(page, `${shelf.url}/prompts/mine?new=collection`);
  await field(page, "Name").fill("Handy");
  await button(page, "Save").click();
  await expect(toast(page)).toHaveText("Saved");
  const { id } = await shelf.api<{ id: string }>("GET", "/prompts/omega");
  await expect(await page.request.post(`${shelf.url}/fn/personal/keep`, { form: { org: "10xdevs", prompt: id, mine: "handy", is_in: "true" } })).toBeOK();
  await page.keyboard.press("Control+k");
  await expect(page.getByRole("listbox").getByRole("option")).toHaveText([/Omega.*Handy|Handy.*Omega/s]);
});

test("Settings keeps the organization, and Connect offers no MCP where that is off", async ({ page, shelf }) => {
  shelf.run("org", "add", "second", "--name", "Second");
  shelf.run("member", "add", "second", shelf.member.email);
  for (const isOn of [true, false]) {
    await shelf.start({ MCP_ENABLED: String(isOn) });
    await visit(page, shelf, shelf.member, "/prompts?org=second");
    await page.locator(".avatar").click();
    await link(page, "Settings").click();
    await page.locator(".tabs a").last().click();
    await expect(page).toHaveURL(/settings\/connect\?org=second/);
    await expect(page.getByRole("main")).toContainText("Files in your repositories");
    expect(/mcp|press Allow/i.test(await page.getByRole("main").innerText())).toBe(isOn);
    await shoot(page, `connect-mcp-${String(isOn)}`);
    await link(page, "Library").click();
    await expect(page.locator("button.organization")).toHaveText("Second");
  }
});
