import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { getSigningCredentials } from "@holochain/client";
import { execa } from "execa";
import test from "tape";
import { chatroom, getNote, noop, writeNote, writeNoteAndPing } from "../../fixtures/chatroom/chatroom.js";
import { builtEntry } from "../../fixtures/node.js";
import * as probe from "../../fixtures/probe/probe.js";
import { isAlive } from "../../scripts/soak/leftovers.js";
import { cleanAllConductors, runScenario, Scenario } from "../index.js";

const options = { backend: "processes" };
const run = (body, cleanUp = true) => runScenario(body, cleanUp, options);

for (const ending of ["passes", "throws"]) {
  test(`a scenario that ${ending} leaves no port, folder, timer or unsettled call`, async (t) => {
    let folder, port, call, signal, late;
    const outcome = await run(async (scenario) => {
      const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
      [folder, port, late] = [
        alice.conductor.getTmpDirectory(),
        alice.appWs.client.url.port,
        () => scenario.addConductor(),
      ];
      const held = scenario.network.hold({ kind: "call" });
      call = writeNoteAndPing(alice, "never", bob.agentPubKey);
      signal = bob.signals.next();
      await held.waitFor();
      if (ending === "throws") throw new Error("throws");
    }).then(
      () => "passes",
      (error) => error.message,
    );

    t.equal(outcome, ending);
    t.match(await call.catch(String), /connection closed|did not answer/);
    t.match(await signal.catch(String), /The scenario has ended/);
    t.match(await late().catch(String), /The scenario has ended/);
    t.notOk(existsSync(folder));
    t.notOk(process.getActiveResourcesInfo().includes("Timeout"));
    const [error] = await once(connect(port, "127.0.0.1"), "error");
    t.equal(error.code, "ECONNREFUSED");
  });
}

test("without cleanUp the files stay until cleanAllConductors", async (t) => {
  let folder;
  await run(async (scenario) => (folder = (await scenario.addConductor()).getTmpDirectory()), false);
  t.ok(existsSync(join(folder, "store")));
  await cleanAllConductors();
  t.notOk(existsSync(folder));
});

test("a worker is used again, and remembers nothing", async (t) => {
  const pids = new Set();
  let isReused = false;
  for (let round = 0; round < 6 && !isReused; round++) {
    await run(async (scenario) => {
      const conductor = await scenario.addConductor();
      isReused = pids.has(conductor.pid);
      pids.add(conductor.pid);
      const admin = conductor.adminWs();
      t.deepEqual([await admin.listApps({}), await admin.listDnas(), await admin.listAppInterfaces()], [[], [], []]);
      await noop(await scenario.installPlayerApp(conductor, chatroom));
    });
  }
  t.ok(isReused);
});

test("a worker whose zome is still computing is not used again", async (t) => {
  let pid;
  await run(async (scenario) => {
    const alice = await scenario.addPlayerWithApp(probe.probeApp());
    pid = alice.conductor.pid;
    probe.run(alice, probe.last(probe.emitSignal("begun"), probe.endlessLoop)).catch(() => {});
    await alice.signals.next();
  });
  t.notOk(isAlive(pid));
});

test("a worker killed from outside is a crash: what it acknowledged survives", (t) =>
  run(async (scenario) => {
    const alice = await scenario.addPlayerWithApp(chatroom);
    const note = await writeNote(alice, "kept");
    process.kill(alice.conductor.pid, "SIGKILL");
    await scenario.eventually(() => !alice.conductor.isRunning);
    await alice.conductor.startUp();
    t.equal(await getNote(alice, note), "kept");
  }));

test("a worker that dies of itself fails the scenario by name", async (t) => {
  const outcome = run(async (scenario) => {
    process.kill((await scenario.addConductor()).pid, "SIGUSR2");
    await new Promise(() => {});
  });
  t.match(await outcome.catch(String), /alice's conductor failed: its process was ended by SIGUSR2/);
});

test("a scenario made with `new` can be used again after cleanUp", async (t) => {
  const scenario = new Scenario(options);
  const alice = await scenario.addPlayerWithApp(chatroom);
  const note = await writeNote(alice, "before");
  await scenario.cleanUp();
  const successor = await scenario.addPlayerWithApp(chatroom);
  t.deepEqual([successor.name, await getNote(successor, note), scenario.conductors.length], ["alice", null, 1]);
  await scenario.cleanUp();
  t.notOk(successor.conductor.isRunning);
});

test("the client is left with no keys of a scenario that has ended", async (t) => {
  let cell;
  await run(async (scenario) => {
    const alice = await scenario.addPlayerWithApp(chatroom);
    await noop(alice);
    cell = alice.cells[0].cell_id;
    t.ok(getSigningCredentials(cell));
  });
  t.equal(getSigningCredentials(cell), undefined);
});

for (const ending of ["exit", "SIGINT", "SIGKILL"]) {
  test(`workers and files go when the test's process ends by ${ending}`, async (t) => {
    const folder = mkdtempSync(join(tmpdir(), "clean up é-"));
    t.teardown(() => rmSync(folder, { recursive: true }));
    const script = `
      import { runScenario } from ${builtEntry()};
      await runScenario(async (scenario) => {
        const [alice, bob] = await scenario.addPlayers(2);
        console.log(JSON.stringify([alice.conductor.pid, bob.conductor.pid]));
        await bob.conductor.shutDown();
        if (${ending !== "exit"}) await new Promise(() => process.kill(process.pid, "${ending}"));
      }, true, ${JSON.stringify(options)});`;
    const env = { TMPDIR: folder };
    const { stdout, signal, exitCode } = await execa(process.execPath, ["--input-type=module", "-e", script], {
      env,
      reject: false,
    });
    t.equal(signal ?? exitCode, ending === "exit" ? 0 : ending);

    const remains = () => [
      ...JSON.parse(stdout).filter(isAlive),
      ...readdirSync(folder).filter((name) => name.startsWith("fermata-")),
    ];
    await run((scenario) => scenario.eventually(() => remains().length === 0, { timeoutMs: 10_000 }).catch(() => {}));
    t.deepEqual(remains(), []);
  });
}
