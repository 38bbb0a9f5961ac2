import { execFileSync } from "node:child_process";
import type { Page } from "@playwright/test";
import { button, cardTitles, clipboard, expect, field, hydrated, link, open, shoot, signInByForm, test, toast, visit } from "../support/test";

async function askForLink(page: Page, email: string): Promise<void> {
  await field(page, "Email").fill(email);
  await button(page, "Email me a link").click();
  await expect(page.getByRole("heading", { name: "Check your inbox" })).toBeVisible();
}

test("a new person joins by invite and mailed link, in another browser than the one that asked", async ({ page, shelf, mailbox, otherPage }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin/invites");
  await link(page, "New invite").click();
  await field(page, "Role").selectOption("Admin");
  await expect(page.getByText("becomes an admin")).toBeVisible();
  await field(page, "Role").selectOption("Member");
  await expect(page.getByText("becomes an admin")).toBeHidden();
  await field(page, "Can be used").selectOption("custom");
  await field(page, "Number of uses").fill("3");
  await button(page, "Create").click();
  await button(page, "Copy").click();
  await expect(toast(page)).toHaveText("Copied");
  const invite = await clipboard(page);

  const laptop = await otherPage({ locale: "pl-PL" });
  const referrers: string[] = [];
  laptop.on("request", (request) => referrers.push(request.headers().referer ?? ""));
  await open(laptop, invite);
  await expect(laptop.getByRole("heading")).toHaveText("Dołącz do 10xDevs");
  await link(laptop, "Kontynuuj z adresem e-mail").click();
  await field(laptop, "E-mail").fill("Nowa@example.com");
  await button(laptop, "Wyślij mi link").click();
  const { mail, link: signInLink } = await mailbox.next("nowa@example.com");
  expect([mail.subject, mail.html]).toEqual(["Zaloguj się do Promptshelf", expect.stringContaining(`href="${signInLink}"`)]);

  await fetch(signInLink);
  const phone = await otherPage();
  await open(phone, signInLink);
  await button(phone, "Create account").click();
  await expect(phone).toHaveURL(`${shelf.url}/prompts?org=10xdevs`);
  await expect(cardTitles(phone)).toHaveCount(11);
  await open(laptop, signInLink);
  await expect(laptop.getByRole("heading")).toHaveText("Ten link już nie działa");
  await expect(field(laptop, "E-mail")).toHaveValue("nowa@example.com");

  await page.getByRole("link", { name: /^Statistics/ }).click();
  await expect(page.locator(".figures dd")).toHaveText(["1", "1", "0", "100%"]);
  for (const secret of [invite.slice(-43), signInLink.slice(-43)]) expect(shelf.log + referrers.join()).not.toContain(secret);
});

test("a mail outage is retried, the link keeps the deep link, and a password is set afterwards", async ({ page, shelf, mailbox }) => {
  mailbox.isDown = true;
  const deepLink = `${shelf.url}/prompts?org=10xdevs&prompt=record-a-decision`;
  await open(page, deepLink);
  await askForLink(page, shelf.member.email);
  await expect.poll(() => shelf.log).toContain("will be retried");
  mailbox.isDown = false;
  await open(page, (await mailbox.next(shelf.member.email)).link);
  await button(page, "Sign in").click();
  await expect(page).toHaveURL(deepLink);

  await open(page, `${shelf.url}/settings`);
  await button(page, "Dark").click();
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  await hydrated(page);
  await link(page, "Change password").click();
  await field(page, "New password").fill("a new password");
  await field(page, "The same again").fill("a new password");
  await button(page, "Save").click();
  await expect(toast(page)).toContainText("Password saved");
  await button(page, "Sign out everywhere").click();
  await field(page, "Email").fill(shelf.member.email);
  await button(page, "Use a password instead").click();
  await field(page, "Password").fill("a new password");
  await expect(field(page, "Email")).toHaveValue(shelf.member.email);
  await button(page, "Sign in").click();
  await expect(cardTitles(page)).toHaveCount(11);
});

