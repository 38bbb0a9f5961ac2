import { button, cardTitles, expect, link, test, toast, visit } from "../support/test";

test.use({ viewport: { width: 375, height: 667 }, hasTouch: true });

test("a tap beside the drawer closes it and presses nothing underneath", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/prompts");
  const drawer = page.getByRole("navigation", { name: "Filters" });
  const card = (await page.locator(".card").first().boundingBox())!;
  await button(page, "Collections and tags").tap();
  await page.touchscreen.tap(card.x + card.width - 10, card.y + 20);
  await expect(drawer).toBeHidden();
  await button(page, "Collections and tags").tap();
  expect(page.url()).not.toContain("prompt=");
  await button(drawer, "Close").tap();
  await expect(drawer).toBeHidden();
  await expect(cardTitles(page)).toHaveCount(11);
});

test("a toast leaves the dialog's buttons free", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/prompts?prompt=review-a-pull-request");
  await button(page, "Copy").tap();
  const [told, buttons] = [(await toast(page).boundingBox())!, (await page.locator(".dialog-foot").boundingBox())!];
  expect(told.y + told.height).toBeLessThanOrEqual(buttons.y);
});

test("an import's preview comes into view, and says that it makes drafts", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin/import");
  await page.getByLabel("Choose files").setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from("title,prompt,tags\nA,x,y") });
  await expect(button(page, "Import")).toBeInViewport();
  await expect(page.getByText("New prompts are drafts")).toBeInViewport();
});

test("an address of something that is gone leads back to the prompts", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(404);
  for (const path of ["/prompts/admin?edit=gone", "/prompts/admin/history?of=gone", "/prompts/admin/invites/stats?invite=gone"]) {
    await visit(page, shelf, shelf.admin, path);
    await expect(link(page, "Back to the prompts")).toBeInViewport();
    await link(page, "Back to the prompts").tap();
    await expect(link(page, "New prompt")).toBeVisible();
    await expect(page.getByRole("alert")).toHaveCount(0);
  }
});
