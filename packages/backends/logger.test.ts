import test from "tape";
import { call, chatroom } from "../../fixtures/chatroom/chatroom.js";
import { runScenario } from "../index.js";

/** The HDK traces an error for a payload that it cannot decode. */
async function linesLogged(t, logLevel, backend = "processes") {
  const lines = [];
  const write = t.capture(process.stderr, "write", (line) => lines.push(JSON.parse(line)));
  const body = async (scenario) => call(await scenario.addPlayerWithApp(chatroom), "write_note", 7).catch(() => {});
  await runScenario(body, true, { backend, logLevel });
  write.restore();
  return lines;
}

test("a zome's trace is logged with its player's name, and only when asked for", async (t) => {
  t.deepEqual(await linesLogged(t, "silent"), []);
  const [{ level, player, msg }] = await linesLogged(t, "error");
  t.deepEqual([level, player], ["error", "alice"]);
  t.match(msg, /write_note/);
});

test("WASM_LOG chooses a zome's lines", async (t) => {
  t.teardown(() => delete process.env.WASM_LOG);
  for (const backend of ["processes", "simulation"]) {
    process.env.WASM_LOG = "error";
    t.match((await linesLogged(t, undefined, backend))[0].msg, /write_note/);
    process.env.WASM_LOG = "off";
    t.deepEqual(await linesLogged(t, "debug", backend), []);
  }
});
