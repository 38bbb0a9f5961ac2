import type { Page } from "@playwright/test";
import type { Shelf } from "../support/shelf";
import { button, expect, field, test, toast, visit } from "../support/test";

interface Listed {
  status: string;
  tags: string[];
  collection_id: string;
  segment_id: string | null;
}

const zetas = (shelf: Shelf, query = "") => shelf.api<Listed[]>("GET", `/prompts?search=zeta&fields=summary&limit=1000${query}`);
const selected = (page: Page) => page.locator(".bulk-bar strong");

async function undo(page: Page): Promise<void> {
  await button(toast(page), "Undo").click();
  await expect(toast(page)).toHaveText("Undone");
}

test("all drafts that match are published at once, and each bulk action is undone", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body", "status", "tags"], ...Array.from({ length: 60 }, (_, n) => [`Zeta ${n}`, `x${n}`, "draft", "old"])]);
  await visit(page, shelf, shelf.admin, "/prompts/admin?search=zeta");
  const selectAll = async () => {
    await field(page, "Select all on this page").check();
    await expect(selected(page)).toHaveText("25 selected");
    await button(page, "Select all 60 that match").click();
    await expect(selected(page)).toHaveText("60 selected");
  };
  const state = async () => (await zetas(shelf)).map(({ status, tags, collection_id, segment_id }) => ({ status, tags, collection_id, segment_id }));
  const drafts = await state();
  await selectAll();
  await button(page, "Publish").click();
  await expect(toast(page)).toContainText("Published 60 prompts");
  await undo(page);
  expect(await state()).toEqual(drafts);
  await selectAll();
  await button(page, "Publish").click();
  await expect(page.getByRole("switch", { checked: true })).toHaveCount(25);
  expect(await zetas(shelf, "&status=published")).toHaveLength(60);

  const published = await state();
  const move = async () => {
    await button(page, "Move…").click();
    await field(page, "Move to").selectOption("Coding / Testing");
    await button(page, "Move").click();
  };
  const tag = async () => {
    await button(page, "Tag…").click();
    await field(page, "Add these tags").fill("new, żółty");
    await field(page, "Remove these tags").fill("OLD");
    await button(page, "Save").click();
  };
  const actions: [() => Promise<void>, string, string][] = [
    [() => button(page, "Unpublish").click(), "Unpublished 60 prompts", "&status=draft"],
    [() => button(page, "Archive").click(), "Archived 60 prompts", "&status=archived"],
    [move, "Moved 60 prompts", "&collection=coding&segment=testing"],
    [tag, "Changed the tags of 60 prompts", "&tag=żółty"],
  ];
  for (const [act, told, filter] of actions) {
    await selectAll();
    await act();
    await expect(toast(page)).toContainText(told);
    expect(await zetas(shelf, filter), told).toHaveLength(60);
    await undo(page);
    expect(await state(), told).toEqual(published);
  }
});

test("a selection outlasts a page but not a filter, and undo leaves a later change alone", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ...Array.from({ length: 30 }, (_, n) => [`Zeta ${n + 10}`, `x${n}`])]);
  await visit(page, shelf, shelf.admin, "/prompts/admin?search=zeta&sort=title");
  await field(page, "Select: Zeta 10").check();
  await page.getByRole("searchbox").fill("zeta x");
  await expect(selected(page)).toHaveCount(0);
  await field(page, "Select: Zeta 11").check();
  await page.getByRole("link", { name: "2", exact: true }).click();
  await field(page, "Select: Zeta 39").check();
  await button(page, "Unpublish").click();
  await expect(toast(page)).toContainText("Unpublished 2 prompts");

  await shelf.api("DELETE", "/prompts/zeta-39");
  await button(page, "Undo").click();
  await expect(toast(page)).toContainText("Undone: 1. Changed since, and left as they are: 1.");
  expect([await shelf.api("GET", "/prompts/zeta-11"), await shelf.api("GET", "/prompts/zeta-39")]).toMatchObject([{ status: "published" }, { status: "archived" }]);
});

test("a prompt that leaves the list leaves the selection", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body", "status"], ["Zeta live", "a", "draft"], ["Zeta old", "b", "draft"]]);
  await visit(page, shelf, shelf.admin, "/prompts/admin?search=zeta&status=draft");
  await field(page, "Select all on this page").check();
  await page.getByRole("switch", { name: "Published: Zeta live" }).click();
  await expect(selected(page)).toHaveText("1 selected");
  await button(page, "Archive").click();
  await expect(toast(page)).toContainText("Archived 1 prompt");
  expect(await shelf.api("GET", "/prompts/zeta-live")).toMatchObject({ status: "published" });
});

test("Undo outlasts later toasts, and archived prompts are restored together", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ["Zeta 1", "a"], ["Zeta 2", "b"]]);
  await visit(page, shelf, shelf.admin, "/prompts/admin?search=zeta");
  await field(page, "Select all on this page").check();
  await button(page, "Archive").click();
  await expect(toast(page)).toContainText("Archived 2 prompts");
  await field(page, "Status").selectOption("Archived");
  await expect(button(page, "Restore: Zeta 1")).toBeVisible();
  await field(page, "Select all on this page").check();
  await button(page, "Restore").click();
  await expect(page.locator(".toast")).toContainText(["Archived 2 prompts", "Restored 2 prompts"]);
  expect(await zetas(shelf, "&status=draft")).toHaveLength(2);
  await undo(page);
  await expect(page.locator(".toast")).toContainText(["Archived 2 prompts", "Undone"]);
  expect(await zetas(shelf, "&status=archived")).toHaveLength(2);
});
