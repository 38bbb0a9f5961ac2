import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { button, cardTitles, expect, field, link, test, visit } from "../support/test";

test("an admin previews a table, corrects its mapping, imports it and exports it", async ({ page, shelf }) => {
  const rows = Array.from({ length: 300 }, (_, n) => `Question ${n};=Answer ${n}`);
  await visit(page, shelf, shelf.admin, "/prompts/admin/import");
  await page.getByLabel("Choose files").setInputFiles({ name: "team.csv", mimeType: "text/csv", buffer: Buffer.from(["Pytanie;Treść", ...rows].join("\r\n")) });
  await expect(page.getByRole("alert")).toContainText("Nothing can be imported");
  await expect(field(page, "Treść")).toHaveValue("markdown_body_en");
  await field(page, "Pytanie").selectOption("Title");
  await expect(page.getByText("Preview: 300 created")).toBeVisible();
  await page.getByLabel("Publish records").check();
  await expect(page.getByText("published, as question-0")).toBeVisible();
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, "import-preview.png") });
  expect(await shelf.api("GET", "/prompts?search=answer+299")).toEqual([]);
  await button(page, "Import").click();
  await expect(page.getByText("Imported: 300 created")).toBeVisible();

  const [download] = await Promise.all([page.waitForEvent("download"), link(page, "CSV").click()]);
  expect(readFileSync(await download.path(), "utf8")).toContain(`"Question 299","","'=Answer 299"`);
  await link(page, "Library").click();
  await link(page, "Imported 300").click();
  await expect(cardTitles(page).first()).toHaveText("Question 0");
});

test("a folder's subfolders become collections", async ({ page, shelf }) => {
  const folder = join(shelf.folder, "prompts");
  mkdirSync(join(folder, "Żółw"), { recursive: true });
  writeFileSync(join(folder, "Żółw", "a.md"), "# First\ntext");
  writeFileSync(join(folder, "Żółw", "a.pl.md"), "# Pierwszy\ntekst");
  await visit(page, shelf, shelf.admin, "/prompts/admin/import");
  await page.getByLabel("Choose a folder").setInputFiles(folder);
  await button(page, "Import").click();
  await expect(page.getByText("Imported: 1 created")).toBeVisible();
  expect(await shelf.api("GET", "/prompts?collection_id=zolw")).toMatchObject([{ title_en: "First", markdown_body_pl: "# Pierwszy\ntekst" }]);
});

test("tables with different headers are saved as they were previewed", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin/import");
  const tables = ["title,name,prompt,description\nAlpha,left out,x,one", "name,prompt,opis\nBeta,y,two"];
  await page.getByLabel("Choose files").setInputFiles(tables.map((text, n) => ({ name: `${n}.csv`, mimeType: "text/csv", buffer: Buffer.from(text) })));
  await button(page, "Import").click();
  await expect(page.getByText("Imported: 2 created")).toBeVisible();
  expect(await shelf.api("GET", "/prompts?collection_id=imported")).toMatchObject([{ description_en: "one" }, { description_en: "two" }]);
});

test("a preview that is replaced is cancelled, and one that changes what members get says so", async ({ page, shelf }) => {
  shelf.importCsv([["slug", "title", "body"], ["kept", "Kept", "one"]]);
  await visit(page, shelf, shelf.admin, "/prompts/admin/import");
  // The first preview never gets an answer.
  await page.route("**/fn/admin/import/run*", () => undefined, { times: 1 });
  const sent = page.waitForRequest("**/fn/admin/import/run*");
  const rows = Array.from({ length: 300 }, (_, n) => `new-${n},New ${n},x`);
  await page.getByLabel("Choose files").setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from(["slug,title,body", ...rows, "kept,Kept,two"].join("\n")) });
  const first = await sent;
  await page.getByLabel("Publish records").check();
  await expect(page.getByRole("row").nth(1)).toContainText("members now get version 2 of kept");
  expect(first.failure()?.errorText).toBe("net::ERR_ABORTED");
});

/** Drops as the desktop does, so that the page gets real files and folders. */
async function drop(page: Page, paths: string[]): Promise<void> {
  const browser = await page.context().newCDPSession(page);
  const drag = { x: 300, y: 300, data: { items: [], files: paths, dragOperationsMask: 1 } };
  for (const type of ["dragEnter", "dragOver", "drop"] as const) await browser.send("Input.dispatchDragEvent", { type, ...drag });
}

