import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { button, cardTitles, clipboard, expect, field, link, open, test, toast, visit } from "../support/test";

const BODY = "Prompt, in Markdown";

test("an admin edits, compares, publishes, tries out and rolls back", async ({ page, shelf, otherPage }) => {
  shelf.importCsv([["title", "body"], ["Greeting", "Say hello politely"]]);
  const member = await otherPage();
  const memberSees = async (text: string) => {
    await visit(member, shelf, shelf.member, "/prompts?prompt=greeting");
    await expect(member.locator(".markdown")).toHaveText(text);
  };
  await visit(page, shelf, shelf.admin, "/prompts/admin?edit=greeting");
  await field(page, BODY).fill("Say <b>hi</b> politely");
  await field(page, "Note for the history").fill("Shorter");
  await button(page, "Save draft").click();
  await link(page, "History: Greeting").click();
  await expect(page.locator(".diff :is(del, ins)")).toHaveText(["hello", "<b>hi</b>"]);
  await expect(page.getByRole("row", { name: /^Version 2/ })).toContainText(new RegExp(`Shorter.*${shelf.admin.email}`));

  await link(page, "Try on some members: Version 2").click();
  await field(page, "Percentage of members").fill("100");
  await button(page, "Start the trial").click();
  await expect(page.getByText("On trial with 100%")).toBeVisible();
  await memberSees("Say <b>hi</b> politely");
  await button(member.getByRole("dialog"), "Copy").click();
  await expect(async () => {
    await open(page, `${shelf.url}/prompts/admin/usage`);
    await expect(page.getByText("100 copies per 100 views")).toBeVisible({ timeout: 300 });
  }).toPass();
  await button(page, "Use candidate").click();
  await expect(toast(page)).toHaveText("Version 2 is live");

  await link(page, "Greeting").first().click();
  await button(page, "Make live").click();
  await button(page.getByRole("dialog"), "Make live").click();
  await expect(toast(page)).toHaveText("Version 1 is live");
  await memberSees("Say hello politely");
  await link(page, "Label: Version 2").click();
  await field(page, "Label").fill("staging");
  await button(page, "Set label").click();
  await link(page, "Edit from: Version 1").click();
  await expect(field(page, BODY)).toHaveValue("Say hello politely");
  await open(page, `${shelf.url}/prompts/admin/activity?kind=published`);
  await expect(page.getByRole("row").nth(1)).toContainText("Greetingversion 1");
});

test("an admin describes variables, and a member fills them in and copies exactly the preview", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin?new=prompt");
  await field(page, "Title").fill("Letter");
  await field(page, BODY).fill("${tone:warm} ${HOME} ");
  await button(page, "Insert a variable").click();
  await page.keyboard.type("the text");
  const variable = (name: string) => page.locator("details", { has: page.locator("summary", { hasText: name }) });
  await variable("tone").locator("summary").click();
  await field(variable("tone"), "Kind").selectOption("A choice");
  await field(variable("tone"), "Choices, one a line").fill("cold\nicy");
  await field(variable("tone"), "Hint for members").fill("How it sounds");
  await variable("HOME").locator("summary").click();
  await field(variable("HOME"), "Kind").selectOption("Not a variable");
  await page.getByRole("radio", { name: "Polish" }).check();
  await field(page, "Polish prompt, in Markdown").fill("{{tekst}} ${tone} ${HOME}");
  await expect(page.getByRole("status").filter({ hasText: "Only the" })).toHaveText([/English text uses: the text/, /Polish text uses: tekst/]);
  await page.reload();
  await expect(page.getByText("Your unsaved text is back")).toBeVisible();
  await expect(field(variable("HOME"), "Kind")).toHaveValue("ignored");
  await button(page, "Save and publish").click();
  await expect(toast(page)).toHaveText("Saved and published");

  await visit(page, shelf, shelf.member, "/prompts?prompt=letter");
  const dialog = page.getByRole("dialog");
  await expect(dialog.locator(".prompt-variables label")).toHaveText(["tone", "the text"]);
  await expect(field(dialog, "tone")).toHaveAccessibleDescription("How it sounds");
  await field(dialog, "the text").fill("<b>$1\n{{tone}}");
  await expect(dialog.locator("pre")).toContainText("warm");
  await field(dialog, "tone").selectOption("icy");
  await button(dialog, "Copy").click();
  await expect(toast(page)).toHaveText("Filled prompt copied");
  expect([await clipboard(page), await dialog.locator("pre").textContent()]).toEqual(Array(2).fill("icy ${HOME} <b>$1\n{{tone}}"));
  await button(dialog, "More").click();
  await button(dialog, "Copy the template").click();
  await expect(toast(page)).toHaveText("Template copied");
  expect(await clipboard(page)).toBe("${tone:warm} ${HOME} {{the text}}");
});

