import { button, cardTitles, expect, field, link, signInByForm, test } from "../support/test";

test.use({ javaScriptEnabled: false });

test("a member signs in, searches, pages, reads and downloads with JavaScript off", async ({ page, shelf }) => {
  shelf.importCsv([["title", "body"], ...Array.from({ length: 20 }, (_, n) => [`Filler ${n}`, `x${n}`])]);
  await page.goto(`${shelf.url}/prompts?org=10xdevs`);
  await signInByForm(page, shelf.member);
  await link(page, "Load more").click();
  await expect(cardTitles(page)).toHaveCount(7);
  await link(page, "Coding 6").click();
  await page.getByRole("searchbox").fill("root cause");
  await button(page, "Search").click();
  await expect(page).toHaveURL(/collection=coding/);
  await button(page, "PL").click();
  await link(page, "Znajdź źródło błędu").click();
  const [download] = await Promise.all([page.waitForEvent("download"), link(page, "Pobierz").click()]);
  expect(download.suggestedFilename()).toBe("znajdź-źródło-błędu.md");
  await link(page, "Zamknij").click();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(page.getByRole("searchbox")).toHaveValue("root cause");
});

test("an admin saves and publishes with JavaScript off, and a refusal keeps the text", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(400);
  await page.goto(`${shelf.url}/prompts/admin?new=prompt`);
  await signInByForm(page, shelf.admin);
  await field(page, "Prompt, in Markdown").fill("\nkept\ntext");
  await button(page, "Save draft").click();
  await expect(field(page, "Title")).toHaveAccessibleDescription("Fill in this field.");
  await field(page, "Title").fill("Plain");
  await button(page, "Save draft").click();
  await page.getByRole("switch", { name: "Published: Plain" }).click();
  await expect(page.getByRole("switch", { name: "Published: Plain" })).toBeChecked();
  expect(await shelf.api("GET", "/prompts/plain")).toMatchObject({ markdown_body_en: "\nkept\ntext", status: "published" });
});

test("a refusal leaves each variable its own settings, though the text has moved it", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(400);
  await shelf.api("PUT", "/prompts/review-a-pull-request", { markdown_body: "{{tone}}", variables: [{ name: "tone", kind: "multiline", description: "How it sounds" }] });
  await page.goto(`${shelf.url}/prompts/admin?edit=review-a-pull-request`);
  await signInByForm(page, shelf.admin);
  await field(page, "Prompt, in Markdown").fill("{{topic}} {{tone}}");
  await field(page, "Title").fill("");
  await button(page, "Save draft").click();
  await expect(field(page, "Title")).toHaveAccessibleDescription("Fill in this field.");
  const hint = (name: string) => field(page.locator("details", { has: page.locator("summary", { hasText: name }) }), "Hint for members");
  await expect(hint("topic")).toHaveValue("");
  await expect(hint("tone")).toHaveValue("How it sounds");
});
