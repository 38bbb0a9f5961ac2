import { readFile } from "node:fs/promises";
import { button, cardTitles, clipboard, expect, hydrated, link, markDocument, open, signInByForm, test, toast, visit } from "../support/test";

const BODY = '\n  <context>\n**Żółć** & "quotes"\t\n</context>\n\n<script>alert(1)</script> [x](javascript:alert(1)) ![pic](https://example.com/a.png)\n\n';
const many = (count: number) => Array.from({ length: count }, (_, n) => [`Filler ${n}`, `Body ${n}`]);

test("a member searches imported prompts, shares one, and gets its exact text from Copy and Download", async ({ page, shelf, otherPage }) => {
  shelf.importCsv([["act", "prompt"], ...many(30), ["Zażółć gęślą", BODY]]);
  await visit(page, shelf, shelf.member, "/prompts");
  const sameDocument = await markDocument(page);
  await page.keyboard.press("/");
  await page.keyboard.type("zolc");
  await expect(cardTitles(page)).toHaveText(["Zażółć gęślą"]);
  await button(page, "Copy : Zażółć gęślą").click();
  await expect(toast(page)).toHaveText("Prompt copied");
  expect(await clipboard(page)).toBe(BODY);
  await link(page, "Zażółć gęślą").click();
  await button(page, "Share").click();
  await expect(toast(page)).toHaveText("Link copied");
  const shared = await clipboard(page);
  expect(shared).toBe(`${shelf.url}/prompts?org=10xdevs&collection=imported&prompt=zazolc-gesla`);
  await sameDocument();

  const friend = await otherPage();
  await open(friend, shared);
  await signInByForm(friend, shelf.member);
  await expect(friend).toHaveURL(shared);
  const dialog = friend.getByRole("dialog");
  await expect(dialog).toContainText("<context>");
  await expect(dialog).toContainText("<script>alert(1)</script>");
  await expect(dialog.locator(".markdown strong")).toHaveText("Żółć");
  await expect(dialog.locator(".markdown :is(img, [href^=javascript])")).toHaveCount(0);
  await button(dialog, "Copy").click();
  await expect(toast(friend)).toHaveText("Prompt copied");
  expect(await clipboard(friend)).toBe(BODY);
  const [download] = await Promise.all([friend.waitForEvent("download"), link(dialog, "Download").click()]);
  expect(download.suggestedFilename()).toBe("zażółć-gęślą.md");
  expect(await readFile(await download.path(), "utf8")).toBe(BODY);
  await button(dialog, "Source").click();
  expect(await dialog.locator("pre.source").textContent()).toBe(BODY);
});

test("filters follow the address, and Back and Forward follow the filters", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/prompts");
  const sameDocument = await markDocument(page);
  await link(page, "Debugging 2").click();
  await expect(page).toHaveURL(/collection=coding&segment=debugging$/);
  await expect(cardTitles(page)).toHaveCount(2);
  await page.getByRole("searchbox").pressSequentially("100% xyzzy", { delay: 60 });
  await expect(page.getByText("No prompts match")).toBeVisible();
  await page.goBack();
  await expect(page.getByRole("searchbox")).toHaveValue("");
  await link(page, "sql 2").click();
  await expect(cardTitles(page)).toHaveText(["Speed up a slow query"]);
  await page.goBack();
  await page.goBack();
  await expect(cardTitles(page)).toHaveCount(11);
  await page.goForward();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Coding / Debugging");
  await sameDocument();
});

test("the list grows on scroll, Back keeps its place, and a filter starts it again", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ...many(70)]);
  await visit(page, shelf, shelf.member, "/prompts");
  await expect(async () => {
    await page.mouse.wheel(0, 5000);
    await expect(cardTitles(page)).toHaveCount(81, { timeout: 300 });
  }).toPass();
  expect(new Set(await cardTitles(page).allTextContents()).size).toBe(81);
  await link(page, "Filler 60").click();
  await expect(page.getByRole("dialog")).toContainText("Body 60");
  const position = await page.evaluate(() => scrollY);
  await page.goBack();
  await expect(link(page, "Filler 60")).toBeFocused();
  expect([position > 1000, await page.evaluate(() => scrollY)]).toEqual([true, position]);
  await link(page, "Imported 70").click();
  await expect(cardTitles(page).first()).toHaveText("Filler 0");
  await expect(cardTitles(page)).toHaveCount(24);
});

test("a slow answer never replaces a newer one, and a failed one can be tried again", async ({ page, shelf, watchdog }) => {
  await visit(page, shelf, shelf.member, "/prompts");
  const held = page.waitForRequest("**/fn/library/page");
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route("**/fn/library/page", (route) => released.then(() => route.continue()), { times: 1 });
  await page.getByRole("searchbox").fill("commit");
  const slow = await held;
  await expect(cardTitles(page)).toHaveCount(11);
  await page.getByRole("searchbox").fill("unfamiliar");
  await expect(cardTitles(page)).toHaveText(["Explain unfamiliar code"]);
  release();
  await (await slow.response())?.finished();

  watchdog.expectRefusal("ERR_FAILED");
  await page.route("**/fn/library/page", (route) => route.abort(), { times: 1 });
  await page.getByRole("searchbox").fill("schema");
  await expect(page.getByRole("alert")).toContainText("did not answer");
  await expect(cardTitles(page)).toHaveText(["Explain unfamiliar code"]);
  await button(page, "Try again").click();
  await expect(cardTitles(page)).toHaveText(["Plan a schema migration"]);
});

