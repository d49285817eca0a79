// What a conductor costs its host, and the test's process: `tsx scripts/measure-hosts.ts [players]`.
// It reads Linux's /proc, the only place that says how much memory processes share.
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { chatroom, dnaOf, writeNote } from "../fixtures/chatroom/chatroom.js";
import { dhtSync, runScenario } from "../packages/index.js";

const PLAYERS = Number(process.argv[2] ?? 5);
const NOTES_EACH = 20;
const IDLE_MS = 10_000;
const TICK_MS = 10;

interface Usage {
  cpuMs: number;
  memoryMb: number;
}

await runScenario(
  async (scenario) => {
    const rows: Record<string, object> = {};
    let before = [usageOf([]), usageOf([]), usageOf([process.pid])];
    const measure = (step: string): void => {
      const agents = childrenOf([process.pid]).filter((pid) => read(pid, "cmdline").includes("fermata-host-"));
      const now = [childrenOf(agents), agents, [process.pid]].map(usageOf);
      const [conductor, agent, test] = now.map(({ cpuMs }, index) =>
        Math.round((cpuMs - before[index].cpuMs) / PLAYERS),
      );
      rows[step] = {
        "conductor ms": conductor,
        "conductor MB": Math.round(now[0].memoryMb / PLAYERS),
        "relay ms": agent,
        "test ms": test,
        "all relay MB": Math.round(now[1].memoryMb),
        "all test MB": Math.round(now[2].memoryMb),
      };
      before = now;
    };

    const players = await scenario.addPlayersWithSameApp(chatroom, PLAYERS);
    const sync = (): Promise<void> => dhtSync(players, dnaOf(players[0]), undefined, 600_000);
    await sync();
    measure("start, install, sync");
    await Promise.all(
      players.map(async (player) => {
        for (let note = 0; note < NOTES_EACH; note++) await writeNote(player, `${player.name} ${note}`);
      }),
    );
    await sync();
    measure(`${NOTES_EACH} entries each, sync`);
    await sleep(IDLE_MS);
    measure(`${IDLE_MS / 1000} s idle`);
    console.log(`${PLAYERS} players. CPU time and proportional memory for each conductor, unless it says "all".`);
    console.table(rows);
  },
  true,
  { hosts: ["local"], timeout: 600_000, hostTimeoutMs: 600_000 },
);

function usageOf(pids: number[]): Usage {
  const usage = { cpuMs: 0, memoryMb: 0 };
  for (const pid of pids) {
    const [userTicks, systemTicks] = statOf(pid).slice(11);
    usage.cpuMs += (Number(userTicks) + Number(systemTicks)) * TICK_MS;
    usage.memoryMb += Number(/^Pss:\s+(\d+)/m.exec(read(pid, "smaps_rollup"))![1]) / 1024;
  }
  return usage;
}

function childrenOf(parents: number[]): number[] {
  return readdirSync("/proc")
    .map(Number)
    .filter((pid) => pid > 0 && parents.includes(Number(statOf(pid)[1])));
}

/** The fields after the program's name, which may hold spaces. */
function statOf(pid: number): string[] {
  return read(pid, "stat")
    .replace(/^.*\) /s, "")
    .split(" ");
}

function read(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "utf8");
  } catch (error) {
    // Another's process may end while the list is read.
    if (file === "stat") return "";
    throw error;
  }
}
