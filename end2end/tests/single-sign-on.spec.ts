import { join } from "node:path";
import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { IdentityProvider, newKey, type Person } from "../support/provider";
import type { Shelf } from "../support/shelf";
import { test as base, button, cardTitles, expect, field, hydrated, link, open, visit } from "../support/test";

const SIGN_IN = "Sign in with Acme ID";
const verified = (sub: string, email: string): Person => ({ sub, email, email_verified: true });

interface Fixtures {
  provider: IdentityProvider;
  /** In a new browser, from the page at `path`. */
  signIn: (person: Person, path?: string) => Promise<Page>;
}

const test = base.extend<Fixtures>({
  provider: async ({ shelf }, use) => {
    const provider = new IdentityProvider();
    await provider.serve(shelf);
    await use(provider);
    provider.close();
  },
  signIn: async ({ otherPage, provider, shelf }, use) => {
    await use(async (person, path = "/settings") => {
      const page = await otherPage();
      provider.person = person;
      await open(page, shelf.url + path);
      if (path.startsWith("/invites")) await link(page, "Sign in to join").click();
      await link(page, SIGN_IN).click();
      await page.waitForURL((url) => url.origin === shelf.url && url.pathname !== "/auth/login");
      await hydrated(page);
      return page;
    });
  },
});

const isSignedIn = async (page: Page, shelf: Shelf) => (await page.request.get(`${shelf.url}/api/flags`)).ok();
const passwordStatus = async (shelf: Shelf, account: object) => (await fetch(`${shelf.url}/api/auth/login`, { method: "POST", body: JSON.stringify(account) })).status;

async function inspect(page: Page, name: string): Promise<void> {
  expect((await new AxeBuilder({ page }).setLegacyMode().analyze()).violations).toEqual([]);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `sso-${name}.png`) });
}

test("a deep link and an invite survive the trip, and so does an account when its address or the key changes", async ({ page, provider, shelf, signIn }) => {
  await open(page, `${shelf.url}/auth/login`);
  await inspect(page, "login");
  const member = await signIn(verified("m", shelf.member.email.toUpperCase()), "/prompts?org=10xdevs&prompt=review-a-pull-request");
  await expect(member.getByRole("dialog")).toContainText("Review a pull request");
  expect(await passwordStatus(shelf, shelf.member)).toBe(200);

  const invited = await signIn(verified("n", "new@example.com"), `/invites/${(await shelf.invite()).token}`);
  await expect(cardTitles(invited).first()).toBeVisible();

  provider.rotateKey(shelf);
  const renamed = await signIn(verified("n", shelf.admin.email));
  await expect(renamed.getByRole("main")).toContainText("new@example.com");
});

test("only a verified address opens an account that is there, and it puts out whoever lay in wait", async ({ provider, shelf, signIn, watchdog }) => {
  watchdog.expectRefusal(403);
  for (const email_verified of [false, undefined]) {
    const impostor = await signIn({ sub: "x", email: shelf.admin.email, email_verified });
    await expect(impostor.getByText("has not verified that address")).toBeVisible();
    expect(await isSignedIn(impostor, shelf)).toBe(false);
  }
  await expect((await signIn({ sub: "y" })).getByText("gave no email address")).toBeVisible();

  const squatter = { sub: "s", email: "ola@example.com", email_verified: false };
  await signIn(squatter);
  const waiting = await signIn(squatter);
  expect(await isSignedIn(waiting, shelf)).toBe(true);
  expect(await isSignedIn(await signIn(verified("o", "ola@example.com")), shelf)).toBe(true);
  expect([await isSignedIn(waiting, shelf), await isSignedIn(await signIn(squatter), shelf)]).toEqual([false, false]);

  await provider.serve(shelf, { OIDC_TRUST_EMAIL: "true" });
  await expect((await signIn({ sub: "a", email: shelf.admin.email })).getByRole("main")).toContainText(shelf.admin.email);
  expect(await isSignedIn(await signIn({ sub: "b", email: shelf.member.email, email_verified: false }), shelf)).toBe(false);
});

