import { basename, extname } from "node:path";
import { readBundleFile } from "../../library/index.js";
import { hashFromBytes, type Line } from "../../protocol/index.js";
import { ALLOWED_ORIGIN, playScenario, type AppWithOptions, type Scenario } from "../../scenario/index.js";
import { printable } from "../../trace/index.js";
import { openUiSource, type Listening } from "../../ui/index.js";
import { appNamed, isModule } from "../usage/named-app.js";
import { jsonOf } from "./json-values.js";
import { LiveNetwork } from "./live-network.js";
import { instancesOf, methodsOf } from "./methods.js";
import { NetworkPage, SHOWN_EVENTS } from "./network-page.js";
import { PAGE_PATH, type News } from "./page/state.js";
import { PROMPT_HELP, promptUntilStopped, statusText } from "./prompt.js";
import { RebuiltApp } from "./rebuilt-app.js";
import { serveRpc, type RpcServer, type Services } from "./rpc-server.js";
import { openSeats, seatText, type Seat, type SeatPlan } from "./seats.js";
import { watchBuilds } from "./watch.js";

export interface RunOptions {
  ui?: string;
  watch?: boolean;
  agents: number;
  port: number;
  firstPort?: number;
  allowOrigin?: string[];
  latency?: number;
  jitter?: number;
  loss?: number;
  partition?: string[][];
  lateRecords?: boolean | number;
  networkSeed?: string;
  seed?: number;
  line?: Line;
  trace?: string;
  json?: boolean;
}

/** Runs until it is interrupted, or told to quit. */
export async function run(path: string, options: RunOptions): Promise<void> {
  const { agents, firstPort, seed, line, lateRecords, trace, json = false } = options;
  if (options.watch && isModule(path)) throw new Error(`--watch takes up a rebuilt bundle, and ${path} is a module.`);
  const app = await appAt(path, options.networkSeed);
  const givenUi = options.ui ?? (!isModule(path) && readBundleFile(path).webApp ? path : undefined);
  const ui = givenUi === undefined ? undefined : await openUiSource(givenUi);
  if (ui?.warning) console.error(`warning: ${printable(ui.warning)}`);
  const door = doorFor(options);
  let offer: (services: Services) => void;
  const rpc = await serveRpc(door, new Promise((resolve) => (offer = resolve)));
  const pageUrl = new URL(`http://localhost:${rpc.port}${PAGE_PATH}`);
  const servers: Listening[] = [rpc];
  const ending = new AbortController();

  async function live(scenario: Scenario): Promise<void> {
    // Unless a trace is to be written, the log serves only the page, and need not take much memory.
    if (scenario.world.settings.trace.mode === "off") scenario.backend.log!.maxEvents = 10 * SHOWN_EVENTS;
    scenario.world.leavesProofsToUi = ui !== undefined;
    const network = new LiveNetwork(scenario, await scenario.addPlayersWithSameApp(app, agents));
    await network.setLatency(options.latency ?? 0, options.jitter ?? 0);
    await network.setLoss(options.loss ?? 0);
    await network.setPartition(options.partition ?? []);
    const seats = await openSeats(network, { door, firstPort, ui, pageOrigin: pageUrl.origin, servers });
    const [methods, page] = [methodsOf(network), new NetworkPage(pageUrl, basename(path), network, seats)];
    let stopRelaying = relaySignals(network, rpc);
    offer({ methods, page });
    if (options.watch) {
      const rebuilt = new RebuiltApp(network, app, scenario.world.settings.node.line);
      const watchedUi = givenUi === undefined ? undefined : { given: givenUi, builtFile: ui?.builtFile };
      const tell = (news: News): void => {
        stopRelaying();
        stopRelaying = relaySignals(network, rpc);
        for (const seat of seats) seat.instances = instancesOf(network.player(seat.name));
        printNews((page.news = news), seats, json);
      };
      watchBuilds(network, { path, app: rebuilt, ui: watchedUi }, tell, ending.signal);
    }
    const stopped = promptUntilStopped(methods, json, ending.signal);
    const url = `http://127.0.0.1:${rpc.port}`;
    const greeting = [
      ...seats.map(seatText),
      `JSON-RPC at ${url}, and by WebSocket.\n${statusText(network.status)}\n${PROMPT_HELP}`,
      `Open ${pageUrl} for ${ui ? "every player's UI, " : ""}the controls and the trace.`,
    ];
    const facts = { url, port: rpc.port, pageUrl, players: seats, faults: network.status };
    console.log(json ? JSON.stringify(facts) : greeting.join("\n\n"));
    await stopped;
    ending.abort();
  }

  try {
    const traced =
      trace === undefined ? undefined : { path: trace, mode: "on" as const, title: `fermata run ${basename(path)}` };
    const settings = { seed, line, lateRecords, trace: traced, events: true, adminOrigins: ALLOWED_ORIGIN };
    await playScenario(live, { backend: "processes", ...settings });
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

function doorFor({ port, allowOrigin = [] }: RunOptions): SeatPlan["door"] {
  let lastReason = "";
  const onRefusal = (reason: string): void => {
    if (reason !== lastReason) console.error(printable((lastReason = reason)));
  };
  return { port, origins: allowOrigin, uiPorts: new Map(), onRefusal };
}

/** Returns a function that ends it. */
function relaySignals({ players }: LiveNetwork, rpc: RpcServer): () => void {
  const stops = players.map((player) =>
    player.appWs.on("signal", (signal) => {
      if (signal.type !== "app") return;
      const { cell_id, zome_name, payload } = signal.value;
      const instance = instancesOf(player).find(({ dna }) => dna === hashFromBytes(cell_id[0]));
      rpc.notify("signal", { instance_id: instance?.id ?? player.name, zome: zome_name, payload: jsonOf(payload) });
    }),
  );
  return () => stops.forEach((stop) => stop());
}

function printNews({ text, isError }: News, players: Seat[], isJson: boolean): void {
  if (isError) console.error(`warning: ${printable(text)}`);
  else console.log(isJson ? JSON.stringify({ rebuilt: text, players }) : text);
}
