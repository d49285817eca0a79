import { basename, extname } from "node:path";
import { hashFromBytes, type Line } from "../../protocol/index.js";
import {
  ALLOWED_ORIGIN,
  playScenario,
  type AppWithOptions,
  type PlayerApp,
  type Scenario,
} from "../../scenario/index.js";
import { printable } from "../../trace/index.js";
import { appNamed } from "../usage/named-app.js";
import type { Methods } from "./json-rpc.js";
import { jsonOf } from "./json-values.js";
import { LiveNetwork } from "./live-network.js";
import type { Door, LoopbackServer } from "./loopback-server.js";
import { instancesOf, methodsOf } from "./methods.js";
import { PROMPT_HELP, promptUntilStopped, statusText } from "./prompt.js";
import { serveRpc, type RpcServer } from "./rpc-server.js";
import { openSeat, seatText, type Seat } from "./seats.js";

export interface RunOptions {
  agents: number;
  port: number;
  firstPort?: number;
  allowOrigin?: string[];
  latency?: number;
  jitter?: number;
  loss?: number;
  partition?: string[][];
  networkSeed?: string;
  seed?: number;
  line?: Line;
  trace?: string;
  json?: boolean;
}

/** Runs until it is interrupted, or told to quit. */
export async function run(path: string, options: RunOptions): Promise<void> {
  const { agents, firstPort, seed, line, trace, json } = options;
  const app = await appAt(path, options.networkSeed);
  const door = doorFor(options);
  let offer: (methods: Methods) => void;
  const rpc = await serveRpc(door, new Promise((resolve) => (offer = resolve)));
  const servers: LoopbackServer[] = [rpc];
  const ending = new AbortController();

  async function live(scenario: Scenario): Promise<void> {
    const players = await scenario.addPlayersWithSameApp(app, agents);
    const network = new LiveNetwork(scenario, players);
    await network.setLatency(options.latency ?? 0, options.jitter ?? 0);
    await network.setLoss(options.loss ?? 0);
    await network.setPartition(options.partition ?? []);
    const seats: Seat[] = [];
    for (const [index, player] of players.entries()) {
      seats.push(await openSeat(player, { ...door, port: firstPort ? firstPort + 2 * index : 0 }, servers));
      relaySignals(player, rpc);
    }
    const methods = methodsOf(network);
    offer(methods);
    const stopped = promptUntilStopped(methods, json ?? false, ending.signal);
    const url = `http://127.0.0.1:${rpc.port}`;
    const greeting = [
      ...seats.map(seatText),
      `JSON-RPC at ${url}, and by WebSocket.\n${statusText(network.status)}\n${PROMPT_HELP}`,
    ];
    console.log(
      json ? JSON.stringify({ url, port: rpc.port, players: seats, faults: network.status }) : greeting.join("\n\n"),
    );
    await stopped;
  }

  try {
    const traced =
      trace === undefined ? undefined : { path: trace, mode: "on" as const, title: `fermata run ${basename(path)}` };
    await playScenario(live, { backend: "processes", seed, line, trace: traced, adminOrigins: ALLOWED_ORIGIN });
  } finally {
    // After a conductor's fault, the prompt would keep the process alive.
    ending.abort();
    for (const server of servers) server.close();
  }
}

async function appAt(path: string, networkSeed: string | undefined): Promise<AppWithOptions> {
  const app = await appNamed(path);
  const options = {
    installedAppId: basename(path, extname(path)),
    ...app.options,
    ...(networkSeed && { networkSeed }),
  };
  return { ...app, label: undefined, options };
}

function doorFor({ port, allowOrigin = [] }: RunOptions): Door {
  let lastReason = "";
  const onRefusal = (reason: string): void => {
    if (reason !== lastReason) console.error(printable((lastReason = reason)));
  };
  return { port, origins: allowOrigin, onRefusal };
}

function relaySignals(player: PlayerApp, rpc: RpcServer): void {
  player.appWs.on("signal", (signal) => {
    if (signal.type !== "app") return;
    const { cell_id, zome_name, payload } = signal.value;
    const instance = instancesOf(player).find(({ dna }) => dna === hashFromBytes(cell_id[0]));
    rpc.notify("signal", { instance_id: instance?.id ?? player.name, zome: zome_name, payload: jsonOf(payload) });
  });
}
