import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "tape";
import loadWabt from "wabt";
import { chatroom, chatroomPath } from "../../../fixtures/chatroom/chatroom.js";
import { fermata } from "../../../fixtures/command.js";
import { packBundle, probeWasm } from "../../../fixtures/probe/bundle.js";
import { runScenario } from "../../index.js";
import { importModule } from "../../library/index.js";
import { readAppBundle } from "../../protocol/index.js";

const cwd = mkdtempSync(join(tmpdir(), "fermata-types-"));
test.onFinish(() => rmSync(cwd, { recursive: true }));
const types = (...args) => fermata(["types", ...args], { cwd });

test("the module calls the app for a player and for a plain AppWebsocket, and traces add to it", async (t) => {
  const { stdout } = await types(chatroomPath, "--output", "src/calls.ts");
  t.match(
    stdout,
    /^Wrote src.calls.ts. Of 27 functions, the whole input is known for 27, and the whole result for 2\d\./,
  );
  const { calls } = await importModule(join(cwd, "src/calls.ts"));
  await runScenario(
    async (scenario) => {
      const alice = await scenario.addPlayerWithApp(chatroom);
      const room = await calls(alice).chatroom.chatroom.create_room("lobby");
      const { chatroom: zome } = calls(alice.appWs).chatroom;
      t.deepEqual(await zome.get_all_rooms(), [room]);
      await zome.get_message(await zome.send_message({ room, author: alice.agentPubKey, text: "hi" }));
      const inClone = calls(alice, { chatroom: "chatroom.7" }).chatroom.chatroom.noop();
      t.match(await inClone.catch(String), /chatroom\.7/);
    },
    true,
    { backend: "simulation", trace: join(cwd, "traces", "run.json") },
  );
  const [plain, traced] = [
    readFileSync(join(cwd, "src/calls.ts"), "utf8"),
    await types(chatroomPath, "--traces", "traces"),
  ];
  t.match(
    plain,
    /Returns `Option<Message>` in Rust. \*\/\n +get_latest_message: \(input: ActionHash\): Promise<unknown>/,
  );
  t.match(
    traced.stdout,
    /get_latest_message: \(input: ActionHash\): Promise<Message \| null>/,
    "by another function's result",
  );
});

test("--check passes for a fresh file alone, and no other file is replaced", async (t) => {
  const module = readFileSync(join(cwd, "src/calls.ts"), "utf8");
  writeFileSync(join(cwd, "crlf.ts"), module.replaceAll("\n", "\r\n"));
  writeFileSync(join(cwd, "stale.ts"), module.replace("original: ActionHash", "original: string"));
  writeFileSync(join(cwd, "mine.ts"), "export {};");
  const [fresh, stale, missing, misused, mine] = await Promise.all([
    ...["crlf.ts", "stale.ts", "none.ts"].map((file) => types(chatroomPath, "--check", "-o", file)),
    types(chatroomPath, "--check"),
    types(chatroomPath, "-o", "mine.ts"),
  ]);
  t.deepEqual(
    [fresh, stale, missing, misused, mine].map(({ exitCode }) => exitCode),
    [0, 1, 1, 2, 1],
  );
  t.match(stale.stderr, /stale.ts is stale[^]*is: +original: string;\nIt should be: original: ActionHash;/);
  t.match(missing.stderr, /There is no file none.ts/);
  t.equal(readFileSync(join(cwd, "mine.ts"), "utf8"), "export {};");
});

test("a stripped, foreign or damaged WASM, or another app's traces, are refused with the cause", async (t) => {
  const { app, wasm } = readAppBundle(readFileSync(chatroomPath));
  const sound = Buffer.from(wasm.get(app.roles[0].dna.coordinators[0].code.hash));
  const foreign = (await loadWabt()).parseWat("f.wat", '(module (memory (export "memory") 1) (func (export "add")))');
  const zomes = {
    // As good as stripped: the line that it logs is not hdk's.
    stripped: Buffer.from(sound.toString("latin1").replaceAll("output_type", "outpot_type"), "latin1"),
    foreign: foreign.toBinary({}).buffer,
    damaged: sound.subarray(0, sound.length >> 1),
    renamed: sound,
  };
  for (const [name, code] of Object.entries(zomes)) {
    const manifest = {
      manifest_version: "0",
      name,
      integrity: { zomes: [{ name: "integrity", path: "i.wasm" }] },
      coordinator: { zomes: [{ name, path: "c.wasm" }] },
    };
    writeFileSync(join(cwd, `${name}.dna`), packBundle(manifest, { "i.wasm": probeWasm("integrity"), "c.wasm": code }));
  }
  const runs = await Promise.all([
    ...["stripped", "foreign", "damaged"].map((name) => types(`${name}.dna`)),
    types("renamed.dna", "--traces", "traces"),
    types(chatroomPath, "--traces", "src"),
  ]);
  const causes = [
    /zome stripped\. The zome does not log why .*release_max_level_off/,
    /zome foreign\. The zome does not export __hc__deallocate_1/,
    /damaged.*(cannot be loaded|cut short)/,
    /traces holds no call of the app renamed\. Its calls, such as chatroom\/\w+, are another app's/,
    /There is no trace in src\./,
  ];
  for (const [index, { exitCode, stdout, stderr }] of runs.entries()) {
    t.deepEqual([exitCode, stdout], [1, ""]);
    t.match(stderr, causes[index]);
  }
  const { stdout } = await fermata(["inspect", "stripped.dna"], { cwd });
  t.match(stdout, /create_room\(input\?: unknown\) -> unknown[^]*not learned +The zome does not log/);
});