test("a test run streams, compares two texts on kept values, and stops", async ({ page, shelf }) => {
  let hangUps = 0;
  const model = createServer((request, response) => {
    void json(request).then((body) => {
      const { content } = (body as { messages: { content: string }[] }).messages[0];
      response.writeHead(200, { "content-type": "text/event-stream" });
      response.write(`data: ${JSON.stringify({ choices: [{ delta: { content: `**Heard:** ${content}` } }] })}\n\n`);
      if (content.startsWith("Old")) response.end("data: [DONE]\n\n");
      else response.on("close", () => hangUps++);
    });
  }).listen(0, "127.0.0.1");
  await once(model, "listening");
  shelf.importCsv([["title", "body"], ["Echo", "Old {{who}}"]]);
  await visit(page, shelf, shelf.admin, "/prompts/admin?edit=echo");
  await button(page, "Test").click();
  await expect(page.getByText("No model is connected")).toBeVisible();
  await field(page, "who").fill("Żaneta");
  await field(page, "Keep these values as").fill("Polish name");
  await button(page, "Keep").click();
  await expect(toast(page)).toHaveText("Set saved");

  await shelf.start({ LLM_BASE_URL: `http://127.0.0.1:${(model.address() as AddressInfo).port}/v1`, LLM_MODEL: "echo" });
  await open(page, `${shelf.url}/prompts/admin?edit=echo`);
  await field(page, BODY).fill("New {{who}}");
  await button(page, "Test").click();
  await button(page, "Polish name").click();
  await field(page, "Compare with").selectOption("Version 1");
  await expect(page.getByText("Old Żaneta")).toBeVisible();
  await button(page, "Run").click();
  await expect(page.locator(".answer")).toHaveText(["**Heard:** New Żaneta", "Heard: Old Żaneta"]);
  await expect(page.locator(".answer strong")).toHaveText("Heard:");
  await expect(page.locator(".lane .notice")).toHaveText(["Running…", "Finished."]);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/test-run.png` });
  await button(page, "Stop").click();
  await expect(page.locator(".lane .notice").first()).toHaveText("Stopped.");
  await expect.poll(() => hangUps).toBe(1);
  expect(await shelf.api("GET", "/prompts/echo")).toMatchObject({ version: 1 });
  model.close();
});

test("a test run names each setting that the model refuses, and goes on without it", async ({ page, shelf }) => {
  const model = createServer((request, response) => {
    void json(request).then((body) => {
      const param = ["temperature", "stop"].find((name) => name in (body as object));
      const error = { message: `Unsupported parameter: '${param}' is not supported with this model.`, param };
      response.writeHead(param ? 400 : 200, { "content-type": "application/json" });
      response.end(JSON.stringify(param ? { error } : { choices: [{ message: { content: "Hello" }, finish_reason: "stop" }] }));
    });
  }).listen(0, "127.0.0.1");
  await once(model, "listening");
  await shelf.start({ LLM_BASE_URL: `http://127.0.0.1:${(model.address() as AddressInfo).port}/v1`, LLM_MODEL: "reasoner" });
  const config = { temperature: 0.2, stop: ["END"] };
  await shelf.api("POST", "/prompts", { title: "Greet", collection_id: "coding", markdown_body: "Hi", config });
  await visit(page, shelf, shelf.admin, "/prompts/admin?edit=greet");
  await button(page, "Test").click();
  await expect(page.locator(".filled").first()).toHaveText("Hi");
  await button(page, "Run").click();
  await expect(page.getByRole("alert")).toContainText("does not take the setting “temperature”");
  await button(page, "Run without temperature").click();
  await expect(button(page, "Run without stop")).toBeVisible();
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/test-run-refused.png` });
  await button(page, "Run without stop").click();
  await expect(page.locator(".answer").first()).toHaveText("Hello");
  await expect(page.getByText("These runs leave out: temperature, stop.")).toBeVisible();
  await button(page, "Send all settings again").click();
  await button(page, "Run").click();
  await expect(button(page, "Run without temperature")).toBeVisible();
  expect(await shelf.api("GET", "/prompts/greet")).toMatchObject({ version: 1, config });
  model.close();
});

test("a member stars a prompt and keeps one in a personal collection", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/prompts");
  await button(page, "Favourite: Record a decision").click();
  await expect(toast(page)).toHaveText("Added to favourites");
  await link(page, "Question my plan").click();
  await button(page, "Add to a collection").click();
  await field(page, "New collection").fill("Mondays");
  await button(page, "Add").click();
  await expect(button(page, "Mondays")).toHaveAttribute("aria-pressed", "true");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Escape");
  await link(page, "Mondays").click();
  await expect(cardTitles(page)).toHaveText(["Question my plan"]);
  await link(page, "Favourites").click();
  await expect(cardTitles(page)).toHaveText(["Record a decision"]);

  await link(page, "Manage…").click();
  await button(page, "Delete: Mondays").click();
  await button(page, "Delete").click();
  await expect(page.getByText("No collections yet")).toBeVisible();
  await link(page, "Back to the library").click();
  await field(page, "Order").selectOption("By title");
  await expect(cardTitles(page).first()).toHaveText("Explain unfamiliar code");
  await expect(cardTitles(page)).toHaveCount(11);
});
