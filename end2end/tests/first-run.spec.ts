import { button, cardTitles, expect, field, link, open, signInByForm, test } from "../support/test";

test.use({ demo: false });

test("the setup link makes the owner once, who then makes organizations and signs out", async ({ page, shelf, watchdog }) => {
  watchdog.expectRefusal(403);
  await open(page, shelf.url);
  await expect(page.getByText("This server is not set up yet")).toBeVisible();
  await open(page, `${shelf.url}/setup`);
  await expect(page.getByText("This setup link is wrong")).toBeVisible();

  const owner = { email: "owner@example.com", password: "a long password" };
  await open(page, shelf.setupLink);
  await field(page, "Organization name").fill("Żółw & Co");
  await field(page, "Email").fill(owner.email);
  await field(page, "Password").fill(owner.password);
  await button(page, "Create the library").click();
  await expect(cardTitles(page)).toHaveCount(11);

  await button(page, "Account").click();
  await link(page, "Manage instance").click();
  await link(page, "New organization").click();
  await field(page, "Name").fill("Second");
  await button(page, "Create").click();
  await link(page, "Rename: Second").click();
  await field(page, "Name").fill("Renamed");
  await button(page, "Save").click();
  await expect(page.getByRole("row", { name: /Renamed second/ })).toBeVisible();

  await button(page, "Account").click();
  await button(page, "Sign out").click();
  await expect(page).toHaveURL(/\/auth\/login$/);
  await expect(page.getByText("not set up yet")).toBeHidden();
  await signInByForm(page, { ...owner, email: "OWNER@example.com" });
  await expect(cardTitles(page)).toHaveCount(11);
  await open(page, shelf.setupLink);
  await expect(page.getByText("was already used")).toBeVisible();
});