test("switching organization resets the filters", async ({ page, shelf }) => {
  shelf.run("org", "add", "second", "--name", "Second");
  shelf.run("member", "add", "second", shelf.member.email);
  shelf.importCsv([["title", "body"], ["Theirs", "x"]], "second");
  await visit(page, shelf, shelf.member, "/prompts?collection=coding&search=review");
  const sameDocument = await markDocument(page);
  await button(page, "10xDevs").click();
  await link(page, "Second").click();
  await expect(cardTitles(page)).toHaveText(["Theirs"]);
  await expect(page.getByRole("searchbox")).toHaveValue("");
  await expect(page).toHaveURL(`${shelf.url}/prompts?org=second`);
  await sameDocument();
});

test("Copy works on plain http away from localhost, and admits it when it cannot", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ["Exact", BODY]]);
  await open(page, `${shelf.url.replace("127.0.0.1", "shelf.test")}/prompts?prompt=exact`);
  await signInByForm(page, shelf.member);
  await button(page.getByRole("dialog"), "Copy").click();
  await expect(toast(page)).toHaveText("Prompt copied");
  expect(await page.evaluate(() => "clipboard" in navigator)).toBe(false);
  const reader = await page.context().newPage();
  await open(reader, `${shelf.url}/auth/login`);
  expect(await clipboard(reader)).toBe(BODY);

  await page.bringToFront();
  await page.evaluate(() => (document.execCommand = () => false));
  await button(page.getByRole("dialog"), "Copy").click();
  await expect(toast(page)).toContainText("Not copied");
  await expect(page.locator("pre.source")).toBeVisible();
});

test("hydration changes nothing on screen, and keeps what was typed before it", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/prompts");
  const withLateWasm = async (path: string, meanwhile: () => Promise<unknown>) => {
    let release = () => {};
    const released = new Promise<void>((resolve) => (release = resolve));
    await page.route("**/*.wasm", (route) => released.then(() => route.continue()));
    await page.goto(shelf.url + path, { waitUntil: "domcontentloaded" });
    await meanwhile();
    release();
    await hydrated(page);
  };
  let before = Buffer.of();
  await withLateWasm("/prompts?collection=coding&prompt=find-the-root-cause", async () => (before = Buffer.from(await page.screenshot())));
  await expect(page.locator("dialog:modal")).toBeVisible();
  expect((await page.screenshot()).equals(before)).toBe(true);

  await withLateWasm("/prompts", () => page.getByRole("searchbox").fill("schema"));
  await expect(cardTitles(page)).toHaveText(["Plan a schema migration"]);
});

test("a link that is followed before a typed search has gone out stays followed", async ({ page, shelf }) => {
  for (const [account, path] of [[shelf.member, "/prompts"], [shelf.admin, "/prompts/admin"]] as const) {
    await visit(page, shelf, account, path);
    await link(page, "Record a decision").evaluate((target: HTMLElement) => {
      const search = document.querySelector<HTMLInputElement>("[type=search]")!;
      search.value = "decision";
      search.dispatchEvent(new Event("input", { bubbles: true }));
      target.click();
    });
    await expect(page).toHaveURL(/record-a-decision&search=decision/);
    await expect(page.getByRole("dialog")).toBeVisible();
  }
});

test("an open prompt names the tab, tells when it changed, and its variables stand out", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ["Letter <1>", "Dear **{{who}}**, `${tone:warm}` ${HOME:0:3}"]]);
  await visit(page, shelf, shelf.member, "/prompts?search=letter");
  await link(page, "Letter <1>").click();
  const dialog = page.getByRole("dialog");
  await expect(page).toHaveTitle("Letter <1> · Promptshelf");
  await expect(dialog.locator(".breadcrumb")).toContainText(/Changed \d+ \w+ \d{4}/);
  await expect(dialog.locator(".markdown .variable")).toHaveText(["{{who}}", "${tone:warm}"]);
  await dialog.getByLabel("who").fill("Ola");
  await expect(dialog.locator("pre .variable")).toHaveText(["Ola", "warm"]);
  expect(await (await page.reload())?.text()).toContain("<title>Letter &lt;1> · Promptshelf</title>");
  await hydrated(page);
  await page.keyboard.press("Escape");
  await expect(page).toHaveTitle("All prompts · Promptshelf");
});

test("a card does not say its title twice, and cuts no sentence that starts with it", async ({ page, shelf }) => {
  shelf.importCsv([["title", "prompt", "collection"], ["Żółw", "# Żółw\n\nŁadny opis.", "Cards"], ["Sum up", "Sum up this text.", "Cards"]]);
  await visit(page, shelf, shelf.member, "/prompts?collection=cards");
  await expect(page.locator(".card-summary")).toHaveText(["Ładny opis.", "Sum up this text."]);
});
