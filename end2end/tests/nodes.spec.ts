import { once } from "node:events";
import { connect } from "node:net";
import { Cluster } from "../support/cluster";
import { Mailbox } from "../support/mailbox";
import { button, cardTitles, expect, field, open, test as base } from "../support/test";

const test = base.extend<{ cluster: Cluster; inbox: Mailbox }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  inbox: ({}, use) => use(new Mailbox()),
  cluster: async ({ shelf, inbox }, use) => {
    const cluster = new Cluster();
    await cluster.start(await inbox.listen(shelf.folder));
    cluster.nodes[0].loadDemo();
    await use(cluster);
    await cluster.remove();
    inbox.close();
  },
});
test.use({ demo: false });

const HUNG_UP = 0;

/** Creates prompts from several writers until `stop`, and gives every answer's status by the prompt's slug. */
function writeLoad(cluster: Cluster) {
  const statuses = new Map<string, number>();
  const headers = { authorization: `Bearer ${cluster.nodes[0].token}` };
  let isRunning = true;
  const writers = [0, 1, 2, 3].map(async (writer) => {
    for (let n = 0; isRunning && n < 5000; n++) {
      const body = JSON.stringify({ title: `w${writer}n${n}x`, markdown_body: "loaded", collection_id: "coding" });
      const answer = fetch(`${cluster.url}/api/prompts/admin/prompts`, { method: "POST", headers, body });
      statuses.set(`w${writer}n${n}x`, await answer.then(({ status }) => status, () => HUNG_UP));
    }
  });
  const count = (status: number) => [...statuses.values()].filter((answer) => answer === status).length;
  return {
    count,
    moreAreSaved: () => expect.poll(() => count(201), { timeout: 30_000 }).toBeGreaterThan(count(201) + 20),
    async stopAndCheck(refusals: number[]) {
      isRunning = false;
      await Promise.all(writers);
      expect([...statuses.values()].filter((status) => status !== 201 && !refusals.includes(status))).toEqual([]);
      const found = new Set<string>();
      for (let offset = 0; offset < statuses.size; offset += 1000) {
        const page = await cluster.nodes[0].api<{ slug: string }[]>("GET", `/prompts?search=loaded&fields=summary&limit=1000&offset=${offset}`);
        for (const { slug } of page) found.add(slug);
      }
      expect([...statuses].filter(([slug, status]) => status === 201 && !found.has(slug))).toEqual([]);
    },
  };
}

test("two nodes act as one, and one of them can be killed under load", async ({ page, cluster, inbox }) => {
  const [first, second] = cluster.nodes;
  const onBoth = (path: string, init: RequestInit = {}) => Promise.all(cluster.nodes.map(async (node) => (await fetch(node.url + path, init)).status));
  await open(page, (await first.invite()).inviteUrl);
  await page.getByRole("link", { name: "Continue with your email" }).click();
  await field(page, "Email").fill("new@example.com");
  await button(page, "Email me a link").click();
  await open(page, (await inbox.next("new@example.com")).link);
  await button(page, "Create account").click();
  await expect(cardTitles(page)).toHaveCount(11);
  expect(await onBoth("/api/auth/magic-link", { method: "POST", body: '{"email": "new@example.com"}' })).toEqual([429, 429]);

  const { data } = (await (await page.request.post(`${cluster.url}/api/tokens`, { data: { name: "Editor" } })).json()) as { data: { id: string; token: string } };
  const headers = { authorization: `Bearer ${data.token}`, accept: "application/json, text/event-stream", "content-type": "application/json" };
  const overMcp = { method: "POST", headers, body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "prompts/get", params: { name: "record-a-decision" } }) };
  expect([await onBoth("/api/prompts/record-a-decision", { headers }), await onBoth("/mcp", overMcp)].flat()).toEqual([200, 200, 200, 200]);
  await first.api("PATCH", "/prompts/record-a-decision/publish");
  expect(await onBoth("/api/prompts/record-a-decision", { headers })).toEqual([404, 404]);

  await open(page, first.run("sign-in-link", first.addUser("owner@example.com", "--owner").email));
  const asMember = await page.context().cookies();
  await button(page, "Sign in").click();
  await expect(page).toHaveURL(/request-access/);
  await expect(await page.request.post(`${cluster.url}/fn/owner/flags/save`, { form: { flag: "mcp", mode: "off" } })).toBeOK();
  expect(await onBoth("/mcp", overMcp)).toEqual([404, 404]);
  await page.context().addCookies(asMember);
  await page.request.delete(`${cluster.url}/api/tokens/${data.id}`);
  expect(await onBoth("/api/prompts", { headers })).toEqual([401, 401]);

  const load = writeLoad(cluster);
  await load.moreAreSaved();
  await second.stop();
  await load.moreAreSaved();
  // For a request that died with the node, HAProxy answers, or on a reused connection hangs up.
  await load.stopAndCheck([502, 503, HUNG_UP]);
  await open(page, `${cluster.url}/prompts`);
  await expect(cardTitles(page)).toHaveCount(10);
});

test("a PostgreSQL that crashes under load gives 503s, loses nothing and needs no restart of a node", async ({ cluster }) => {
  const load = writeLoad(cluster);
  await load.moreAreSaved();
  cluster.postgres("crash_postgres");
  await expect.poll(() => load.count(503), { timeout: 40_000 }).toBeGreaterThan(4);
  expect([(await fetch(`${cluster.url}/healthz`)).status, (await fetch(`${cluster.url}/readyz`)).status]).toEqual([200, 503]);
  cluster.postgres("resume_postgres");
  await load.moreAreSaved();
  await load.stopAndCheck([503]);
});

test("clients that never finish their requests are let go, and hold nobody up", async ({ shelf }) => {
  const starts = ["", "GET / HTTP/1.1\r\nHost:", "POST /api/auth/login HTTP/1.1\r\nHost: x\r\nContent-Length: 99\r\n\r\n{"];
  const closings = starts.map((start) => {
    const socket = connect(Number(new URL(shelf.url).port), "127.0.0.1").resume();
    socket.write(start);
    return once(socket, "close");
  });
  expect((await fetch(`${shelf.url}/readyz`)).status).toBe(200);
  expect(await Promise.all(closings)).toHaveLength(3);
});
