import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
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
