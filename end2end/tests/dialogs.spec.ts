import { button, delay, expect, field, link, open, test, visit } from "../support/test";

/** Each dialog that makes something: its page, a field, its button and its server function. */
const MAKERS = [
  ["/prompts/admin/collections?dialog=new", "Name", "Create", "admin/collections/create"],
  ["/prompts/admin/invites?new=invite", "Only for these domains (optional)", "Create", "admin/invites/create"],
  ["/prompts/admin/history?of=find-the-root-cause&dialog=label&version=1", "Label", "Set label", "admin/history/label"],
  ["/prompts/mine?new=collection", "Name", "Save", "personal/save"],
  ["/rules?rules=go&dialog=save", "Name", "Save", "rules/save"],
  ["/settings/tokens?new=token", "Name", "Create", "settings/tokens/create"],
  ["/admin/organizations?new=organization", "Name", "Create", "owner/organizations/save"],
  ["/admin/invite-codes?new=code", "Description", "Create", "owner/codes/create"],
] as const;

for (const [path, label, submit, endpoint] of MAKERS) {
  test(`${path} keeps its text through Esc and a click beside it, and is sent once however slow the answer`, async ({ page, shelf }) => {
    const owner = shelf.addUser("owner@example.com", "--owner");
    shelf.run("member", "add", "10xdevs", owner.email, "--role", "admin");
    await visit(page, shelf, owner, path);
    const dialog = page.getByRole("dialog");
    await field(dialog, label).fill("zebra.example");
    for (const close of [() => page.keyboard.press("Escape"), () => page.mouse.click(5, 5)]) {
      await close();
      await expect(dialog).toHaveCount(0);
      await page.goBack();
      await expect(field(dialog, label)).toHaveValue("zebra.example");
    }

    const sent: string[] = [];
    page.on("request", (request) => void (request.postData()?.includes("zebra.example") && sent.push(request.url())));
    const release = await delay(page, `**/fn/${endpoint}`);
    await button(dialog, submit).dblclick();
    await button(dialog, submit).click();
    await page.keyboard.press("Control+Enter");
    release();
    await expect(dialog).toHaveCount(0);
    await expect(page.locator("body")).toContainText("zebra.example");
    expect(sent).toHaveLength(1);
  });
}

test("Cancel drops what was typed", async ({ page, shelf }) => {
  await visit(page, shelf, shelf.member, "/prompts/mine?new=collection");
  await field(page, "Name").fill("Mine");
  await page.keyboard.press("Escape");
  await link(page, "New collection").first().click();
  await expect(field(page, "Name")).toHaveValue("Mine");
  await link(page, "Cancel").click();
  await link(page, "New collection").first().click();
  await expect(field(page, "Name")).toHaveValue("");
});

test("an owner who saves a dialog unchanged leaves what another owner changed meanwhile", async ({ page, shelf, otherPage }) => {
  const other = await otherPage();
  await visit(page, shelf, shelf.addUser("first@example.com", "--owner"), "/settings");
  await visit(other, shelf, shelf.addUser("second@example.com", "--owner"), "/settings");
  for (const [dialog, label, text] of [["domains", "Domains", "zebra.example"], ["rename", "Name", "Zebras"]]) {
    for (const tab of [page, other]) await open(tab, `${shelf.url}/admin/organizations?${dialog}=10xdevs`);
    await field(other.getByRole("dialog"), label).fill(text);
    for (const tab of [other, page]) {
      await button(tab, "Save").click();
      await expect(tab.getByRole("dialog")).toHaveCount(0);
      await expect(tab.getByRole("table")).toContainText(text);
    }
  }
});
