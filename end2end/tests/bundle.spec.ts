import type { Page, Response } from "@playwright/test";
import { button, expect, field, hydrated, link, markDocument, open, test, toast, visit } from "../support/test";

const BODY = "Prompt, in Markdown";

function wasmFetchedBy(page: Page): Response[] {
  const responses: Response[] = [];
  page.on("response", (response) => response.url().endsWith(".wasm") && responses.push(response));
  return responses;
}

const bytesOf = (responses: Response[]) => responses.reduce((sum, response) => sum + Number(response.headers()["content-length"]), 0);

test("the library's wasm is served precompressed, cached for good, and within 400 KB", async ({ page, shelf }) => {
  const fetched = wasmFetchedBy(page);
  await visit(page, shelf, shelf.member, "/prompts?prompt=review-a-pull-request");
  expect(fetched).not.toEqual([]);
  for (const wasm of fetched) {
    expect(wasm.headers()).toMatchObject({ "content-encoding": "br", "cache-control": "public, max-age=31536000, immutable" });
  }
  console.log(`the library's wasm after Brotli: ${bytesOf(fetched)} bytes`);
  expect(bytesOf(fetched)).toBeLessThanOrEqual(400_000);
});

test("the wasm does not compete with the styles for a slow line", async ({ page, shelf }) => {
  const events: string[] = [];
  page.on("request", (request) => request.url().includes("/pkg/") && events.push("bundle"));
  await page.route("**/style.css", async (route) => {
    const response = await route.fetch();
    events.push("styles");
    await route.fulfill({ response });
  });
  await open(page, `${shelf.url}/auth/login`);
  expect(events.join(" ")).toMatch(/^styles( bundle){2,}$/);
});

test("an area's code is fetched on its first visit, or beside the main wasm where a visit starts in it", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts");
  const sameDocument = await markDocument(page);
  const fetched = wasmFetchedBy(page);
  await link(page, "Admin").click();
  await expect(link(page, "New prompt")).toBeVisible();
  const onFirstVisit = fetched.map((response) => response.url());
  console.log(`the admin area's wasm after Brotli: ${bytesOf(fetched)} bytes`);
  expect(onFirstVisit).not.toEqual([]);
  await link(page, "Members").click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Members");
  expect(fetched).toHaveLength(onFirstVisit.length);
  await sameDocument();

  const chunks = Promise.all(onFirstVisit.map((url) => page.waitForResponse(url)));
  await page.route("**/promptshelf_bg.wasm", (route) => chunks.then(() => route.continue()));
  await page.reload({ waitUntil: "commit" });
  await hydrated(page);
});

test("a chunk that has gone loads the page again, with what was typed", async ({ page, shelf, watchdog }) => {
  watchdog.expectChunkFailure();
  await visit(page, shelf, shelf.admin, "/prompts");
  await page.route("**/split_admin.wasm", (route) => route.fulfill({ status: 404 }), { times: 1 });
  await markDocument(page);
  await link(page, "Admin").click();
  await expect(link(page, "New prompt")).toBeVisible();
  await expect(page.locator("body[data-marked]")).toHaveCount(0);
  await hydrated(page);

  let release = () => {};
  const typed = new Promise<void>((resolve) => (release = resolve));
  await page.route("**/split_admin.wasm", (route) => typed.then(() => route.fulfill({ status: 404 })), { times: 1 });
  await page.goto(`${shelf.url}/prompts/admin?new=prompt`, { waitUntil: "domcontentloaded" });
  await markDocument(page);
  await field(page, "Title").fill("Typed early");
  await field(page, BODY).fill("before the code came");
  release();
  await hydrated(page);
  await expect(page.locator("body[data-marked]")).toHaveCount(0);
  await expect(field(page, "Title")).toHaveValue("Typed early");
  await expect(field(page, BODY)).toHaveValue("before the code came");
});

test("a chunk that never loads leaves a page whose forms work, and no loop", async ({ page, shelf, watchdog }) => {
  watchdog.expectChunkFailure();
  await visit(page, shelf, shelf.admin, "/prompts");
  await page.route("**/split_admin.wasm", (route) => route.fulfill({ status: 404 }));
  let failures = 0;
  page.on("console", (message) => (failures += Number(message.text().includes("WebAssembly"))));
  await page.goto(`${shelf.url}/prompts/admin/collections?dialog=new`, { waitUntil: "commit" });
  await expect.poll(() => failures).toBe(2);
  await field(page, "Name").fill("Without wasm");
  await button(page, "Create").click();
  await expect(link(page, "Without wasm")).toBeVisible();
});

test("links lead away from a page that has no routes at work", async ({ page, shelf, watchdog }) => {
  watchdog.expectChunkFailure();
  await visit(page, shelf, shelf.admin, "/nothing");
  await link(page, "Library").click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("All prompts");
  await hydrated(page);

  await page.route("**/split_admin.wasm", (route) => route.fulfill({ status: 404 }));
  let failures = 0;
  page.on("console", (message) => (failures += Number(message.text().includes("WebAssembly"))));
  await page.goto(`${shelf.url}/prompts/admin`, { waitUntil: "commit" });
  await expect.poll(() => failures).toBe(2);
  await link(page, "Library").click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("All prompts");
});

test("a tab that calls a function which has gone loads again, with what was typed", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(404);
  await visit(page, shelf, shelf.admin, "/prompts/admin/collections?dialog=new");
  await page.route("**/fn/admin/collections/create", (route) => route.continue({ url: `${shelf.url}/fn/of/an/older/release` }), { times: 1 });
  await field(page, "Name").fill("Kept & whole");
  await Promise.all([page.waitForEvent("load"), button(page, "Create").click()]);
  await hydrated(page);
  await expect(field(page, "Name")).toHaveValue("Kept & whole");
  await button(page, "Create").click();
  await expect(toast(page)).toHaveText("Collection created");
});
