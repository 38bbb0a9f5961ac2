import { expect, test } from "../support/test";

test("the wasm is served precompressed, cached for good, and within 450 KB", async ({ page, shelf }) => {
  const [wasm] = await Promise.all([page.waitForResponse("**/*.wasm"), page.goto(`${shelf.url}/auth/login`)]);
  expect(wasm.headers()).toMatchObject({ "content-encoding": "br", "cache-control": "public, max-age=31536000, immutable" });
  const bytes = Number(wasm.headers()["content-length"]);
  console.log(`wasm after Brotli: ${bytes} bytes`);
  expect(bytes).toBeLessThanOrEqual(450_000);
});
