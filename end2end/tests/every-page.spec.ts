import { join } from "node:path";
import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { importRepository, writeFiles } from "../support/repository";
import { button, expect, open, signInByApi, test } from "../support/test";

/** Checks the page as it stands. With SCREENSHOTS set to a folder, it saves a picture there too. */
async function inspect(page: Page, name: string): Promise<void> {
  // No page has a frame, so axe needs no second tab to gather its results in.
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  const found = violations.map((violation) => `${violation.id}: ${violation.nodes.map((node) => node.html).join(" ")}`);
  expect.soft(found, name).toEqual([]);
  const [overflow, culprit] = await page.evaluate(() => {
    const outside = [...document.querySelectorAll("body *")].filter((element) => element.getBoundingClientRect().right > innerWidth);
    return [document.documentElement.scrollWidth - innerWidth, outside.at(0)?.outerHTML.slice(0, 200)] as const;
  });
  expect.soft(overflow, `${name} overflows, by ${culprit ?? "a margin"}`).toBeLessThanOrEqual(0);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

const LOOKS = [
  [1280, "light", "en"],
  [1280, "dark", "en"],
  [375, "light", "en"],
  [360, "dark", "en"],
  [1280, "light", "pl"],
  [320, "dark", "pl"],
  // Colours and words do not depend on each other, so the rest are only for pictures.
  ...(process.env.SCREENSHOTS ? ([[1280, "dark", "pl"], [375, "light", "pl"]] as const) : []),
] as const;

for (const [width, colorScheme, language] of LOOKS) {
  test(`every page is accessible and fits at ${width} px, ${colorScheme}, ${language}`, async ({ otherPage, shelf, watchdog }) => {
    test.slow();
    watchdog.expectRefusal(404);
    const page = await otherPage({ viewport: { width, height: 800 }, colorScheme, locale: language });
    const say = (english: string, polish: string) => (language === "en" ? english : polish);
    const step = (name: string) => inspect(page, `${width}-${colorScheme}-${language}-${name}`);
    const tour = async (pages: Record<string, string>) => {
      for (const [name, path] of Object.entries(pages)) {
        await open(page, path.startsWith("/") ? shelf.url + path : path);
        await step(name);
      }
    };
    await shelf.start({ SMTP_URL: "smtp://127.0.0.1:1", MAIL_FROM: "shelf@example.com" });
    const invite = await shelf.invite();
    await tour({
      setup: shelf.setupLink,
      login: "/auth/login",
      "login-sent": "/auth/login?screen=sent&email=ala@example.com",
      "login-capped": "/auth/login?screen=capped&email=ala@example.com",
      "login-password": "/auth/login?screen=password",
      "dead-link": "/auth/callback?token=gone",
      invitation: invite.inviteUrl,
      missing: "/nothing",
      "rules-empty": "/rules",
    });
    await shelf.start({ SMTP_URL: "", BETA_MODE: "true", PROMPTSHELF_PRIVACY_URL: "https://example.com/privacy" });
    await page.request.post(`${shelf.url}/api/auth/signup`, { data: { email: "new@example.com", password: "long enough", inviteToken: invite.token, acceptPrivacy: true } });
    await page.context().clearCookies();
    await tour({ "sign-up": "/auth/signup", callback: `/auth/callback${new URL(shelf.run("sign-in-link", "new@example.com")).search}` });
    shelf.run("beta-code", "add", "For the spring class", "30");

    const owner = shelf.addUser("owner@example.com", "--owner");
    await signInByApi(page, shelf, owner);
    await tour({ "request-access": "/prompts" });

    shelf.run("org", "add", "edge", "--name", "An organization with a very long name indeed");
    for (const org of ["10xdevs", "edge"]) shelf.run("member", "add", org, owner.email, "--role", "admin");
    await tour({ "library-empty": "/prompts?org=edge", "admin-empty": "/prompts/admin?org=edge" });

    const { markdown_body_en: body } = await shelf.api<{ markdown_body_en: string }>("GET", "/prompts/review-a-pull-request");
    await shelf.api("PUT", "/prompts/review-a-pull-request", { markdown_body: body.replace("engineer", "colleague"), note: "Friendlier", activate: false });
    await shelf.api("PUT", "/prompts/review-a-pull-request/trial", { version: 2, percentage: 30 });
    const word = "Unbreakable".repeat(25);
    shelf.importCsv([["title", "body", "collection", "tags"], [word, `${word}\n\n\`\`\`\n${word}\n\`\`\`\n\n- [x] done`, word, word.slice(0, 50)]], "edge");
    importRepository(shelf);
    const subagent = "---\nname: taste\ndescription: Tastes each batch\ntools: Read, Grep\nmodel: haiku\n---\nTaste it.\n";
    shelf.run("import", writeFiles(join(shelf.folder, "bakery"), { ".claude/agents/taste.md": subagent }), "--org", "10xdevs", "--publish");
    const registered = await page.request.post(`${shelf.url}/oauth/register`, { data: { client_name: "Cursor", redirect_uris: ["cursor://anysphere.cursor-mcp/oauth/callback"] } });
    const { client_id: app } = (await registered.json()) as { client_id: string };
    await shelf.api("PUT", "/prompts/fill-forms", { files: [], activate: false });
    const messages = [{ role: "system", content: "You sort tickets for **{{team}}**. @@@langfusePrompt:name=fix-ticket|version=1@@@" }, { placeholder: "history" }, { role: "user", content: "{{ticket}}" }, { role: "assistant", content: "Priority:" }];
    await shelf.api("POST", "/prompts", { title: "Triage", collection_id: "coding", messages_en: messages, config: { temperature: 0.2 } });
    await shelf.api("PATCH", "/prompts/triage/publish");
    const suggest = async (data: object) => ((await (await page.request.post(`${shelf.url}/api/suggestions`, { data })).json()) as { data: { id: string } }).data.id;
    const change = await suggest({ prompt_id: "review-a-pull-request", markdown_body: body.replace("Review", "Read and review"), title_pl: "Oceń zmianę", note: "People skim the diff otherwise." });
    const clash = await suggest({ prompt_id: "write-release-notes", title: "Tell users what changed", markdown_body: "Write the notes for {{version}}." });
    await shelf.api("PUT", "/prompts/write-release-notes", { markdown_body: "Sum up {{version}} for its users." });
    const declined = await suggest({ title: "Name a branch", markdown_body: "Name a branch for {{task}}." });
    await shelf.api("POST", `/suggestions/${declined}/decline`, { reason: "The commit message prompt covers it." });
    const { user_code: code } = (await (await page.request.post(`${shelf.url}/oauth/device`, { form: { client_id: "shelf", device_name: "alas-laptop" } })).json()) as { user_code: string };
    await tour({ "repositories-empty": "/prompts/admin/repositories" });
    const pulled = await shelf.api<{ id: string; collection_id: string }>("GET", "/prompts/review-a-pull-request");
    for (const [name, collections, edited] of [["git.example.com/acme/shop", [pulled.collection_id], true], [word, [], false]] as const) {
      await page.request.post(`${shelf.url}/api/repositories/report`, { data: { name, branch: "main", collections, items: [{ id: pulled.id, version: 1, edited }] } });
    }
    const [repository] = await shelf.api<{ id: string }[]>("GET", "/repositories");
    await tour({
      device: "/device?user_code=AAAA",
      "device-question": `/device?user_code=${code}`,
      "device-allowed": "/device?answer=allowed",
      repositories: "/prompts/admin/repositories",
      repository: `/prompts/admin/repositories?repository=${repository.id}`,
      suggestions: "/prompts/suggestions",
      "suggest-change": "/prompts/suggestions?for=write-a-commit-message",
      "suggest-prompt": "/prompts/suggestions?new=prompt",
      "suggested-text": `/prompts/suggestions?show=${declined}`,
      queue: "/prompts/admin/suggestions?status=all",
      review: `/prompts/admin/suggestions?open=${change}`,
      clash: `/prompts/admin/suggestions?open=${clash}`,
      settle: `/prompts/admin/suggestions?open=${clash}&dialog=edit`,
      decline: `/prompts/admin/suggestions?open=${clash}&dialog=decline`,
      recent: "/prompts?recent=true",
      chat: "/prompts?prompt=triage",
      "chat-editor": "/prompts/admin?edit=triage",
      kinds: "/prompts?collection=imported",
      rule: "/prompts?prompt=handlers",
      skill: "/prompts?prompt=fill-forms",
      subagent: "/prompts?prompt=taste",
      "subagent-editor": "/prompts/admin?edit=taste",
      "rule-editor": "/prompts/admin?edit=handlers",
      "skill-editor": "/prompts/admin?edit=fill-forms&from=1",
      "skill-history": "/prompts/admin/history?of=fill-forms",
      rules: "/rules?rules=react+typescript+vitest",
      "rules-dialog": "/rules?rules=go&editor=zed&dialog=save",
      library: "/prompts",
      prompt: "/prompts?collection=coding&prompt=review-a-pull-request",
      notices: "/prompts?collection=gone&prompt=gone&search=xyzzy",
      hits: "/prompts?search=reveiw+code",
      "admin-hits": "/prompts/admin?search=reveiw+code",
      "long-library": "/prompts?org=edge",
      "long-prompt": `/prompts?org=edge&prompt=${word.slice(0, 80)}`,
      "long-admin": "/prompts/admin?org=edge",
      admin: "/prompts/admin",
      editor: "/prompts/admin?edit=review-a-pull-request",
      "editor-gone": "/prompts/admin?edit=gone",
      "history-gone": "/prompts/admin/history?of=gone",
      "trial-dialog": "/prompts/admin/history?of=review-a-pull-request&dialog=trial&version=2",
      collections: "/prompts/admin/collections",
      "collection-dialog": "/prompts/admin/collections?dialog=edit&collection=coding",
      history: "/prompts/admin/history?of=review-a-pull-request",
      import: "/prompts/admin/import",
      usage: "/prompts/admin/usage",
      activity: "/prompts/admin/activity",
      personal: "/prompts/mine",
      members: "/prompts/admin/members",
      invites: "/prompts/admin/invites",
      "invite-dialog": "/prompts/admin/invites?new=invite",
      "invite-stats": `/prompts/admin/invites/stats?invite=${invite.id}`,
      settings: "/settings",
      tokens: "/settings/tokens?new=token",
      connect: "/settings/connect",
      consent: `/oauth/authorize?client_id=${app}&response_type=code&code_challenge_method=S256&code_challenge=${app}`,
      organizations: "/admin/organizations",
      "beta-codes": "/admin/invite-codes",
      flags: "/admin/flags",
      "flag-dialog": "/admin/flags?flag=mcp",
    });

    await open(page, `${shelf.url}/prompts/admin/usage`);
    await page.getByRole("heading").last().scrollIntoViewIfNeeded();
    await step("care");
    await open(page, `${shelf.url}/prompts/admin?edit=review-a-pull-request`);
    await page.getByRole("radio", { name: say("Polish", "Polski") }).check();
    await page.getByText(say("Show the English text", "Pokaż tekst angielski")).click();
    await step("editor-polish");
    await button(page, say("Test", "Testuj")).click();
    await page.getByText(say("No model is connected", "Nie podłączono modelu")).waitFor();
    await step("test-run");
    await open(page, `${shelf.url}/prompts/admin/history?of=review-a-pull-request`);
    await button(page, say("Make live", "Opublikuj")).click();
    await step("question");
    await open(page, `${shelf.url}/prompts/admin?collection=coding`);
    await page.locator("tbody .select-box").first().check();
    await step("selection");
    await button(page, say("Move…", "Przenieś…")).click();
    await step("bulk-dialog");
    await open(page, `${shelf.url}/prompts/admin/import`);
    await page.locator("[type=file]").first().setInputFiles({ name: "team.csv", mimeType: "text/csv", buffer: Buffer.from("title,prompt,x\nA,a,1\nB,,2") });
    await page.locator(".import-summary").waitFor();
    await step("import-preview");
    await page.keyboard.press("Control+k");
    await page.getByRole("dialog").getByRole("combobox").fill("reveiw code");
    await page.locator(".palette mark").first().waitFor();
    await step("palette");
    await open(page, `${shelf.url}/prompts/admin?new=prompt`);
    await page.locator("textarea").first().fill(body);
    await page.locator(".editor-notices a").waitFor();
    await step("lookalike");
    await open(page, `${shelf.url}/prompts/admin?edit=fix-ticket`);
    await page.locator("textarea").first().pressSequentially("{{> re");
    await page.getByRole("listbox").waitFor();
    await step("completion");
    await tour({ collection: "/prompts?collection=coding" });
    if (width < 860) {
      await button(page, say("Collections and tags", "Kolekcje i tagi")).click();
      await step("drawer");
    }
  });
}
