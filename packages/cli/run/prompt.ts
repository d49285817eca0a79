import { spawnSync } from "node:child_process";
import { createInterface } from "node:readline";
import { printable } from "../../trace/index.js";
import type { Methods, Params } from "./json-rpc.js";
import type { FaultStatus } from "./page/state.js";
import { rateIn, sidesIn } from "./words.js";

const COMMANDS = new Map<string, { usage: string; params(words: string[]): Params }>([
  [
    "latency",
    {
      usage: "latency <ms> [jitter]",
      params: ([ms, jitterMs = "0"]) => ({ ms: Number(ms), jitterMs: Number(jitterMs) }),
    },
  ],
  ["loss", { usage: "loss <rate>", params: ([rate = ""]) => ({ rate: rateIn(rate) }) }],
  ["partition", { usage: "partition alice/bob", params: (words) => ({ sides: sidesIn(words.join(" ")) }) }],
  ["hold", { usage: "hold [player]", params: ([player]) => ({ player }) }],
  ["release", { usage: "release [player]", params: ([player]) => ({ player }) }],
  ["heal", { usage: "heal", params: () => ({}) }],
  ["crash", { usage: "crash <player>", params: ([player]) => ({ player }) }],
  ["start", { usage: "start <player>", params: ([player]) => ({ player }) }],
  ["status", { usage: "status", params: () => ({}) }],
]);

export const PROMPT_HELP = `Type one of: ${[...COMMANDS.values()].map(({ usage }) => usage).join(", ")}, quit.`;

/** Carries out what is typed, until "quit", a signal or `ended`. The end of its input does not stop it. */
export function promptUntilStopped(methods: Methods, isJson: boolean, ended: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const prompt = isBackgroundJob() ? null : createInterface({ input: process.stdin, terminal: false });
    let turn = Promise.resolve();
    const stop = (): void => {
      process.off("SIGINT", stop).off("SIGTERM", stop);
      prompt?.close();
      process.stdin.destroy();
      resolve();
    };
    const carryOut = async ([name, ...words]: string[]): Promise<void> => {
      if (name === "") return;
      if (name === "quit") return stop();
      const command = COMMANDS.get(name);
      if (!command) throw new Error(PROMPT_HELP);
      const faults = (await methods.get(name)?.(command.params(words))) as FaultStatus;
      console.log(isJson ? JSON.stringify({ faults }) : printable(statusText(faults)));
    };
    process.on("SIGINT", stop).on("SIGTERM", stop);
    if (ended.aborted) stop();
    ended.addEventListener("abort", stop);
    prompt?.on("line", (line) => {
      turn = turn
        .then(() => carryOut(line.trim().split(/\s+/)))
        .catch((error: Error) => console.error(printable(error.message)));
    });
  });
}

export function statusText({ latencyMs, jitterMs, loss, partition, held, down }: FaultStatus): string {
  const faults = [
    latencyMs + jitterMs > 0 && `latency ${latencyMs}${jitterMs > 0 ? ` to ${latencyMs + jitterMs}` : ""} ms`,
    loss > 0 && `loss ${Number((loss * 100).toFixed(2))}%`,
    partition.length > 0 && `partition ${partition.join("/")}`,
    held.length > 0 && `data held from ${held.join(", ")}`,
    down.length > 0 && `${down.join(", ")} down`,
  ];
  return `Faults: ${faults.filter(Boolean).join("; ") || "none"}.`;
}

/** After `fermata run … &`, reading the terminal would suspend the whole network. */
function isBackgroundJob(): boolean {
  if (!process.stdin.isTTY || process.platform === "win32") return false;
  const { stdout } = spawnSync("ps", ["-o", "pgid=", "-o", "tpgid=", "-p", String(process.pid)], { encoding: "utf8" });
  const [group, foregroundGroup] = (stdout ?? "").trim().split(/\s+/);
  return foregroundGroup !== undefined && group !== foregroundGroup;
}
