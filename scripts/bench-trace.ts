// What a trace costs: `tsx scripts/bench-trace.ts [overhead | viewer]`.
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chatroom, getRoomMessages, openRoom, send, writeNote } from "../fixtures/chatroom/chatroom.js";
import { launchChromium } from "../fixtures/browser.js";
import { dhtSync, pause, runScenario, type BackendName, type Scenario, type TraceMode } from "../packages/index.js";
import { readTrace } from "../packages/trace/index.js";

const TURNS = 7;
const FRAMES = 300;

const [part] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "fermata-bench-"));
const path = join(folder, "trace.html");
try {
  if (part !== "viewer") for (const backend of ["simulation", "processes"] as const) await measureOverhead(backend);
  if (part !== "overhead") await measureViewer();
} finally {
  rmSync(folder, { recursive: true });
}

/** The modes take turns, so that a change in the machine's load falls on all alike. */
async function measureOverhead(backend: BackendName): Promise<void> {
  const modes: TraceMode[] = ["off", "on-failure", "on"];
  const timesMs = modes.map((): number[] => []);
  for (let turn = 0; turn <= TURNS; turn++) {
    for (let offset = 0; offset < modes.length; offset++) {
      const mode = (turn + offset) % modes.length;
      const startMs = performance.now();
      await runScenario(chat, true, { backend, seed: turn * modes.length + mode, trace: { mode: modes[mode], path } });
      if (turn > 0) timesMs[mode].push(performance.now() - startMs);
    }
  }
  const ratios = modes.map(
    (name, mode) => `${name} ${median(timesMs[mode].map((ms, turn) => ms / timesMs[0][turn])).toFixed(3)}`,
  );
  console.log(`${backend}: ${median(timesMs[0]).toFixed(0)} ms untraced; ratios ${ratios.slice(1).join(", ")}`);
}

async function chat(scenario: Scenario): Promise<void> {
  const players = await scenario.addPlayersWithSameApp(chatroom, 3);
  const room = await openRoom(players, dhtSync);
  for (let round = 0; round < 60; round++) {
    await send(players[round % 3], `message ${round}`, room);
    if (round % 10 === 9) await dhtSync(players, players[0].cells[0].cell_id[0]);
  }
  await getRoomMessages(players[0], room);
}

async function measureViewer(): Promise<void> {
  const browser = await launchChromium();
  if (!browser) throw new Error("There is no Chromium on PATH.");
  try {
    await runScenario(busyNetwork, true, { backend: "simulation", seed: 1, trace: path });
    const opensMs: number[] = [];
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    for (let turn = 0; turn < 5; turn++) {
      await page.goto("about:blank");
      await page.goto(pathToFileURL(path).href);
      await page.waitForSelector(".row");
      opensMs.push(await page.evaluate("new Promise((done) => requestAnimationFrame(() => done(performance.now())))"));
    }
    const framesMs: number[] = await page.evaluate(`(async () => {
      const [list, times] = [document.querySelector(".list"), []];
      list.scrollTop = list.scrollHeight / 3;
      for (let last = await new Promise(requestAnimationFrame); times.length < ${FRAMES}; last += times.at(-1)) {
        list.scrollTop += 120;
        times.push((await new Promise(requestAnimationFrame)) - last);
      }
      return times;
    })()`);
    const { events } = (await readTrace(path)).runs[0];
    const slowMs = [...framesMs].sort((a, b) => a - b)[Math.floor(FRAMES * 0.95)];
    console.log(
      `viewer: ${events.length} events, ${(statSync(path).size / 2 ** 20).toFixed(0)} MiB, opens in ${median(opensMs).toFixed(0)} ms`,
    );
    console.log(
      `  scrolling: a frame takes ${median(framesMs).toFixed(1)} ms, and 19 of 20 at most ${slowMs.toFixed(1)} ms`,
    );
  } finally {
    await browser.close();
  }
}

async function busyNetwork(scenario: Scenario): Promise<void> {
  const players = await scenario.addPlayersWithSameApp(chatroom, 8);
  const room = await openRoom(players, dhtSync);
  scenario.network.delay({}, { delayMs: 20, jitterMs: 60 });
  for (let round = 0; round < 800; round++) {
    const player = players[round % 7];
    await (round % 4 === 0 ? send(player, `message ${round}`, room) : writeNote(player, `note ${round}`));
    await pause(40);
  }
}

function median(values: number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}