test("an address that passes to someone else does not take its account along", async ({ shelf, signIn, watchdog }) => {
  watchdog.expectRefusal(403);
  shelf.addUser("kate@example.com");
  expect(await isSignedIn(await signIn(verified("kelvin", "\u212Aate@example.com")), shelf)).toBe(false);
  await signIn(verified("first", "kate@example.com"));
  const second = verified("second", "kate@example.com");
  await expect((await signIn(second)).getByText("belongs to someone else")).toBeVisible();
  shelf.run("untie", "kate@example.com");
  expect(await isSignedIn(await signIn(second), shelf)).toBe(true);
});

test("userinfo tells whether the ID token's address is verified, as with Okta", async ({ provider, shelf, signIn, watchdog }) => {
  watchdog.expectRefusal(403);
  const { email } = shelf.member;
  provider.forgery = { claims: { email } };
  const refusals: [Person | number, string][] = [
    [{ sub: "m", email, email_verified: false }, "has not verified"],
    [verified("m", "other@example.com"), "has not verified"],
    [500, "has not verified"],
    [verified("other", email), "could not be verified"],
  ];
  for (const [userinfo, words] of refusals) {
    provider.userinfo = userinfo;
    await expect((await signIn({ sub: "m" })).getByText(words), JSON.stringify(userinfo)).toBeVisible();
  }
  for (const reason of [/userinfo failed.*500/, /did not say that this account's address is verified/]) expect(shelf.log).toMatch(reason);
  provider.userinfo = verified("m", email);
  await expect((await signIn({ sub: "m" })).getByRole("main")).toContainText(email);
});

test("the first verified sign-in of the identity that made an account ends nothing of it", async ({ shelf, signIn }) => {
  const email = "ola@example.com";
  const earlier = await signIn({ sub: "o", email });
  shelf.run("member", "add", "10xdevs", email, "--force");
  const headers = { authorization: `Bearer ${shelf.run("token", "add", email, "--org", "10xdevs")}` };
  await signIn(verified("o", email));
  expect([await isSignedIn(earlier, shelf), (await fetch(`${shelf.url}/api/prompts`, { headers })).status]).toEqual([true, 200]);
  // Only an account that is still unconfirmed loses them to a link.
  await open(earlier, `${shelf.url}/auth/callback${new URL(shelf.run("sign-in-link", email)).search}`);
  await button(earlier, "Sign in").click();
  await expect(cardTitles(earlier).first()).toBeVisible();
  expect((await fetch(`${shelf.url}/api/prompts`, { headers })).status).toBe(200);
});

test("Entra's xms_edov decides, and after a new app registration all are untied at once", async ({ provider, shelf, signIn, watchdog }) => {
  watchdog.expectRefusal(403);
  const entra = async (sub: string, email: string, xms_edov?: boolean | string) => {
    provider.forgery = { claims: { email, xms_edov } };
    return isSignedIn(await signIn({ sub, email }), shelf);
  };
  const [admin, member] = [shelf.admin.email, shelf.member.email];
  expect([await entra("guest", admin, false), await entra("guest", admin, "0"), await entra("guest", admin)]).toEqual([false, false, false]);
  expect([await entra("a", admin, true), await entra("m", member, "1"), await entra("a2", admin, true)]).toEqual([true, true, false]);
  expect(() => shelf.run("untie")).toThrow();
  expect(shelf.run("untie", "--all")).toContain("untied: 2");
  await provider.serve(shelf, { OIDC_TRUST_EMAIL: "true" });
  expect([await entra("guest", admin, false), await entra("a2", admin, true), await entra("m2", member, true)]).toEqual([false, true, true]);
});

test("a token that is not ours, or not now, signs nobody in", async ({ provider, shelf, signIn, watchdog }) => {
  watchdog.expectRefusal(403);
  const person = verified("m", shelf.member.email);
  provider.forgery = {};
  expect(await isSignedIn(await signIn(person), shelf), "one that is only signed again").toBe(true);
  provider.forgery = { claims: { aud: ["shelf", "project", "other"], azp: "shelf" } };
  expect(await isSignedIn(await signIn(person), shelf), "one with more audiences, as Zitadel's").toBe(true);
  const others = [{ aud: ["shelf", "other"] }, { aud: ["shelf", "other"], azp: "other" }, { azp: "other" }, { aud: "other", azp: "shelf" }];
  const forgeries = [...others.map((claims) => ({ claims })), { claims: { iss: "https://id.example" } }, { claims: { aud: "other" } }, { claims: { nonce: "other" } }, { claims: { exp: 1_000_000 } }, { key: newKey() }];
  for (const forgery of forgeries) {
    provider.forgery = forgery;
    const page = await signIn(person);
    await expect(page.getByText("could not be verified"), JSON.stringify(forgery)).toBeVisible();
    expect(await isSignedIn(page, shelf)).toBe(false);
  }
});

test("a return counts once, and only in the browser that left", async ({ otherPage, provider, shelf }) => {
  provider.person = verified("m", shelf.member.email);
  const leave = async () => {
    const { request } = await otherPage();
    let url = `${shelf.url}/auth/oidc/start`;
    while (!url.startsWith(`${shelf.url}/auth/oidc/callback`)) url = new URL((await request.get(url, { maxRedirects: 0 })).headers().location, url).href;
    return { url, follow: async (target: string) => (await request.get(target, { maxRedirects: 0 })).status() };
  };
  const [own, other] = [await leave(), await leave()];
  expect([(await fetch(own.url)).status, await other.follow(own.url)]).toEqual([403, 403]);
  expect([await own.follow(own.url), await own.follow(own.url)]).toEqual([303, 403]);
});

test("a provider that declines or is down gives a clear message, and the server still starts", async ({ provider, shelf, signIn, watchdog }) => {
  [403, 503].forEach((status) => watchdog.expectRefusal(status));
  provider.declines = "Not assigned to this app";
  await expect((await signIn({ sub: "1" })).getByText("Acme ID did not sign you in")).toBeVisible();
  expect(shelf.log).toMatch(/access_denied.*Not assigned to this app/);
  provider.declines = undefined;
  await provider.serve(shelf, { OIDC_CLIENT_SECRET: "expired" });
  await expect((await signIn({ sub: "1" })).getByText("could not be verified")).toBeVisible();
  expect(shelf.log).toMatch(/invalid_client.*client authentication failed/);
  provider.close();
  await shelf.start();
  const page = await signIn({ sub: "1" });
  await expect(page.getByText("Acme ID cannot be reached")).toBeVisible();
  await inspect(page, "down");
});

test("a new account still needs a beta code and the privacy policy", async ({ provider, shelf, signIn, watchdog }) => {
  watchdog.expectRefusal(400);
  await provider.serve(shelf, { BETA_MODE: "true", PROMPTSHELF_PRIVACY_URL: "https://example.com/privacy" });
  const page = await signIn(verified("n", "new@example.com"));
  await field(page, "Beta code").fill(shelf.run("beta-code", "add", "Class", "1"));
  await page.getByRole("button", { name: "Create" }).click();
  await expect(page.getByRole("checkbox")).toHaveAttribute("aria-invalid", "true");
  expect(await isSignedIn(page, shelf)).toBe(false);
  await page.getByRole("checkbox").check();
  await page.getByRole("button", { name: "Create" }).click();
  await expect(page).toHaveURL(/\/settings$/);
  expect(await isSignedIn(await signIn(verified("n", "changed@example.com")), shelf)).toBe(true);
});

test("the owner opens an organization to a domain", async ({ otherPage, page, shelf, signIn }) => {
  const early = await signIn(verified("e", "early@acme.example"), "/prompts");
  await visit(page, shelf, shelf.addUser("owner@example.com", "--owner"), "/admin/organizations?domains=10xdevs");
  await field(page, "Domains").fill("@Acme.example, acme.pl");
  await inspect(page, "domains");
  await button(page, "Save").click();
  await expect(page.getByRole("cell", { name: "acme.example, acme.pl" })).toBeVisible();
  await inspect(page, "organizations");

  await expect((await signIn(verified("l", "late@acme.example"), "/prompts?prompt=review-a-pull-request")).getByRole("dialog")).toBeVisible();
  await open(early, early.url());
  await inspect(early, "join");
  await early.getByRole("button", { name: "Join" }).click();
  await expect(cardTitles(early).first()).toBeVisible();

  const byHand = await otherPage();
  await visit(byHand, shelf, shelf.addUser("ola@acme.pl"), "/settings");
  await expect(byHand.getByRole("button", { name: "Join" })).toBeVisible();
  await inspect(byHand, "settings");
});

test.describe("with OIDC_ONLY", () => {
  test.use({ demo: false });

  test("the first owner is set up, and there are no passwords and no mailed links", async ({ otherPage, page, provider, shelf, signIn }) => {
    await provider.serve(shelf, { OIDC_ONLY: "true", SMTP_URL: "smtp://127.0.0.1:1", MAIL_FROM: "shelf@example.com" });
    await signIn(verified("o", "owner@example.com"));
    await open(page, shelf.setupLink);
    await expect(field(page, "Password")).toHaveCount(0);
    await page.getByRole("textbox").first().fill("Acme");
    await field(page, "Email").fill("owner@example.com");
    await inspect(page, "setup");
    await page.locator("main .button.primary").click();
    await expect(cardTitles(page).first()).toBeVisible();

    const owner = await signIn(verified("o", "owner@example.com"));
    await expect(owner.getByRole("main")).toContainText("Acme");
    await expect(owner.getByText("password")).toHaveCount(0);
    const account = shelf.addUser("ala@example.com");
    for (const route of ["login", "signup", "magic-link"]) {
      expect((await fetch(`${shelf.url}/api/auth/${route}`, { method: "POST", body: JSON.stringify(account) })).status, route).toBe(403);
    }
    const rescued = await otherPage();
    await open(rescued, `${shelf.url}/auth/signup`);
    await expect(rescued.locator("main input")).toHaveCount(0);
    await open(rescued, `${shelf.url}/auth/callback${new URL(shelf.run("sign-in-link", account.email)).search}`);
    await button(rescued, "Sign in").click();
    await expect(rescued).toHaveURL(/request-access/);
  });
});

test("doctor tells a wrong issuer from a wrong secret", async ({ provider, shelf }) => {
  expect(await shelf.doctor()).toMatch(/ok +Single sign-on: .*\/auth\/oidc\/callback/);
  expect(await shelf.doctor({ OIDC_CLIENT_SECRET: "another" })).toMatch(/failed +Single sign-on: .*client authentication failed.*OIDC_CLIENT_SECRET/);
  expect(await shelf.doctor({ OIDC_ISSUER: `${provider.issuer}/` })).toMatch(/failed +Single sign-on: .*OIDC_ISSUER/);
});

test("a sign-in that the provider declines can be tried again, and still leads to the link", async ({ provider, shelf, signIn, watchdog }) => {
  watchdog.expectRefusal(403);
  provider.declines = "Cancelled";
  const page = await signIn(verified("m", shelf.member.email), "/prompts?prompt=record-a-decision");
  await inspect(page, "declined");
  provider.declines = undefined;
  await link(page, "Sign in again").click();
  await link(page, SIGN_IN).click();
  await expect(page.getByRole("dialog", { name: "Record a decision" })).toBeVisible();
});
