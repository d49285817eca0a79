import { Command, InvalidArgumentError, Option } from "commander";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import {
  DEFAULT_TOPICS,
  eventsText,
  filterEvents,
  mermaidOf,
  printable,
  readTrace,
  summaryText,
  TOPICS,
  writeTrace,
  type Run,
  type Topic,
  type Trace,
} from "../trace/index.js";
import { collected } from "./usage/arguments.js";

interface ShowOptions {
  events?: boolean;
  mermaid?: boolean;
  json?: boolean;
  output?: string;
  open?: boolean;
  player?: string[];
  kind?: Topic[][];
  grep?: string;
  calm?: boolean;
}

const WHOLE = ["json", "output", "open"];

export function showCommand(): Command {
  return new Command("show")
    .description("print a trace's failure and races, list its events, or open it in a browser")
    .argument("<trace>", "a trace's .html or .json file")
    .addOption(new Option("--events", "list the events").conflicts([...WHOLE, "mermaid"]))
    .addOption(new Option("--mermaid", "print the events as a Mermaid sequence diagram").conflicts(WHOLE))
    .addOption(new Option("--player <name>", "only this player's events").argParser(collected(String)).conflicts(WHOLE))
    .addOption(
      new Option("--kind <kinds>", `only these kinds: ${TOPICS.join(", ")}, or all`)
        .argParser(collected(topicsIn))
        .conflicts(WHOLE),
    )
    .addOption(new Option("--grep <text>", "only events that mention this text or hash").conflicts(WHOLE))
    .addOption(new Option("--calm", "of an explored failure, list the calm order").conflicts(WHOLE))
    .option("--json", "print the whole trace as JSON")
    .option("-o, --output <file>", "write it again, as .html or .json")
    .option("--open", "open it in the default browser")
    .action(show);
}

async function show(path: string, options: ShowOptions): Promise<void> {
  const trace = await readTrace(path);
  const { json, mermaid, events, player, kind, grep, calm, output, open } = options;
  if (output) await writeTrace(output, trace);
  if (open) await openInBrowser(trace);
  if (json) return console.log(JSON.stringify(trace).replace(/[\u007f-\u009f]/g, unicodeEscape));
  if (output) return console.log(`Wrote ${printable(output)}`);
  if (!(mermaid || events || player || kind || grep || calm)) return console.log(summaryText(trace));
  const run = trace.runs[calm ? 0 : trace.runs.length - 1];
  const lanes = player && new Set(player.map((name) => laneOf(run, name)));
  const shown = filterEvents(run, { topics: kind ? new Set(kind.flat()) : DEFAULT_TOPICS, lanes, search: grep });
  console.log(mermaid ? mermaidOf(run, shown).trimEnd() : eventsText(run, shown) || "No event passes the filter.");
}

function topicsIn(text: string): Topic[] {
  if (text === "all") return [...TOPICS];
  return text.split(",").map((name) => {
    const topic = TOPICS.find((known) => known === name);
    if (topic) return topic;
    throw new InvalidArgumentError(`Choose from ${TOPICS.join(", ")}, or all.`);
  });
}

function laneOf({ lanes }: Run, name: string): number {
  const lane = lanes.findIndex((known) => known.node === name || known.name.split(" & ").includes(name));
  if (lane >= 0) return lane;
  throw new Error(`The trace has no player ${name}. Its players are: ${lanes.map((known) => known.name).join(", ")}.`);
}

function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** The page is written afresh, so that only this Fermata's script runs, wherever the file came from. */
async function openInBrowser(trace: Trace): Promise<void> {
  const page = resolve(join(await mkdtemp(join(tmpdir(), "fermata-trace-")), "trace.html"));
  await writeTrace(page, trace);
  const opener =
    process.env.BROWSER ||
    (process.platform === "darwin" ? "open" : process.platform === "win32" ? "explorer" : "xdg-open");
  const browser = spawn(opener, [page], { detached: true, stdio: "ignore" });
  await once(browser, "spawn").catch(() => {
    throw new Error(`Cannot start ${opener}. Open ${page} in a browser, or name one in the BROWSER variable.`);
  });
  browser.unref();
}
