import type { Page } from "@playwright/test";
import { button, cardTitles, expect, field, link, open, test, toast, visit } from "../support/test";

const TEXT = "Say hello.\n\nBe brief.\n\nSign off.";
const WORDS = {
  en: { body: "Prompt, in Markdown", change: "Suggest a change", note: "Note for the reviewer", send: "Send suggestion", sent: "Sent to the admins", tab: "Suggestions", live: "Accept and publish", accepted: "Accepted", isNew: "New to you", recent: "Recently updated", digest: "Suggestions are waiting for review", decision: "Your suggestion was accepted" },
  pl: { body: "Prompt, w Markdownie", change: "Zaproponuj zmianę", note: "Notatka dla oceniającego", send: "Wyślij propozycję", sent: "Wysłano do administratorów", tab: "Propozycje", live: "Przyjmij i opublikuj", accepted: "Przyjęta", isNew: "Nowe dla Ciebie", recent: "Ostatnio zmienione", digest: "Propozycje czekają na ocenę", decision: "Twoja propozycja została przyjęta" },
};
const changes = (page: Page) => page.locator(".diff :is(del, ins)");

for (const [language, say] of Object.entries(WORDS)) {
  test(`a member's change is mailed, merged, published and marked as new, in ${language}`, async ({ page: member, shelf, mailbox, otherPage }) => {
    shelf.importCsv([["title", "body"], ["Greeting", TEXT]]);
    const admin = await otherPage();
    for (const [page, account] of [[member, shelf.member], [admin, shelf.admin]] as const) {
      await visit(page, shelf, account, "/prompts");
      if (language === "pl") await button(page, "PL").click();
      await expect(page.locator("html")).toHaveAttribute("lang", language);
    }
    await expect(member.getByText(say.isNew)).toHaveCount(0);
    await open(member, `${shelf.url}/prompts?prompt=greeting`);
    await link(member, say.change).click();
    await expect(field(member, say.body)).toHaveValue(TEXT);
    await field(member, say.body).fill(TEXT.replace("hello", "<b>hi</b>"));
    await expect(member.locator("[data-language=en] .markdown")).toContainText("<b>hi</b>");
    await field(member, say.note).fill("Friendlier");
    await button(member, say.send).click();
    await expect(toast(member)).toHaveText(say.sent);

    await shelf.api("PUT", "/prompts/greeting", { markdown_body: TEXT.replace("Sign off", "Wave") });
    const digest = await mailbox.next(shelf.admin.email);
    expect([digest.mail.subject, digest.mail.text]).toEqual([say.digest, expect.stringContaining("- Greeting")]);
    await open(admin, digest.link);
    await expect(link(admin, `${say.tab} 1`)).toBeVisible();
    await link(admin, "Greeting").click();
    await expect(admin.locator(".review-note")).toHaveText("Friendlier");
    await expect(changes(admin)).toHaveText(["hello.", "<b>hi</b>."]);
    await button(admin, say.live).click();
    await expect(link(admin, say.tab)).toBeVisible();
    await open(admin, `${shelf.url}/prompts/admin/history?of=greeting`);
    await expect(admin.getByRole("row").nth(1)).toContainText(new RegExp(`${shelf.admin.email}.*${shelf.member.email}`));

    const decision = await mailbox.next(shelf.member.email);
    expect(decision.mail.subject).toBe(say.decision);
    await open(member, decision.link);
    await expect(member.getByRole("row", { name: /Greeting/ })).toContainText(say.accepted);
    await link(member, "Greeting").click();
    await expect(member.locator(".markdown")).toHaveText("Say <b>hi</b>. Be brief. Wave.");
    await member.keyboard.press("Escape");
    await link(member, say.recent).click();
    await expect(cardTitles(member).first()).toHaveText("Greeting");
    await expect(member.locator(".card", { hasText: say.isNew }).locator("h2")).toHaveText(["Greeting"]);
  });
}