test("files and whole folders are dropped on the page", async ({ page, shelf }) => {
  const folder = join(shelf.folder, "prompts");
  mkdirSync(join(folder, "Żółw"), { recursive: true });
  // A browser reads a folder a hundred entries at a time.
  for (let n = 0; n < 130; n++) writeFileSync(join(folder, "Żółw", `${n}.md`), `# Note ${n}\ntext`);
  writeFileSync(join(shelf.folder, "loose.csv"), "title,prompt\nLoose,x");
  await visit(page, shelf, shelf.admin, "/prompts/admin/import");
  await drop(page, [join(shelf.folder, "loose.csv")]);
  await expect(page.getByText("Preview: 1 created")).toBeVisible();
  await drop(page, [folder]);
  await expect(page.locator(".drop-zone")).toContainText("130 files");
  await button(page, "Import").click();
  await expect(page.getByText("Imported: 130 created")).toBeVisible();
  expect(await shelf.api("GET", "/prompts?collection_id=zolw&limit=200")).toHaveLength(130);
  await link(page, "Show the drafts").click();
  await expect(field(page, "Status")).toHaveValue("draft");
});

/** Gives the page the server's events but the last, until a `release` event. A quick import would end before a bar is drawn. */
async function holdBackLastEvent(page: Page): Promise<void> {
  await page.evaluate(() => {
    const released = new Promise((resolve) => addEventListener("release", resolve));
    const send = window.fetch.bind(window);
    window.fetch = async (...request) => {
      const response = await send(...request);
      if (!response.url.includes("/fn/admin/import/run")) return response;
      const events = await response.text();
      const last = events.lastIndexOf("\ndata:") + 1;
      const start = async (stream: ReadableStreamDefaultController<Uint8Array>) => {
        stream.enqueue(new TextEncoder().encode(events.slice(0, last)));
        await released;
        stream.enqueue(new TextEncoder().encode(events.slice(last)));
        stream.close();
      };
      return new Response(new ReadableStream({ start }), response);
    };
  });
}

test("an import shows how far it is", async ({ page, shelf }) => {
  const rows = Array.from({ length: 500 }, (_, n) => `Row ${n},x${n}`);
  await visit(page, shelf, shelf.admin, "/prompts/admin/import");
  await page.getByLabel("Choose files").setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from(["title,prompt", ...rows].join("\n")) });
  await expect(page.getByText("Preview: 500 created")).toBeVisible();
  await holdBackLastEvent(page);
  await button(page, "Import").click();
  const bar = page.getByRole("progressbar", { name: "Progress" });
  await expect(bar).toHaveAttribute("max", "500");
  await expect(bar).toHaveAttribute("value", /^[1-9]\d*$/);
  await expect(page.getByText(`Importing: ${await bar.getAttribute("value")} of 500`)).toBeVisible();
  await page.evaluate(() => dispatchEvent(new Event("release")));
  await expect(page.getByText("Imported: 500 created")).toBeVisible();
  await expect(bar).toHaveCount(0);
});

test("a file in a code page is refused, and read once its encoding is chosen by how its words look", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin/import");
  const buffer = Buffer.from("title,prompt\nG\xea\x9c,\x8cpiewaj\n", "latin1");
  await page.getByLabel("Choose files").setInputFiles({ name: "excel.csv", mimeType: "text/csv", buffer });
  await expect(page.getByRole("row", { name: /excel.csv/ })).toContainText("It is not UTF-8");
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, "import-encoding.png"), fullPage: true });
  await page.getByRole("button", { name: /Gęś,Śpiewaj/ }).click();
  await expect(field(page, "Encoding")).toHaveValue("windows-1250");
  await expect(page.getByRole("row", { name: /Gęś/ })).toContainText("created");
  await button(page, "Import").click();
  await expect(page.getByText("Imported: 1 created")).toBeVisible();

  await page.getByLabel("Choose files").setInputFiles({ name: "next.csv", mimeType: "text/csv", buffer: Buffer.from("title,prompt\nŁódka,x\n") });
  await expect(page.getByRole("row", { name: /Łódka/ })).toContainText("created");
});

test("Import takes the first click after a collection's name was typed", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin/import");
  await page.getByLabel("Choose files").setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from("title,body\nA,a") });
  await expect(button(page, "Import")).toBeVisible();
  await page.locator("#import-collection").pressSequentially("Typed");
  await button(page, "Import").click();
  await expect(page.getByText("Imported: 1 created")).toBeVisible();
  expect(await shelf.api("GET", "/prompts?collection=typed")).toHaveLength(1);
});
