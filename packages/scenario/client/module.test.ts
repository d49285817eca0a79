import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import * as client from "holochain-client-0.21";
import test from "tape";
import { builtPackage } from "../../../fixtures/node.js";
import { create, emitSignal, get, probeApp, run } from "../../../fixtures/probe/probe.js";
import { dhtSync, runScenario } from "../../index.js";
import { loadClient } from "./module.js";

for (const backend of ["processes", "simulation"]) {
  test(`${backend}: client 0.21 drives an app for Holochain 0.7`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, bob] = await scenario.addPlayersWithSameApp(probeApp({ line: "0.7" }), 2);
        t.ok(alice.appWs instanceof client.AppWebsocket);
        const hash = await run(alice, create("hello"));
        await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
        await bob.conductor.crash();
        await bob.conductor.startUp();
        t.ok(await run(bob, get(hash)));
        await run(bob, emitSignal("ping"));
        t.equal((await bob.signals.next()).payload, "ping");
      },
      true,
      { backend, client },
    ));
}

test("something other than a client module is refused", async (t) => {
  const outcome = runScenario((scenario) => scenario.addConductor(), true, { client: client.AppWebsocket });
  t.match(await outcome.catch(String), /must be a whole module/);
});

test("a client that lacks something private that Fermata uses is refused, naming it", async (t) => {
  const failureWith = (changes) =>
    loadClient({ ...client, WsClient: class extends client.WsClient {}, ...changes }).catch(String);
  t.match(
    await failureWith({ AppWebsocket: class {} }),
    /client that has the function AppWebsocket.requester, and this/,
  );
  class AppWebsocket {
    static requester() {}
  }
  t.match(await failureWith({ AppWebsocket }), /builds AppWebsocket's methods with AppWebsocket.requester/);
});

test("a client that cannot be loaded gets advice that fits the cause", async (t) => {
  const project = mkdtempSync(join(tmpdir(), "client-advice-"));
  t.teardown(() => rmSync(project, { recursive: true }));
  cpSync(builtPackage(), join(project, "node_modules/fermata"), { recursive: true });
  symlinkSync(dirname(fileURLToPath(import.meta.resolve("ws"))), join(project, "node_modules/ws"), "junction");
  const script = `import { Scenario } from "fermata";
    await new Scenario({ backend: "simulation" }).addConductor().catch(({ message }) => console.log(message));`;
  const advice = async () =>
    (await execa(process.execPath, ["--input-type=module", "-e", script], { cwd: project })).stdout;
  t.match(await advice(), /^Cannot load @holochain\/client. Install version 0.20.8/);

  const folder = join(project, "node_modules/@holochain/client");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "type": "module", "exports": "./index.js" }');
  writeFileSync(join(folder, "index.js"), 'import "./libsodium.mjs";');
  t.match(await advice(), /0.20.0 and 0.20.1 bring libsodium-wrappers 0.7.16.*client@0.20.8/);
  writeFileSync(join(folder, "index.js"), 'import "emittery";');
  t.match(await advice(), /It is installed, but.*\nCannot find package 'emittery'/);
});
