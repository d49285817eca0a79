import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { Command, Option } from "commander";
import type { ExploreOptions } from "../../explore/index.js";
import { printable } from "../../trace/index.js";
import { wholeNumber } from "../usage/arguments.js";

const count = wholeNumber(0, Number.MAX_SAFE_INTEGER);
const MODULE = "a file that exports `async (scenario) => { … }` by default, or file#name";

const SUITE_FLAGS = ["runs", "time", "seed", "shard", "trace", "json", "github", "syncs"];

interface Flags extends Pick<
  ExploreOptions,
  "strategy" | "runs" | "seed" | "depth" | "workers" | "shard" | "syncs" | "maxSteps"
> {
  time?: number;
  maxDelay?: number;
  loss?: number | true;
  partitions?: number | true;
  crashes?: number | true;
  trace?: string;
  save?: string;
  json?: boolean;
  github?: boolean;
}

export function exploreCommand(): Command {
  return new Command("explore")
    .description("run a scenario, or each of a test suite's, under many schedules, and shrink the first that fails")
    .usage("[options] <module>\n       fermata explore [options] -- <test command>")
    .argument("<module>", MODULE)
    .argument("[command...]", "after --, a command such as `npx vitest run`, whose every runScenario is searched")
    .addOption(new Option("--strategy <name>", "how to choose schedules").choices(["random", "pct", "exhaustive"]))
    .option("--runs <n>", "at most this many runs (default: 1000; for each case of a suite, 200)", count)
    .option("--time <seconds>", "start no run after this long", count)
    .option("--seed <n>", "repeat a search", count)
    .option("--depth <n>", "the most deviations (exhaustive), or the bug depth (pct)", count)
    .option("--loss [n]", "lose up to n messages in a run", count)
    .option("--partitions [n]", "cut a player off up to n times in a run", count)
    .option("--crashes [n]", "crash up to n conductors in a run", count)
    .addOption(
      new Option("--syncs <what>", "with skip, a dhtSync may return early, and the app is judged").choices([
        "keep",
        "skip",
      ]),
    )
    .option("--max-delay <ms>", "the most that delays add up to (default: 5000)", count)
    .option("--max-steps <n>", "a longer run is inconclusive (default: 100000)", count)
    .option("--workers <n>", "search in this many processes", count)
    .option("--shard <k/n>", "make only the kth of every n runs; needs --seed")
    .option("--trace <path>", "write the calm and the failing order side by side")
    .option("--save <file>", "write a failure's replay to this file")
    .option("--json", "print the summary or the finding as JSON")
    .option("--github", "annotate a suite's findings for GitHub Actions (default: when it runs there)")
    .action(searchEither);
}

export function replayCommand(): Command {
  return new Command("replay")
    .description("run a scenario again under the schedule that explore found")
    .argument("<module>", MODULE)
    .argument("<replay>", "the replay string, or a file that holds it")
    .option("--trace <path>", "write a trace of the run")
    .action(async (module: string, source: string, { trace }: { trace?: string }) => {
      const { loadBody, moduleUrl, replay } = await loadSearch();
      await replay(await loadBody(moduleUrl(module)), source, { trace });
      console.log("The scenario passes under that schedule.");
    });
}

/** Loaded late, so that the other commands start sooner. A scenario's module may use earlier APIs without importing any. */
async function loadSearch(): Promise<typeof import("../../explore/index.js")> {
  await import("../../legacy/index.js");
  return import("../../explore/index.js");
}

async function searchEither(first: string, rest: string[], flags: Flags, command: Command): Promise<void> {
  const isModule = rest.length === 0 && /\.[cm]?[jt]sx?(#[\w$]+)?$/.test(first);
  const isSuite = process.argv.includes("--") && !isModule;
  if (!isSuite && rest.length > 0) command.error("error: give one module, or -- and then a test command");
  const misplaced = Object.keys(flags).find((flag) => (isSuite ? !SUITE_FLAGS.includes(flag) : flag === "github"));
  const { long } = command.options.find((option) => option.attributeName() === misplaced) ?? {};
  if (long) command.error(`error: ${long} is not for ${isSuite ? "a test command" : "a module"}`);
  if (flags.runs === 0 || flags.time === 0) command.error("error: --runs and --time must be 1 or more");
  if (!isSuite) return search(first, flags);
  const { searchSuite } = await import("./suite.js");
  process.exitCode = await searchSuite([first, ...rest], flags);
}

async function search(module: string, flags: Flags): Promise<void> {
  const { explore, DefectError, RaceError } = await loadSearch();
  const { time, maxDelay, loss, partitions, crashes, save, json, ...rest } = flags;
  const options = { ...rest, timeMs: time && time * 1000, maxDelayMs: maxDelay, faults: { loss, partitions, crashes } };
  try {
    const summary = await explore(module, options);
    if (json) console.log(JSON.stringify({ found: false, ...summary }));
  } catch (error) {
    if (!(error instanceof RaceError)) throw error;
    if (save) await saveReplay(save, error.replay);
    if (!json) throw error;
    const defects = error instanceof DefectError ? error.defects : undefined;
    console.log(JSON.stringify({ found: true, error: error.cause.message, ...error.finding, defects }));
    process.exitCode = 1;
  }
}

/** A file that cannot be written must not cost the finding. */
async function saveReplay(path: string, replay: string): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, `${replay}\n`);
  } catch (error) {
    console.error(printable(`Cannot save the replay to ${path}: ${(error as Error).message}`));
  }
}
