// A suite that knows nothing of search. Each of its tests passes in an ordinary run on the simulation.
import { strictEqual } from "node:assert";
import { once } from "node:events";
import { connect, createServer, type AddressInfo } from "node:net";
import { dhtSync, runScenario, Scenario } from "fermata-holochain";
import { notes } from "./notes.js";
import race from "./race.js";

let timesRun = 0;

async function share(scenario: Scenario): Promise<void> {
  const [alice, bob] = await scenario.addPlayersWithSameApp(notes, 2);
  const hash = await notes.as(alice).write(crypto.randomUUID());
  await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
  strictEqual(typeof (await notes.as(bob).read(hash))?.text, "string");
}

async function useSocket(): Promise<void> {
  const server = createServer((socket) => socket.end()).listen(0, "127.0.0.1");
  await once(server, "listening");
  await once(connect((server.address() as AddressInfo).port, "127.0.0.1").resume(), "close");
  server.close();
}

export const tests = Object.entries({
  sound: () => runScenario(share),
  racy: () => runScenario(race),
  "with state": () => runScenario(() => strictEqual(++timesRun, 1)),
  "with a socket": () => runScenario(useSocket),
  "by hand": async () => {
    const scenario = new Scenario();
    await share(scenario).finally(() => scenario.cleanUp());
  },
}).map(([name, run]) => ({ name, run }));
