import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import test from "tape";
import { blogReport, multiplied, UNRULY } from "../../../fixtures/audit-reports.js";
import { chromiumPath, launchChromium, PATIENCE_MS } from "../../../fixtures/browser.js";
import { newFolder } from "../../../fixtures/coverage.js";
import { auditPage } from "./page.js";

const inBrowser = { skip: !chromiumPath };
let browser;
test.onFinish(() => browser?.close());

async function open(t, report, { hash = "", ...options } = {}) {
  writeFileSync(report.page, await auditPage(report));
  browser ??= await launchChromium();
  const page = await browser.newPage({ offline: true, ...options });
  page.setDefaultTimeout(PATIENCE_MS);
  t.teardown(() => page.close());
  page.on("pageerror", (error) => t.fail(error.message));
  page.on("console", (message) => t.fail(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || t.fail(`it asked for ${request.url()}`));
  await page.goto(pathToFileURL(report.page).href + hash);
  return page;
}

test("no text of the app becomes markup", async (t) => {
  const html = await auditPage(blogReport(newFolder(t), UNRULY));
  t.doesNotMatch(html, /<img|\x1b|\u202e|"<\/pre>/);
  t.match(html, /Only the author can edit a post&#34;&#62;&#60;img src=x&#62;\\x1b/);
});

test("a page without findings does not pass silence off as safety", async (t) => {
  const html = await auditPage({ ...blogReport(newFolder(t)), findings: [] });
  t.match(html, /found nothing.*says nothing about.*what it never reached[^]*pin_post.*Admins only/);
});

test("without its script, the page shows findings, tests, traces and permissions", inBrowser, async (t) => {
  const page = await open(t, blogReport(newFolder(t)), { javaScriptEnabled: false });
  const defect = page.locator("#defects .finding");
  t.match(await defect.innerText(), /fails while[^]*Leave out[^]*Only the link[^]*assert\.ok\(1 < 2, "<\/pre>"\)/);
  t.equal(await defect.getByText("Open the trace").getAttribute("href"), "traces/race.html");
  t.deepEqual(await page.locator(".permissions tbody tr").nth(1).locator("th, td").allTextContents(), [
    "Anyone else",
    "allowed",
    "refused Only the author can edit a post",
    "allowed",
  ]);
  t.equal(await page.locator(".verdict.open").count(), 1, "only the delete of another's post stands out");
});

test("a long page opens at a linked finding, is filtered, and follows the theme", inBrowser, async (t) => {
  const id = "race:posts/get_all_posts:3";
  const page = await open(t, multiplied(blogReport(newFolder(t)), 20), { hash: `#${id}`, colorScheme: "dark" });
  const shown = () => page.locator(".finding:visible .title").allTextContents();
  t.deepEqual(await page.locator(".finding[open]").evaluateAll((open) => open.map(({ id }) => id)), [id]);

  await page.getByRole("button", { name: "forgery" }).click();
  await page.getByRole("searchbox").fill("POST (17)");
  t.deepEqual(await shown(), ["Anyone can delete another's Post. (17)"]);
  await page.getByRole("searchbox").fill("get_all_posts");
  t.deepEqual([await shown(), await page.getByText("No finding matches").isVisible()], [[], true]);

  const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
  t.notEqual(await background(), "rgb(255, 255, 255)");
  await page.getByRole("button", { name: "Light or dark" }).click();
  t.equal(await background(), "rgb(255, 255, 255)");
});
