import { type BrowserContext, type BrowserContextOptions, type Page, test as base, expect } from "@playwright/test";
import { Mailbox } from "./mailbox";
import { type Account, Shelf } from "./shelf";

export { expect };

interface Fixtures {
  /** Whether the server starts with the demo organization. */
  demo: boolean;
  shelf: Shelf;
  mailbox: Mailbox;
  /** Fails the test on any console error or warning, in any of its browsers. */
  watchdog: Watchdog;
  /** A page in another browser, as a second person would have. */
  otherPage: (options?: BrowserContextOptions) => Promise<Page>;
}

class Watchdog {
  complaints: string[] = [];
  private expected: RegExp[] = [];

  /** Chromium logs every refused request, so a test that causes one says so. */
  expectRefusal(status: number | `ERR_${string}`): void {
    this.expected.push(new RegExp(`^Failed to load resource: .*${status}`));
  }

  /** The loader logs a chunk that it could not compile, besides the refusal. */
  expectChunkFailure(): void {
    this.expectRefusal(404);
    this.expected.push(/^TypeError: .*WebAssembly/);
  }

  expectClosedOrigin(): void {
    this.expectRefusal("ERR_FAILED");
    this.expected.push(/blocked by CORS policy/);
  }

  watch(context: BrowserContext): void {
    context.on("weberror", (error) => this.complaints.push(error.error().message));
    context.on("console", (message) => {
      const isComplaint = ["error", "warning"].includes(message.type());
      if (isComplaint && !this.expected.some((pattern) => pattern.test(message.text()))) this.complaints.push(message.text());
    });
  }
}

export const test = base.extend<Fixtures>({
  demo: [true, { option: true }],
  shelf: async ({ demo }, use) => {
    const shelf = new Shelf();
    if (demo) shelf.loadDemo();
    await shelf.start();
    await use(shelf);
    await shelf.remove();
    expect(shelf.log).not.toMatch(/ERROR|panicked/);
  },
  mailbox: async ({ shelf }, use) => {
    const mailbox = new Mailbox();
    await shelf.start(await mailbox.listen(shelf.folder));
    await use(mailbox);
    mailbox.close();
  },
  watchdog: [
    // Asking for the server makes it outlive the browser.
    async ({ shelf, context }, use) => {
      const watchdog = new Watchdog();
      watchdog.watch(context);
      await use(watchdog);
      expect(watchdog.complaints, `on ${shelf.url}`).toEqual([]);
    },
    { auto: true },
  ],
  otherPage: async ({ browser, watchdog }, use) => {
    const contexts: BrowserContext[] = [];
    await use(async (options) => {
      const context = await browser.newContext(options);
      contexts.push(context);
      watchdog.watch(context);
      return context.newPage();
    });
    for (const context of contexts) await context.close();
  },
});

export async function hydrated(page: Page): Promise<void> {
  await page.locator("html[data-hydrated]").waitFor({ state: "attached" });
}

export async function open(page: Page, url: string): Promise<void> {
  await page.goto(url);
  await hydrated(page);
}

export async function signInByApi(page: Page, shelf: Shelf, account: Account): Promise<void> {
  await expect(await page.request.post(`${shelf.url}/api/auth/login`, { data: account })).toBeOK();
}

/** Opens `path`, already signed in. */
export async function visit(page: Page, shelf: Shelf, account: Account, path: string): Promise<void> {
  await signInByApi(page, shelf, account);
  await open(page, shelf.url + path);
}

export async function signInByForm(page: Page, account: Account): Promise<void> {
  await page.getByLabel("Email").fill(account.email);
  await page.getByLabel("Password").fill(account.password);
  await page.getByRole("button", { name: "Sign in", exact: true }).click();
}

export const clipboard = (page: Page) => page.evaluate(() => navigator.clipboard.readText());
/** The newest. One that offers Undo stays above it. */
export const toast = (page: Page) => page.locator(".toast").last();
export const cardTitles = (page: Page) => page.locator(".card h2");
export const button = (scope: Pick<Page, "getByRole">, name: string) => scope.getByRole("button", { name, exact: true });
export const link = (scope: Pick<Page, "getByRole">, name: string) => scope.getByRole("link", { name, exact: true });
export const field = (scope: Pick<Page, "getByLabel">, label: string) => scope.getByLabel(label, { exact: true });

/** Gives a check that the page has not been loaded again since. */
export async function markDocument(page: Page): Promise<() => Promise<void>> {
  await page.evaluate(() => document.body.setAttribute("data-marked", ""));
  return () => expect(page.locator("body[data-marked]")).toBeAttached();
}

/** Holds the next call to `url` back. Gives what lets it go on. */
export async function delay(page: Page, url: string): Promise<() => void> {
  let release = (): void => undefined;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route(url, (route) => released.then(() => route.continue()), { times: 1 });
  return release;
}

/** With SCREENSHOTS set to a folder, it saves a picture there. */
export async function shoot(page: Page, name: string): Promise<void> {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
}
