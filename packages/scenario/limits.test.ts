import { once } from "node:events";
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { encode } from "@msgpack/msgpack";
import test from "tape";
import { WebSocket } from "ws";
import * as probe from "../../fixtures/probe/probe.js";
import { failure, ORIGIN } from "../../fixtures/raw-api.js";
import { dhtSync, runScenario } from "../index.js";
import { settingsOf } from "./world/options.js";

// A conductor that took a claim of size at its word would die here.
process.env.FERMATA_WORKER_OPTIONS = "--max-old-space-size=64";

const MiB = 2 ** 20;
const run = (options, body) => runScenario(body, true, { backend: "processes", ...options });

for (const backend of ["simulation", "processes"]) {
  test(`${backend}: zomeLimits bound a call, also after a restart, and only in their scenario`, async (t) => {
    const scripts = {
      steps: probe.spin(20_000_000),
      hostCalls: probe.length(probe.repeat(200, probe.host("sys_time"))),
      memoryBytes: probe.length(probe.bytes(40 * MiB)),
    };
    await run(
      { backend, zomeLimits: { steps: 10_000_000, hostCalls: 100, memoryBytes: 32 * MiB } },
      async (scenario) => {
        const alice = await scenario.addPlayerWithApp(probe.probeApp());
        for (const [name, script] of Object.entries(scripts)) {
          t.match(await failure(probe.run(alice, script)), new RegExp(`raise "${name}" in the option zomeLimits`));
          t.equal(await probe.run(alice, "alive"), "alive");
          await alice.conductor.shutDown();
          await alice.conductor.startUp();
        }
      },
    );
    await run({ backend }, async (scenario) => {
      const alice = await scenario.addPlayerWithApp(probe.probeApp());
      for (const script of Object.values(scripts)) t.equal(await failure(probe.run(alice, script)), "It did not fail");
    });
  });

  test(`${backend}: a request past the limit is refused by name, and the socket stays open`, (t) =>
    run({ backend }, async (scenario) => {
      const conductor = await scenario.addConductor();
      const appBundleSource = { type: "bytes", value: new Uint8Array(16 * MiB) };
      t.match(await failure(conductor.installApp({ appBundleSource })), /is 16.1 MiB, and the limit is 16 MiB/);
      t.deepEqual(await conductor.adminWs().listApps({}), []);
    }));
}

test("zomeLimits are checked, and can come from the environment", (t) => {
  t.throws(() => settingsOf({ zomeLimits: { memory: 1 } }), /no zome limit "memory". Choose from: steps, hostCalls/);
  t.throws(() => settingsOf({ zomeLimits: { steps: 0 } }), /"steps" must be a whole number from 1/);
  t.throws(() => settingsOf({ zomeLimits: 5 }), /must be an object/);
  t.throws(() => settingsOf({ backend: "holochain", zomeLimits: {} }), /set a zome's limits/);
  process.env.FERMATA_ZOME_LIMITS = "steps=4e9, hostCalls=7";
  t.deepEqual(settingsOf().node.zomeLimits, { steps: 4e9, hostCalls: 7, memoryBytes: 2 ** 30 });
  delete process.env.FERMATA_ZOME_LIMITS;
  t.end();
});

test("a conductor outlives a client that sends too much, too deep, or lies about a length", (t) =>
  run({}, async (scenario) => {
    const admin = (await scenario.addConductor()).adminWs();
    const socket = new WebSocket(admin.client.url, { origin: ORIGIN });
    const [[{ socket: connection }]] = await Promise.all([once(socket, "upgrade"), once(socket, "open")]);
    const answerTo = async (data) => {
      socket.send(encode({ type: "request", id: 1, data }));
      return String((await once(socket, "message"))[0]);
    };
    t.match(await answerTo(Buffer.alloc(1_000_000, 0x91)), /nested more than 256 levels/);
    t.match(await answerTo(Buffer.from("dd01ffffff".repeat(200), "hex")), /ends early/);

    // Only the header of a frame of 16 MiB and one byte.
    connection.write(Buffer.from("82ff000000000100000100000000", "hex"));
    t.equal((await once(socket, "close"))[0], 1009);
    t.deepEqual(await admin.listApps({}), []);
  }));

test("what one call writes reaches a peer, though it is too much for one message", (t) =>
  run({}, async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(probe.probeApp(), 2);
    const dna = alice.cells[0].cell_id[0];
    await probe.run(alice, "init");
    await dhtSync([alice, bob], dna);
    const held = scenario.network.hold({ to: bob, kind: "publish" });
    await probe.run(alice, probe.repeat(5, probe.create(probe.bytes(3_900_000, probe.index))));
    await held.waitFor(2);
    await held.release();
    await dhtSync([alice, bob], dna);
    t.pass("it came in parts");
  }));

test("a file that cannot be a bundle is refused without being read", (t) =>
  run({ backend: "simulation" }, async (scenario) => {
    const folder = mkdtempSync(join(tmpdir(), "limits-"));
    t.teardown(() => rmSync(folder, { recursive: true }));
    const huge = join(folder, "huge.happ");
    writeFileSync(huge, "");
    truncateSync(huge, 257 * MiB);
    const install = (value) => failure(scenario.addPlayerWithApp({ appBundleSource: { type: "path", value } }));
    t.match(await install(huge), /is 257 MiB, and the limit on a bundle is 256 MiB/);
    if (process.platform !== "win32") t.match(await install("/dev/zero"), /is not a plain file/);
  }));