test("existing people join with one click, or by signing in", async ({ page, shelf, otherPage }) => {
  const { token, inviteUrl } = await shelf.invite();
  await visit(page, shelf, shelf.addUser("a@example.com"), `/invites/${token}`);
  await button(page, "Join").click();
  await expect(cardTitles(page)).toHaveCount(11);

  const other = await otherPage();
  await open(other, inviteUrl);
  await link(other, "I have an account").click();
  await signInByForm(other, shelf.addUser("b@example.com"));
  await expect(other).toHaveURL(`${shelf.url}/prompts?org=10xdevs`);
  await open(other, inviteUrl);
  await expect(other.getByRole("heading")).toHaveText("You are already in 10xDevs");
});

test("a server without mail does not offer to mail an invite", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.admin, "/prompts/admin/invites?new=invite");
  await expect(field(page, "Role")).toBeVisible();
  await expect(field(page, "Mail it to (optional)")).toHaveCount(0);
  await button(page, "Create").click();
  await expect(toast(page)).toContainText("Invite created");
});

test("each dead invite says why", async ({ page, shelf, request }) => {
  const expired = await shelf.invite();
  execFileSync("sqlite3", ["promptshelf.db", ".timeout 5000", "UPDATE invites SET expires_at = 1"], { cwd: shelf.folder });
  const [revoked, usedUp] = [await shelf.invite(), await shelf.invite({ maxUses: 1 })];
  await shelf.api("DELETE", `/invites/${revoked.id}`);
  await request.post(`${shelf.url}/api/auth/signup`, { data: { email: "a@example.com", password: "long enough", inviteToken: usedUp.token } });
  const messages = { "not known here": "nonsense", "has expired": expired.token, "was revoked": revoked.token, "no places left": usedUp.token };
  for (const [message, token] of Object.entries(messages)) {
    await open(page, `${shelf.url}/invites/${token}`);
    await expect(page.getByText(message)).toBeVisible();
  }
});

test("in beta mode a new account needs a code and accepts the policy, and the owner sees who used it", async ({ page, shelf, mailbox, otherPage, watchdog }) => {
  watchdog.expectRefusal(400);
  await shelf.start({ BETA_MODE: "true", PROMPTSHELF_PRIVACY_URL: "https://example.com/privacy" });
  const code = shelf.run("beta-code", "add", "for Ola");
  await open(page, `${shelf.url}/auth/signup`);
  await askForLink(page, "ola@example.com");
  await open(page, (await mailbox.next("ola@example.com")).link);
  await page.getByLabel("I accept the privacy policy").check();
  await field(page, "Beta code").fill("wrong");
  await button(page, "Create account").click();
  await expect(field(page, "Beta code")).toHaveAccessibleDescription(/This code is wrong/);
  await field(page, "Beta code").fill(code.toLowerCase());
  await button(page, "Create account").click();
  await expect(page).toHaveURL(/request-access$/);

  const owner = await otherPage();
  await visit(owner, shelf, shelf.addUser("owner@example.com", "--owner"), "/admin/invite-codes");
  await expect(owner.getByRole("row", { name: code })).toContainText("1 of 1ola@example.com");
  await owner.getByRole("switch").click();
  await expect(toast(owner)).toHaveText("Switched off");

  watchdog.expectRefusal(404);
  await link(owner, "Feature flags").click();
  await link(owner, "Edit: prompt_library").click();
  await field(owner, "On for").selectOption("Certain roles");
  await owner.getByLabel("Admins").check();
  await button(owner, "Save").click();
  await expect(owner.getByText("admins", { exact: true })).toBeVisible();
  expect((await page.reload())?.status()).toBe(404);
});

