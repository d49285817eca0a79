import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { decode, encode } from "@msgpack/msgpack";
import test from "tape";
import { DEFAULT_CONFIG } from "../../conductor/index.js";
import { holochainBackend } from "./backend.js";
import { conductorConfig } from "./config.js";
import { Guard } from "./guard.js";
import { withNewerGrant } from "./older-grants.js";
import { Program } from "./program.js";
import { readRelease } from "./release.js";

const OPTIONS = { seed: 1, isLogged: false };
const quietly = { env: {}, log() {} };

test("a missing binary is named, with how to install it", async (t) => {
  const path = process.env.PATH;
  process.env.PATH = "";
  t.teardown(() => void (process.env.PATH = path));
  const backend = holochainBackend(OPTIONS);
  const error = await backend
    .addNode("alice", DEFAULT_CONFIG)
    .start()
    .catch((error) => error);
  t.match(error.message, /^The holochain backend needs `holochain` on PATH.*cargo install --locked holochain@0\.6\.3/s);
  await backend.close({ keepFiles: false });
});

test("a release's line is read from its version, and others are refused", (t) => {
  const lines = ["0.6.1", "0.6.3", "0.7.0", "0.7.1", "0.7.2-rc.1"].map(
    (version) => readRelease(`holochain ${version}`).line,
  );
  t.deepEqual(lines, ["0.6", "0.6", "0.7.0", "0.7.1", "0.7.1"]);
  for (const printed of ["holochain 0.6.0", "holochain 0.5.6", "holochain 0.8.0", "nonsense"]) {
    t.throws(
      () => readRelease(printed),
      new RegExp(`0.6.1 and later, and 0.7, but the binary on PATH says "${printed}"`),
    );
  }
  t.end();
});

test("the configuration names every server that has a public default", (t) => {
  const url = "http://127.0.0.1:5";
  const servers = (version) => {
    const meeting = { release: readRelease(version), relayUrl: url, bootstrapUrl: url };
    const { network } = conductorConfig("folder", DEFAULT_CONFIG, meeting);
    return Object.fromEntries(Object.entries(network).filter(([name]) => name.endsWith("_url")));
  };
  t.deepEqual(servers("0.6.3"), { bootstrap_url: url, relay_url: url, signal_url: "ws://127.0.0.1:5" });
  t.deepEqual(servers("0.7.1"), { bootstrap_url: url, relay_url: url });
  t.end();
});

test("what real conductors cannot do is refused at once, naming a backend that can", async (t) => {
  const backend = holochainBackend(OPTIONS);
  t.throws(() => backend.rules.add({}), /holochain backend cannot hold, drop or delay messages.*"processes"/);
  t.throws(() => backend.addNode("bob", { ...DEFAULT_CONFIG, arcs: { redundancy: 2 } }), /cannot shard/);
  t.throws(() => backend.addNode("bob", { ...DEFAULT_CONFIG, gossip: false }), /cannot turn off/);
  const node = backend.addNode("alice", DEFAULT_CONFIG);
  t.match(await node.control("status").catch(String), /cannot reach inside a conductor \(status\)/);
  t.match(await node.setClockOffset(1).catch(String), /cannot skew/);
  await backend.close({ keepFiles: false });
});

test("a grant in the older shape is rewritten for 0.7.1, and no other request is", (t) => {
  const frame = (type, value) => encode({ id: 3, type: "request", data: encode({ type, value }) });
  const older = {
    cell_id: [1, 2],
    cap_grant: { tag: "t", access: { type: "unrestricted" }, functions: { type: "all" } },
  };
  const newer = {
    cell_id: [1, 2],
    cap_grant: { tag: "t", constraint: { type: "unrestricted" }, grant: { functions: { type: "all" } } },
  };
  t.deepEqual(
    decode(withNewerGrant(frame("grant_zome_call_capability", older))),
    decode(frame("grant_zome_call_capability", newer)),
  );
  for (const other of [frame("grant_zome_call_capability", newer), frame("enable_app", "grant_zome_call_capability")]) {
    t.equal(withNewerGrant(other), other);
  }
  t.end();
});

test("a program that ends before it is ready is reported with its last lines", async (t) => {
  const program = new Program(
    process.execPath,
    ["--eval", "console.error('bad config'); process.exitCode = 42"],
    quietly,
  );
  t.match(await program.printed(/ready/).catch(String), /ended with exit code 42\.\nbad config/);
});

test("the guard clears up what it still watches when its input ends", async (t) => {
  const [kept, left] = [1, 2].map(() => mkdtempSync(join(tmpdir(), "fermata-guard-")));
  t.teardown(() => rmSync(kept, { recursive: true }));
  const program = new Program(process.execPath, ["--eval", "setInterval(() => {}, 1000)"], quietly);
  const guard = new Guard();
  guard.watchProcess(program.pid);
  guard.watchFolder(left);
  guard.watchFolder(kept)();
  await guard.close();
  t.match((await program.ended).message, /ended with/);
  t.deepEqual([existsSync(kept), existsSync(left)], [true, false]);
});
