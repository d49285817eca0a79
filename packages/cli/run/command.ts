import { Command, Option } from "commander";
import { LINES } from "../../protocol/index.js";
import { asArgument, collected, wholeNumber } from "../usage/arguments.js";
import { APP_ARGUMENT } from "../usage/named-app.js";
import { checkedOrigin } from "./origins.js";
import type { RunOptions } from "./run.js";
import { MAX_DELAY_MS, rateIn, sidesIn } from "./words.js";

const MAX_AGENTS = 100;

export function runCommand(): Command {
  return new Command("run")
    .description("run a live network for a UI, curl or a plain page, with faults on demand")
    .argument("<app>", APP_ARGUMENT)
    .option("--ui <folder or URL>", "serve this UI to each player: its built folder, its zip, or a dev server's URL")
    .option("--watch", "take up the bundle or the UI whenever it is built again")
    .option("-n, --agents <count>", "how many players", wholeNumber(1, MAX_AGENTS), 2)
    .option("-p, --port <port>", "for the network's page and JSON-RPC; 0 for any", wholeNumber(0, 65535), 8888)
    .option(
      "--first-port <port>",
      "number the players' admin, app and UI ports from here (default: any)",
      wholeNumber(1, 65535 - 2 * MAX_AGENTS),
    )
    .option(
      "--allow-origin <origin>",
      "admit pages from this origin as well as from loopback",
      collected(asArgument(checkedOrigin)),
    )
    .option("--latency <ms>", "delay every message between players", wholeNumber(0, MAX_DELAY_MS))
    .option("--jitter <ms>", "delay each by up to this much more", wholeNumber(0, MAX_DELAY_MS))
    .option("--loss <rate>", "lose this share of messages: 0.1 or 10%", asArgument(rateIn))
    .option("--partition <sides>", "start apart: alice/bob,carol", asArgument(sidesIn))
    .option(
      "--late-records [ms]",
      "have every record come this long after its signal (default: 1000)",
      wholeNumber(1, MAX_DELAY_MS),
    )
    .option("--network-seed <text>", "the app's network seed (default: a new one)")
    .option("--seed <number>", "for the network seed, loss and jitter", wholeNumber(0, Number.MAX_SAFE_INTEGER))
    .addOption(new Option("--line <line>", "read the bundle as built for this Holochain line").choices(LINES))
    .option("--trace <file>", "write a trace on stopping")
    .option("--json", "print the URLs, ports and tokens as one line of JSON")
    .action(async (app: string, options: RunOptions) => (await import("./run.js")).run(app, options));
}
