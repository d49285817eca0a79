import { once } from "node:events";
import test from "tape";
import { WebSocket } from "ws";
import { runScenario } from "../../index.js";

const LOCAL = ["my-happ", "http://localhost:5173", "http://127.0.0.1:8888", "http://[::1]", "tauri://localhost"];
const FOREIGN = [
  "https://example.org",
  "null",
  "http://localhost.example.org",
  "http://127.0.0.1.example.org",
  "file://",
];

/** The origins that get into a conductor's admin port. */
async function admitted(adminOrigins) {
  const passed = [];
  const body = async (scenario) => {
    const { url } = (await scenario.addConductor()).adminWs().client;
    for (const origin of [...LOCAL, ...FOREIGN]) {
      await once(new WebSocket(url, { origin }), "open").then(
        () => passed.push(origin),
        () => {},
      );
    }
  };
  await runScenario(body, true, { backend: "processes", adminOrigins });
  return passed;
}

test("the admin port refuses pages from other machines, unless the scenario says otherwise", async (t) => {
  t.deepEqual(await admitted(undefined), LOCAL);
  t.deepEqual(await admitted("https://example.org, my-happ"), ["my-happ", "https://example.org"]);
  t.deepEqual(await admitted(""), []);
  t.deepEqual(await admitted("*"), [...LOCAL, ...FOREIGN]);
  const onHolochain = runScenario(() => {}, true, { backend: "holochain", adminOrigins: "" });
  t.match(await onHolochain.catch(String), /limit the origins of its Admin API/);
});