test("a removed member is out at once, and the old link does not bring them back", async ({ page, shelf, otherPage, watchdog }) => {
  const { inviteUrl } = await shelf.invite();
  const member = await otherPage();
  await open(member, inviteUrl);
  await link(member, "Create an account").click();
  await field(member, "Email").fill("gone@example.com");
  await field(member, "Password").fill("long enough");
  await button(member, "Create account").click();
  await expect(cardTitles(member)).toHaveCount(11);
  await hydrated(member);

  watchdog.expectRefusal(409);
  await visit(page, shelf, shelf.admin, "/prompts/admin/members");
  await button(page, `Remove: ${shelf.admin.email}`).click();
  await button(page, "Remove").click();
  await expect(toast(page)).toContainText("last admin");
  await page.getByRole("searchbox").fill("gone");
  await expect(page.getByRole("row")).toHaveCount(2);
  await button(page, "Remove: gone@example.com").click();
  await button(page, "Remove").click();
  await expect(toast(page)).toHaveText("Removed");

  await member.reload();
  await expect(member).toHaveURL(/request-access$/);
  await open(member, inviteUrl);
  await expect(member.getByText("You were removed")).toBeVisible();

  await open(member, shelf.run("sign-in-link", "gone@example.com").replace("http://127.0.0.1:3000", shelf.url));
  await expect(member.getByText("earlier password, sign-ins and API tokens stop working")).toBeVisible();
  await button(member, "Sign in").click();
  await expect(member).toHaveURL(/request-access$/);
  await open(member, `${shelf.url}/settings`);
  await button(member, "Polski").click();
  await button(member, "Usuń moje konto").click();
  await button(member.getByRole("dialog"), "Usuń moje konto").click();
  await expect(member).toHaveURL(/auth\/login$/);
  expect(() => shelf.run("sign-in-link", "gone@example.com")).toThrow("has no account");
});

test("an invite is mailed to a pasted list, and is for nobody else", async ({ page, shelf, mailbox, otherPage, watchdog }) => {
  watchdog.expectRefusal(400);
  await visit(page, shelf, shelf.admin, "/prompts/admin/invites?new=invite");
  await field(page, "Mail it to (optional)").fill("Ola <ola@example.com>, nobody");
  await button(page, "Create").click();
  await expect(field(page, "Mail it to (optional)")).toHaveAccessibleDescription(/“nobody” is not an email address/);
  await field(page, "Mail it to (optional)").fill("Ola <ola@example.com>\nala@example.com");
  await button(page, "Create").click();
  await expect(page.getByText("Only for ola@example.com, ala@example.com")).toBeVisible();
  const { mail, link: invite } = await mailbox.next("ola@example.com");
  expect(mail.subject).toBe("You are invited to 10xDevs on Promptshelf");

  const other = await otherPage();
  await visit(other, shelf, shelf.addUser("other@example.com"), new URL(invite).pathname);
  await expect(other.getByText("This invite is for other addresses")).toBeVisible();

  const ola = await otherPage();
  await open(ola, invite);
  await ola.getByRole("main").getByRole("link").click();
  await askForLink(ola, "ola@example.com");
  await open(ola, (await mailbox.next("ola@example.com")).link);
  await ola.getByRole("button", { name: "Create" }).click();
  await expect(cardTitles(ola)).toHaveCount(11);
});

test("an invite for another address offers to change the account, and is kept meanwhile", async ({ page, shelf }) => {
  const { token } = await shelf.invite({ allowedDomains: ["other.example"] });
  await visit(page, shelf, shelf.addUser("ola@example.com"), `/invites/${token}`);
  await button(page, "Use another account").click();
  await expect(page).toHaveURL(`${shelf.url}/auth/login?invite=${token}`);
});

test("an invite says whose mail still waits, and whose could not be delivered", async ({ page, shelf, mailbox }) => {
  mailbox.isDown = true;
  mailbox.unknown = ["gone@example.com"];
  await visit(page, shelf, shelf.admin, "/prompts/admin/invites?new=invite");
  await field(page, "Mail it to (optional)").fill("ola@example.com, gone@example.com");
  await button(page, "Create").click();
  await expect(page.getByText("still being tried: ola@example.com, gone@example.com")).toBeVisible();
  mailbox.isDown = false;
  await mailbox.next("ola@example.com");
  await expect(page.getByText("could not be delivered to gone@example.com.")).toBeVisible({ timeout: 30_000 });
  await expect(page.getByText("still being tried")).toHaveCount(0);
  await shoot(page, "invite-undelivered");
});
