import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "tape";
import { chromiumPath, launchChromium, PATIENCE_MS } from "../../../fixtures/browser.js";
import { buildChatPage } from "../../../fixtures/chat-page/build.js";
import { chatroom, dnaOf, getAuthorMessages } from "../../../fixtures/chatroom/chatroom.js";
import { startNetwork } from "../../../fixtures/command.js";
import { get, opens } from "../../../fixtures/http.js";
import { webAppOf, zipOf } from "../../../fixtures/web-app.js";
import { dhtSync, runScenario } from "../../index.js";

test("the chat page in a browser", { skip: !chromiumPath }, async (t) => {
  const browser = await launchChromium();
  t.teardown(() => browser.close());
  const context = await browser.newContext({ viewport: { width: 1400, height: 900 } });
  context.setDefaultTimeout(PATIENCE_MS);
  const hasty = buildChatPage("hasty");
  const say = async (ui, text) => {
    await ui.getByLabel("Message").fill(text);
    await ui.getByRole("button", { name: "Send" }).click();
  };

  t.test("on the network's page, from a .webhapp", async (t) => {
    const folder = mkdtempSync(join(tmpdir(), "fermata-run-"));
    t.teardown(() => rmSync(folder, { recursive: true }));
    const files = Object.fromEntries(readdirSync(hasty).map((name) => [name, readFileSync(join(hasty, name))]));
    const bundle = join(folder, "chat.webhapp");
    writeFileSync(bundle, webAppOf(zipOf(files)));
    const { url, pageUrl, players, child } = await startNetwork(t, [bundle, "--watch"]);
    const page = await context.newPage();
    page.on("pageerror", (error) => t.fail(error.message));
    await page.goto(url);
    t.equal(page.url(), pageUrl);
    const [alice, bob] = ["alice", "bob"].map((name) => page.frameLocator(`iframe[name=${name}]`));
    const bobsCard = page.getByRole("region", { name: "bob" });
    const press = (name) => bobsCard.getByRole("button", { name, exact: true }).click();
    await Promise.all([alice, bob].map((ui) => ui.getByText("Connected").waitFor()));

    await press("Hold data");
    await bobsCard.getByText("Holding data").waitFor();
    await say(alice, "Lunch at <b>noon</b>?");
    await bob.getByText("A message was lost").waitFor();
    await bobsCard.getByText("3 records held").waitFor();
    await page.getByRole("button", { name: /bob's get missed .* that alice had already committed/ }).click();
    t.match(await page.getByRole("note").innerText(), /held/, "two clicks stage the race, and the trace explains it");
    await press("Release");

    await press("Partition");
    await bobsCard.getByText("Cut off").waitFor();
    await page.getByLabel("Latency").selectOption("500 ms");
    await page.locator(".choice.on").waitFor();
    await page.getByRole("button", { name: "Heal" }).click();
    await page.locator(".choice.on, .control.on").first().waitFor({ state: "detached" });

    await press("Stop");
    await bobsCard.getByText("Stopped").waitFor();
    await press("Start");
    t.equal(await bob.getByRole("listitem").textContent(), "Lunch at <b>noon</b>?", "a restart loads the UI again");

    const stored = [];
    for (const name of ["alice", "bob", "alice"]) {
      const keep = (name) => {
        const found = [localStorage.name, document.cookie];
        [localStorage.name, document.cookie] = [name, `name=${name}`];
        return found;
      };
      stored.push(await page.frame(name).evaluate(keep, name));
    }
    t.deepEqual(
      stored,
      [
        [undefined, ""],
        [undefined, ""],
        ["alice", "name=alice"],
      ],
      "storage and cookies are apart",
    );

    const origin = new URL(players[0].uiUrl).origin;
    const ports = [new URL(url).port, players[1].adminPort, players[1].appPort, players[0].adminPort];
    t.deepEqual(
      await Promise.all(ports.map((port) => opens(`ws://127.0.0.1:${port}`, { origin }))),
      [false, false, false, true],
      "a player's UI cannot act as another",
    );
    t.equal((await get(url, "/network/feed", { origin: "http://localhost:5173" })).status, 403);

    writeFileSync(bundle, webAppOf(zipOf({ "index.html": "<h1>Second build</h1>" })));
    await Promise.all([alice, bob].map((ui) => ui.getByText("Second build").waitFor()));

    child.kill("SIGINT");
    t.equal((await child).exitCode, 0, "open pages do not keep the command from ending");
    await page.getByText("The network has ended").waitFor();
    await page.close();
  });

  t.test("in a scenario whose records are late", async (t) => {
    const play = async (scenario) => {
      const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
      const pages = [await context.newPage(), await context.newPage()];
      await alice.openUi(pages[0], hasty);
      await bob.openUi(pages[1], hasty);
      await Promise.all(pages.map((page) => page.getByText("Connected").waitFor()));
      await say(pages[0], "hello");
      await dhtSync([alice, bob], dnaOf(alice));
      t.equal((await getAuthorMessages(bob, alice.agentPubKey)).length, 1, "dhtSync covers the click's call");
      t.equal(await pages[1].getByRole("status").textContent(), "A message was lost", "with no hold named");
      await Promise.all(pages.map((page) => page.close()));
    };
    await runScenario(play, true, { backend: "processes", lateRecords: true });
  });
});
