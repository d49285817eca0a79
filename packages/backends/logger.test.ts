import test from "tape";
import { call, chatroom } from "../../fixtures/chatroom/chatroom.js";
import { runScenario } from "../index.js";

/** The HDK traces an error for a payload that it cannot decode. */
async function linesLogged(t, logLevel) {
  const lines = [];
  const write = t.capture(process.stderr, "write", (line) => lines.push(JSON.parse(line)));
  const body = async (scenario) => call(await scenario.addPlayerWithApp(chatroom), "write_note", 7).catch(() => {});
  await runScenario(body, true, { backend: "processes", logLevel });
  write.restore();
  return lines;
}

test("a zome's trace is logged with its player's name, and only when asked for", async (t) => {
  t.deepEqual(await linesLogged(t, "silent"), []);
  const [{ level, player, msg }] = await linesLogged(t, "error");
  t.deepEqual([level, player], ["error", "alice"]);
  t.match(msg, /write_note/);
});
