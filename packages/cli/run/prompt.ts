import type { Methods, Params } from "./json-rpc.js";
import type { FaultStatus } from "./live-network.js";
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
  ["heal", { usage: "heal", params: () => ({}) }],
  ["crash", { usage: "crash <player>", params: ([player]) => ({ player }) }],
  ["start", { usage: "start <player>", params: ([player]) => ({ player }) }],
  ["status", { usage: "status", params: () => ({}) }],
]);

export const PROMPT_HELP = `Type one of: ${[...COMMANDS.values()].map(({ usage }) => usage).join(", ")}, quit.`;

/** Carries out a line typed at the prompt, and gives the faults in force after it. */
export async function obey(line: string, methods: Methods): Promise<FaultStatus> {
  const [name, ...words] = line.trim().split(/\s+/);
  const command = COMMANDS.get(name);
  if (!command) throw new Error(PROMPT_HELP);
  return (await methods.get(name)?.(command.params(words))) as FaultStatus;
}

export function statusText({ latencyMs, jitterMs, loss, partition, down }: FaultStatus): string {
  const faults = [
    latencyMs + jitterMs > 0 && `latency ${latencyMs}${jitterMs > 0 ? ` to ${latencyMs + jitterMs}` : ""} ms`,
    loss > 0 && `loss ${Number((loss * 100).toFixed(2))}%`,
    partition.length > 0 && `partition ${partition.join("/")}`,
    down.length > 0 && `${down.join(", ")} down`,
  ];
  return `Faults: ${faults.filter(Boolean).join("; ") || "none"}.`;
}
