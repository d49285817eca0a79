// What a trace costs: `tsx scripts/bench-trace.ts [simulation | processes | viewer]`.
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chatroom, getRoomMessages, openRoom, send, writeNote } from "../fixtures/chatroom/chatroom.js";
import { launchChromium } from "../fixtures/browser.js";
import {
  dhtSync,
  pause,
  runScenario,
  type BackendName,
  type Scenario,
  type ScenarioOptions,
  type TraceMode,
} from "../packages/index.js";
import { readTrace } from "../packages/trace/index.js";

const TURNS = 7;
const FRAMES = 120;

const isWanted = (part: string): boolean => (process.argv[2] ?? part) === part;
const folder = mkdtempSync(join(tmpdir(), "fermata-bench-"));
const path = join(folder, "trace.html");
try {
  for (const backend of ["simulation", "processes"] as const) if (isWanted(backend)) await measureOverhead(backend);
  if (isWanted("viewer")) await measureViewer();
} finally {
  rmSync(folder, { recursive: true });
}

/** The modes take turns, so that a change in the machine's load falls on all alike. */
async function measureOverhead(backend: BackendName): Promise<void> {
  const modes: TraceMode[] = ["off", "on-failure", "on"];
  const costs = modes.map((): Cost[] => []);
  for (let turn = 0; turn <= TURNS; turn++) {
    for (let offset = 0; offset < modes.length; offset++) {
      const mode = (turn + offset) % modes.length;
      const cost = await costOfChat({ backend, seed: turn * modes.length + mode, trace: { mode: modes[mode], path } });
      if (turn > 0) costs[mode].push(cost);
    }
  }
  for (const measure of ["elapsedMs", "cpuMs"] as const) {
    const [untraced, ...traced] = costs.map((turns) => median(turns.map((cost) => cost[measure])));
    const ratios = traced.map((ms, mode) => `${modes[mode + 1]} ${(ms / untraced).toFixed(2)}`);
    console.log(`${backend}, ${measure}: ${untraced.toFixed(0)} untraced; ratios ${ratios.join(", ")}`);
  }
}

interface Cost {
  elapsedMs: number;
  /** This process's, and that of the conductors' own once they are up. NaN where the system does not tell theirs. */
  cpuMs: number;
}

async function costOfChat(options: ScenarioOptions): Promise<Cost> {
  const [startMs, startCpu] = [performance.now(), process.cpuUsage()];
  let workersMs = 0;
  async function chat(scenario: Scenario): Promise<void> {
    const players = await scenario.addPlayersWithSameApp(chatroom, 3);
    const usedMs = (): number => players.reduce((sum, { conductor }) => sum + cpuMsOf(conductor.pid), 0);
    workersMs -= usedMs();
    const room = await openRoom(players, dhtSync);
    for (let round = 0; round < 60; round++) {
      await send(players[round % 3], `message ${round}`, room);
      if (round % 10 === 9) await dhtSync(players, players[0].cells[0].cell_id[0]);
    }
    await getRoomMessages(players[0], room);
    workersMs += usedMs();
  }
  await runScenario(chat, true, options);
  const { user, system } = process.cpuUsage(startCpu);
  return { elapsedMs: performance.now() - startMs, cpuMs: (user + system) / 1000 + workersMs };
}

function cpuMsOf(pid: number | undefined): number {
  if (pid === undefined) return 0;
  if (process.platform !== "linux") return NaN;
  const [userTicks, systemTicks] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13);
  return (Number(userTicks) + Number(systemTicks)) * 10;
}

async function measureViewer(): Promise<void> {
  const browser = await launchChromium();
  if (!browser) throw new Error("There is no Chromium on PATH.");
  try {
    await runScenario(busyNetwork, true, { backend: "simulation", seed: 1, trace: path });
    const opensMs: number[] = [];
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    // On a busy machine, the time that the page's thread ran says more than the clock does.
    const devtools = await page.context().newCDPSession(page);
    await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
    const threadMs = async (): Promise<number> =>
      1000 * (await devtools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "ThreadTime")!.value;
    const opensCpuMs: number[] = [];
    for (let turn = 0; turn < 3; turn++) {
      await page.goto("about:blank");
      const beforeMs = await threadMs();
      await page.goto(pathToFileURL(path).href);
      await page.waitForSelector(".row");
      opensMs.push(await page.evaluate("new Promise((done) => requestAnimationFrame(() => done(performance.now())))"));
      opensCpuMs.push((await threadMs()) - beforeMs);
    }
    const beforeScrollMs = await threadMs();
    const framesMs: number[] = await page.evaluate(`(async () => {
      const [list, times] = [document.querySelector(".list"), []];
      list.scrollTop = list.scrollHeight / 3;
      for (let last = await new Promise(requestAnimationFrame); times.length < ${FRAMES}; last += times.at(-1)) {
        list.scrollTop += 120;
        times.push((await new Promise(requestAnimationFrame)) - last);
      }
      return times;
    })()`);
    const frameCpuMs = ((await threadMs()) - beforeScrollMs) / FRAMES;
    const { events } = (await readTrace(path)).runs[0];
    const slowMs = [...framesMs].sort((a, b) => a - b)[Math.floor(FRAMES * 0.95)];
    console.log(
      `viewer: ${events.length} events, ${(statSync(path).size / 2 ** 20).toFixed(0)} MiB, opens in ${median(opensMs).toFixed(0)} ms`,
    );
    console.log(
      `  scrolling: a frame takes ${median(framesMs).toFixed(1)} ms, and 19 of 20 at most ${slowMs.toFixed(1)} ms`,
    );
    console.log(
      `  the page's thread ran ${opensCpuMs.map((ms) => ms.toFixed(0))} ms to open, and ${frameCpuMs.toFixed(1)} ms a frame`,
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
