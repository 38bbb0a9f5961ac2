import { expect, open, test } from "../support/test";

test("the wasm is served precompressed, cached for good, and within 450 KB", async ({ page, shelf }) => {
  const [wasm] = await Promise.all([page.waitForResponse("**/*.wasm"), page.goto(`${shelf.url}/auth/login`)]);
  expect(wasm.headers()).toMatchObject({ "content-encoding": "br", "cache-control": "public, max-age=31536000, immutable" });
  const bytes = Number(wasm.headers()["content-length"]);
  console.log(`wasm after Brotli: ${bytes} bytes`);
  expect(bytes).toBeLessThanOrEqual(450_000);
});

test("the wasm does not compete with the styles for a slow line", async ({ page, shelf }) => {
  const events: string[] = [];
  page.on("request", (request) => request.url().includes("/pkg/") && events.push("bundle"));
  await page.route("**/style.css", async (route) => {
    const response = await route.fetch();
    events.push("styles");
    await route.fulfill({ response });
  });
  await open(page, `${shelf.url}/auth/login`);
  expect(events).toEqual(["styles", "bundle", "bundle"]);
});
