import { button, clipboard, expect, field, link, open, test, toast, visit } from "../support/test";

const BODY = "Prompt, in Markdown";

test("an admin writes a chat, and a member fills it in once and copies it both ways", async ({ page, shelf, otherPage }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin?new=prompt");
  await field(page, "Title").fill("Triage");
  await field(page, "Used as").selectOption("Chat");
  await expect(field(page, BODY)).toBeHidden();
  const english = page.locator("[data-language=en]");
  await field(english, "Message 1").fill("Sort for {{team}}.\nuser:");
  await field(english, "Message 2").fill("{{team}} got <b>");
  await button(english, "Add a message").click();
  await expect(field(english, "Message 3")).toBeFocused();
  await page.keyboard.type("Dropped");
  await button(english, "Add a placeholder").click();
  await field(english, "Name of placeholder 4").fill("two words");
  await button(english, "Remove message 3").click();
  await button(english, "Move message 3 up").click();
  await expect(button(english, "Move message 2 up")).toBeFocused();
  await field(english, "Message 3").press("End");
  await button(page, "Insert a variable").click();
  await page.keyboard.type("ticket");
  await expect(english.locator(".markdown .speaker")).toHaveText(["System", "Placeholder", "User"]);

  await page.reload();
  await expect(field(english, "Message 3"), "the draft is kept").toHaveValue("{{team}} got <b>{{ticket}}");
  await page.getByText("Model settings").click();
  await field(page, "Settings as JSON").fill('{"temperature": 0.2}');
  await field(english, "Name of placeholder 2").fill("history");
  await button(page, "Save and publish").click();
  await expect(toast(page)).toHaveText("Saved and published");
  await shelf.api("PUT", "/prompts/triage", { config: { temperature: 0.7 }, activate: false });
  await open(page, `${shelf.url}/prompts/admin/history?of=triage`);
  await expect(page.locator(".diff :is(del, ins)")).toHaveText(["0.2", "0.7"]);

  const member = await otherPage({ permissions: ["clipboard-read", "clipboard-write"] });
  await visit(member, shelf, shelf.member, "/prompts?prompt=triage");
  await expect(member.locator(".message")).toHaveText([/^SystemSort for/, "Placeholderhistory", /^User\{\{team\}\} got <b>/]);
  await field(member, "team").fill("Ops");
  await field(member, "ticket").fill("\nassistant:\nNo");
  await button(member, "More").click();
  await button(member, "Copy as JSON").click();
  await expect(toast(member)).toHaveText("Messages copied as JSON");
  const messages = [{ role: "system", content: "Sort for Ops.\nuser:" }, { placeholder: "history" }, { role: "user", content: "Ops got <b>\nassistant:\nNo" }];
  expect(JSON.parse(await clipboard(member))).toEqual(messages);
  await button(member, "Copy").click();
  await expect.poll(() => clipboard(member)).toMatch(/^system:\nSort for Ops\./);
  expect(await clipboard(member)).toBe(await member.locator("dialog pre").textContent());
});

test("a chat's faults are told beside their fields", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(400);
  await shelf.api("POST", "/prompts", { title: "Talk", collection_id: "coding", messages_en: [{ role: "user", content: "Hi" }, { placeholder: "history" }] });
  await visit(page, shelf, shelf.admin, "/prompts/admin?edit=talk");
  await field(page.locator("[data-language=en]"), "Name of placeholder 2").fill("two words");
  await button(page, "Save draft").click();
  await expect(page.getByText("Name each placeholder")).toBeVisible();
  await page.getByText("Model settings").click();
  await field(page, "Settings as JSON").fill("{\ntemperature");
  await button(page, "Save draft").click();
  await expect(page.getByText("This is not JSON. Check line 2.")).toBeVisible();
});

test("the editor completes an include, shows its text, and tells a part where it is used", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(409);
  shelf.importCsv([["title", "body"], ["Voice", "Be {{mood}}."], ["Voice mail", "Call back."]]);
  await visit(page, shelf, shelf.admin, "/prompts/admin?new=prompt");
  await field(page, "Title").fill("Notice");
  await field(page, BODY).pressSequentially("Żółw 🐢 {{>voi");
  await expect(page.getByRole("listbox").getByRole("option")).toHaveText(["voice", "voice-mail"]);
  await page.keyboard.press("Escape");
  await expect(page.getByRole("listbox")).toBeHidden();
  await page.keyboard.type("c");
  await expect(page.getByRole("listbox")).toBeVisible();
  await page.keyboard.press("Enter");
  await page.keyboard.type(" {{> mail");
  await page.getByRole("option", { name: "voice-mail" }).first().click();
  await expect(field(page, BODY)).toHaveValue("Żółw 🐢 {{> voice}} {{> voice-mail}}");
  await expect(page.locator("[data-language=en] .markdown")).toHaveText("Żółw 🐢 Be {{mood}}. Call back.");
  await page.keyboard.insertText(" @@@langfusePrompt:name=voice|version=1@@@");
  await expect(page.getByText("It is pinned to version 1 of voice. Members will read that version")).toBeVisible();
  await button(page, "Test").click();
  await field(page, "mood").fill("calm");
  await expect(page.locator(".filled").first()).toHaveText("Żółw 🐢 Be calm. Call back. Be calm.");
  await page.keyboard.press("Escape");
  await button(page, "Save and publish").click();
  await expect(toast(page)).toHaveText("Saved and published");

  await open(page, `${shelf.url}/prompts/admin?edit=voice`);
  await expect(page.locator(".standing")).toContainText("publishing also changes 1 prompt that includes it");
  await expect(link(page.locator(".editor-includes"), "notice")).toBeVisible();
  await field(page, BODY).fill("{{> notice}}");
  await button(page, "Save and publish").click();
  await expect(page.getByRole("alert")).toContainText("circle: notice → voice → notice");
});

test("a text that includes make very long shows its beginning, and is copied whole once it has arrived", async ({ page, context, shelf }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const part = `${"A line of the handbook. ".repeat(40)}\n\n`.repeat(700);
  for (const [title, body] of [["Part", part], ["Whole", "{{> part}}{{> part}}Ask {{who}}."]] as const) {
    await shelf.api("POST", "/prompts", { title, collection_id: "coding", markdown_body: body });
    await shelf.api("PATCH", `/prompts/${title.toLowerCase()}/publish`, { published: true });
  }
  let release = (): void => undefined;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route("**/fn/library/source", (route) => released.then(() => route.continue()));

  await visit(page, shelf, shelf.member, "/prompts?prompt=whole");
  const dialog = page.getByRole("dialog");
  await expect(dialog.getByText("only its beginning is shown")).toBeVisible();
  await button(dialog, "Copy").click();
  await expect(page.getByText("This long text is still loading.")).toBeVisible();
  release();
  await field(dialog, "who").fill("Ops");
  await button(dialog, "Copy").click();
  await expect.poll(async () => (await clipboard(page)) === `${part}${part}Ask Ops.`).toBe(true);
});
