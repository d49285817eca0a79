import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import test from "tape";
import { chromiumPath, launchChromium, PATIENCE_MS } from "../../../fixtures/browser.js";
import { chatroomPath } from "../../../fixtures/chatroom/chatroom.js";
import { startNetwork, until } from "../../../fixtures/command.js";

const LATENCY_MS = 400;
const fixture = (name) => fileURLToPath(new URL(`../../../fixtures/chat-page/${name}`, import.meta.url));

test(
  "a chat page on @holochain/client shows the other agent's message, after the latency",
  { skip: !chromiumPath },
  async (t) => {
    const [network, browser, pagePort] = await Promise.all([
      startNetwork(t, [chatroomPath]),
      startBrowser(t),
      servePage(t),
    ]);
    const rpc = async (method, params) => {
      const response = await fetch(network.url, {
        method: "POST",
        body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
      });
      return (await response.json()).result;
    };
    const call = (instance_id, fn, args) => rpc("call", { instance_id, zome: "chatroom", function: fn, args });
    const { Ok: room } = await call("alice", "create_room", "lobby");
    await until(
      () => call("bob", "get_room", room),
      ({ Ok }) => Ok,
    );
    await call("bob", "join_room", room);

    const [alice, bob] = await Promise.all(
      network.players.map(async ({ adminPort, appPort, token }) => {
        const page = await browser.newPage();
        page.setDefaultTimeout(PATIENCE_MS);
        page.on("pageerror", (error) => t.fail(error.message));
        await page.goto(
          `http://localhost:${pagePort}/?${new URLSearchParams({ admin: adminPort, app: appPort, token })}`,
        );
        await page.waitForSelector("fieldset:enabled");
        return page;
      }),
    );
    t.equal((await rpc("latency", { ms: LATENCY_MS })).latencyMs, LATENCY_MS);

    await alice.getByLabel("Message").fill("Lunch at <b>noon</b>?");
    const sentAt = Date.now();
    await alice.keyboard.press("Enter");
    t.equal(await bob.locator("li").textContent(), "Lunch at <b>noon</b>?");
    t.ok(Date.now() - sentAt >= LATENCY_MS, "it did not come sooner than the latency allows");

    const fromPage = await bob.evaluate(async (url) => {
      const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "status" });
      return (await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body })).json();
    }, network.url);
    t.equal(fromPage.result.latencyMs, LATENCY_MS, "a plain page on loopback can use JSON-RPC");
    await Promise.all([alice.close(), bob.close()]);
  },
);

async function startBrowser(t) {
  const browser = await launchChromium();
  t.teardown(() => browser.close());
  return browser;
}

async function servePage(t) {
  const options = { bundle: true, format: "esm", write: false, external: ["buffer", "crypto"] };
  const { outputFiles } = await build({ entryPoints: [fixture("chat.ts")], ...options });
  const server = createServer(({ url }, response) => {
    const isScript = url === "/chat.js";
    response.setHeader("content-type", isScript ? "text/javascript" : "text/html");
    response.end(isScript ? outputFiles[0].contents : readFileSync(fixture("index.html")));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.teardown(() => server.close().closeAllConnections());
  return server.address().port;
}