test("a clash shows both sides, and neither an edit behind the admin's back nor a marker is accepted", async ({ page, shelf, otherPage, watchdog }) => {
  watchdog.expectRefusal(409);
  shelf.importCsv([["title", "body"], ["Greeting", TEXT]]);
  const member = await otherPage();
  await visit(member, shelf, shelf.member, "/prompts/suggestions?for=greeting");
  await field(member, WORDS.en.body).fill(TEXT.replace("brief", "short"));
  await button(member, "Send suggestion").click();
  await expect(toast(member)).toBeVisible();

  await visit(page, shelf, shelf.admin, "/prompts");
  await link(page, "To review 1").click();
  await link(page.getByRole("table"), "Greeting").click();
  await expect(changes(page)).toHaveText(["brief.", "short."]);
  await link(member, "Edit: Greeting").click();
  await field(member, WORDS.en.body).fill(TEXT.replace("brief", "rude"));
  await button(member, "Save").click();
  await expect(toast(member)).toHaveText("Saved");
  await button(page, "Accept and publish").click();
  await expect(page.getByRole("alert")).toContainText("Its author has edited this suggestion meanwhile");

  await shelf.api("PUT", "/prompts/greeting", { markdown_body: TEXT.replace("brief", "kind") });
  await open(page, page.url());
  await expect(changes(page)).toHaveText(["brief.", "kind.", "brief.", "rude."]);
  await expect(button(page, "Accept and publish")).toHaveCount(0);
  await link(page, "Settle the clash").click();
  await expect(field(page, WORDS.en.body)).toHaveValue(/<<<<<<< library\nBe kind\.\n=======\nBe rude\.\n>>>>>>> suggestion/);
  await button(page, "Accept as a draft").click();
  await expect(page.locator(".field-error:visible")).toContainText("Choose between the two sides");
  await field(page, WORDS.en.body).fill("Be firm.");
  await button(page, "Accept as a draft").click();
  await expect(toast(page)).toHaveText("Accepted as a draft");
  expect(await shelf.api("GET", "/prompts/greeting")).toMatchObject({ markdown_body_en: "Be firm.", version: 3, live_version: 2 });
});

test("a translation and new prompts are edited and accepted, declined or withdrawn", async ({ page, shelf, otherPage }) => {
  shelf.importCsv([["title", "body"], ["Greeting", TEXT]]);
  const member = await otherPage();
  await visit(member, shelf, shelf.member, "/prompts?prompt=greeting");
  await link(member, "Translate it into Polish").click();
  await expect(field(member, "Polish title")).toBeFocused();
  await member.keyboard.type("Powitanie");
  await member.locator("[data-language=pl] textarea").fill("Przywitaj się.");
  await button(member, "Send suggestion").click();
  await expect(member.getByRole("row", { name: "Greeting" })).toContainText("Waiting");
  for (const title of ["Poem", "Joke"]) {
    await link(member, "Suggest a prompt").click();
    await field(member, "Title").fill(title);
    await field(member, WORDS.en.body).fill(`Write a ${title}.`);
    await button(member, "Send suggestion").click();
    await expect(member.getByRole("row", { name: title })).toContainText("Waiting");
  }
  await button(member, "Withdraw: Joke").click();
  await button(member.getByRole("dialog"), "Withdraw").click();
  await expect(member.getByRole("row", { name: "Joke" })).toContainText("Withdrawn");

  await shelf.api("PUT", "/prompts/greeting", { markdown_body: "Not ready", activate: false });
  await visit(page, shelf, shelf.admin, "/prompts/admin/suggestions");
  await link(page, "Poem").click();
  await link(page, "Decline").click();
  await field(page, "Reason").fill("We have one.");
  await button(page, "Decline").click();
  await link(page, "Greeting").click();
  await expect(page.getByText("Version 2 is a draft that is waiting")).toBeVisible();
  await link(page, "Edit and accept").click();
  await page.getByRole("radio", { name: "Polish" }).check();
  await field(page, "Polish title").fill("Przywitanie");
  await button(page, "Accept and publish").click();
  await expect(page.getByText("No suggestions here")).toBeVisible();
  expect(await shelf.api("GET", "/prompts/greeting?label=production")).toMatchObject({ title_pl: "Przywitanie", markdown_body_en: TEXT });

  await open(member, member.url());
  await expect(member.getByRole("row", { name: "Poem" })).toContainText("We have one.");
  await link(member, "Show the text: Poem").click();
  await expect(member.locator("dialog pre")).toContainText("Write a Poem.");
  await open(page, `${shelf.url}/prompts/admin/usage`);
  await expect(link(page.locator("section", { hasText: "Polish text older" }), "Greeting")).toHaveCount(0);
  // The draft that waited has another English text than the one that was translated.
  await shelf.api("POST", "/prompts/greeting/versions/4/activate");
  await open(page, page.url());
  await expect(link(page.locator("section", { hasText: "Polish text older" }), "Greeting")).toBeVisible();
});

test("each mail about suggestions can be turned off in Settings", async ({ page, shelf }) => {
  await shelf.start({ SMTP_URL: "smtp://127.0.0.1:1", MAIL_FROM: "shelf@example.com" });
  await visit(page, shelf, shelf.admin, "/settings");
  await page.getByRole("switch", { name: "Suggestions to review" }).click();
  await expect(toast(page)).toHaveText("Saved");
  await open(page, page.url());
  await expect(page.getByRole("switch")).toHaveText(["On", "Off"]);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/mail-settings.png` });
});
