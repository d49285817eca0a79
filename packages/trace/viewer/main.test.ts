import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import test from "tape";
import { chromiumPath, launchChromium, PATIENCE_MS } from "../../../fixtures/browser.js";
import { chatroom, writeNote } from "../../../fixtures/chatroom/chatroom.js";
import { signalBeforeRecord } from "../../../fixtures/chatroom/race.js";
import { runScenario } from "../../index.js";
import { eventsText, mermaidOf, readTrace, summaryText, writeTrace } from "../index.js";

const inBrowser = { skip: !chromiumPath };
let folder, racePath, browser;

test("the race leaves a trace", async (t) => {
  folder = mkdtempSync(join(tmpdir(), "fermata-viewer-"));
  racePath = join(folder, "race.html");
  const launching = launchChromium();
  const racing = runScenario(signalBeforeRecord, true, { backend: "simulation", seed: 7, trace: racePath });
  const error = await racing.catch((thrown) => thrown);
  t.ok(error.message.endsWith(racePath));
  browser = await launching;
});
test.onFinish(async () => {
  await browser?.close();
  if (folder) rmSync(folder, { recursive: true });
});

async function open(t, path, options) {
  const page = await browser.newPage({ offline: true, ...options });
  page.setDefaultTimeout(PATIENCE_MS);
  t.teardown(() => page.close());
  page.on("pageerror", (error) => t.fail(error.message));
  page.on("console", (message) => t.fail(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || t.fail(`it asked for ${request.url()}`));
  await page.goto(pathToFileURL(path).href);
  // The first frame sizes the list, and so decides which rows exist.
  await page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");
  return page;
}

const selected = (page) => page.locator('.row[aria-selected="true"] .text').textContent();
const rowTexts = (page) => page.locator(".row .text").allTextContents();

test("from the failure, the miss is found and followed to the held op", inBrowser, async (t) => {
  const page = await open(t, racePath);
  t.equal(await selected(page), "bob cannot read the message that he was told of");
  t.match(await page.locator(".source .here").textContent(), /assert\.ok\(message/);
  await page.locator(".link", { hasText: "get misses" }).click();
  t.match(
    await page.getByRole("note").textContent(),
    /bob's get missed the Message record that alice had already committed/,
  );
  await page.locator(".in-flight", { hasText: "StoreRecord" }).click();
  t.match(
    await selected(page),
    /^held on its way to bob: publish of alice's Message #\d+.*, by hold\(\{ to: bob, kind: "data" \}\)$/,
  );
  t.deepEqual(await page.locator("tr", { hasText: "StoreRecord" }).first().locator("td").allTextContents(), [
    "integrated",
    "held",
  ]);
  t.equal(await page.locator(".band.hold").count(), 1);
  await page.goBack();
  await page.locator('.row[aria-selected="true"]', { hasNotText: "held on its way" }).waitFor();
  t.match(await selected(page), /^get misses/);
});

test("the keyboard does the same, and moves through time", inBrowser, async (t) => {
  const page = await open(t, racePath, { colorScheme: "dark" });
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press("p", "ArrowLeft");
  t.match(await selected(page), /^held on its way to bob/);
  await press("ArrowLeft", "ArrowLeft");
  t.match(await selected(page), /^commits Message/);
  t.match(await page.locator(".tree").textContent(), /Lunch at noon\?/);
  await press("s");
  t.match(await page.locator(".chain").first().textContent(), /Message/);
  await press("ArrowUp");
  t.doesNotMatch(
    await page.locator(".chain").first().textContent(),
    /Message/,
    "a step earlier it is not on the chain",
  );

  const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
  t.equal(await background(), "rgb(20, 22, 27)");
  await press("t");
  t.equal(await background(), "rgb(255, 255, 255)");
});

test("events are filtered by text, hash, player and kind, and exported", inBrowser, async (t) => {
  const page = await open(t, racePath);
  const { records } = (await readTrace(racePath)).runs[0];
  await page.getByRole("searchbox").fill("LUNCH at");
  t.match((await rowTexts(page)).join("\n"), /send_message[^]*commits Message/);
  await page.getByRole("searchbox").fill(records.find(({ name }) => name === "Message").hash);
  await page.getByLabel("Player", { exact: true }).selectOption("bob");
  await page.getByRole("button", { name: "gets" }).click({ modifiers: ["Alt"] });
  t.deepEqual(
    (await rowTexts(page)).map((text) => text.slice(0, 10)),
    ["get misses", "bob cannot"],
  );
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Mermaid").click()]);
  t.match(readFileSync(await download.path(), "utf8"), /^sequenceDiagram\n {2}participant p0 as alice[^]*get misses/);
});

test("two orders stand side by side, marked where they part", inBrowser, async (t) => {
  const trace = await readTrace(racePath);
  const [failing] = trace.runs;
  const parting = failing.events.findIndex(({ kind }) => kind === "fault");
  const events = [...failing.events.slice(0, parting), { kind: "wait", atUs: 9000, text: "all is well" }];
  const records = failing.records.map((record) => ({ ...record, commit: Math.min(record.commit, parting) }));
  const runs = [{ ...failing, label: "calm order", events, records }, failing];
  await writeTrace(join(folder, "two.html"), { ...trace, explanation: "the signal came first", runs });
  const page = await open(t, join(folder, "two.html"), { viewport: { width: 1600, height: 1000 } });
  await page.waitForSelector("#run-0 .departure");
  t.deepEqual(await page.locator(".departure .text").allTextContents(), [
    "all is well",
    'hold({ to: bob, kind: "data" })',
  ]);
  t.match(await page.locator(".banner").textContent(), /the signal came first/);
});

test("of 100,000 events, only those in sight are drawn", inBrowser, async (t) => {
  const trace = await readTrace(racePath);
  const { events } = trace.runs[0];
  while (events.length < 100_000) events.push({ kind: "log", atUs: 9000, lane: 0, text: `line ${events.length}` });
  await writeTrace(join(folder, "large.html"), trace);
  const page = await open(t, join(folder, "large.html"));
  await selected(page);
  await page.keyboard.press("End");
  t.equal(await selected(page), "line 99999");
  t.ok((await page.locator(".row").count()) < 100);
});

test("markup and terminal escapes show as text", async (t) => {
  const text = '</script><!--<img src=x onerror="alert(1)">\x1b[2J\u202e';
  const shown = '</script><!--<img src=x onerror="alert(1)">\\x1b[2J\\u202e';
  const path = join(folder, "text.html");
  const body = async (scenario) => {
    const player = await scenario.addPlayerWithApp({ ...chatroom, label: text });
    await writeNote(player, text);
    scenario.backend.log.record(text, { type: "log", zome: "chatroom", level: "error", message: text });
    throw new Error(text);
  };
  const error = await runScenario(body, true, { backend: "simulation", seed: 1, trace: { path, title: text } }).catch(
    (e) => e,
  );
  const trace = await readTrace(path);
  const [run] = trace.runs;
  const all = [...run.events.keys()];
  for (const output of [summaryText(trace), eventsText(run, all), error.message.split("What led to it")[1]]) {
    t.ok(output.includes(shown) && !output.includes("\x1b") && !output.includes("\u202e"));
  }
  t.doesNotMatch(mermaidOf(run, all).replaceAll("->>", ""), /[<>"]/);

  t.test("and in the page", inBrowser, async (t) => {
    const page = await open(t, path);
    t.equal(await selected(page), shown);
    t.equal(await page.title(), `${shown} · Fermata`);
    t.equal(await page.locator(".lane-names").textContent(), shown);
    t.ok((await rowTexts(page)).includes(`chatroom logs: ${shown}`));
    await page.locator(".row", { hasText: "calls chatroom/write_note" }).click();
    t.equal(await page.locator(".tree").textContent(), `"${shown}"`);
    t.equal(await page.locator("img").count(), 0);
  });
});

test("a page that was cut short says so", inBrowser, async (t) => {
  writeFileSync(join(folder, "cut.html"), readFileSync(racePath, "utf8").slice(0, -500));
  const page = await open(t, join(folder, "cut.html"));
  t.match(await page.getByRole("alert").textContent(), /This page is cut short or damaged/);
});
