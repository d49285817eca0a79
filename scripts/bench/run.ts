// `npm run bench -- [part ...] [--rounds 3] [--runs 1000] [--against <commit>]`. With no part, it runs the first.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { bundled, FERMATA, figure, printTable, quantile, sample, type Samples } from "./children.js";
import { compared, Earlier, type Pair, times } from "./earlier.js";
import { findTryorama } from "./tryorama.js";

const RELEASE = "0f19ac0";
const BACKENDS = ["processes", "simulation"];
const SIDE_BY_SIDE_PARTS = ["start", "pair", "crowd"];
const ROWS = {
  first: "Two players to the first answered call, first scenario (ms)",
  later: "The same, later scenarios (ms)",
  sync: "One write, then `dhtSync` (ms)",
  write: "A call that writes one entry (ms)",
  noop: "A call that does nothing (ms)",
  crowd: "10 players, 100 writes, synced, with set-up (ms)",
  memory: "Memory of all processes, two players (MiB)",
};
const PARTS: Record<string, () => Promise<void>> = {
  "side-by-side": sideBySide,
  search,
  exploring,
  scale,
  thousand: () => scaleOf([["simulation", "1000", "5"]], 1),
  growth,
  coverage,
};

const { values, positionals } = parseArgs({
  options: {
    rounds: { type: "string", default: "3" },
    runs: { type: "string", default: "1000" },
    against: { type: "string", default: RELEASE },
  },
  allowPositionals: true,
});
const unknown = positionals.find((part) => !Object.hasOwn(PARTS, part));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(PARTS).join(", ")}.`);
const [rounds, runs] = [Number(values.rounds), Number(values.runs)];
if (!Number.isInteger(rounds) || rounds < 1) throw new Error(`--rounds must be 1 or more, not ${values.rounds}.`);
if (!(runs > 0 && runs % 10 === 0)) throw new Error(`--runs must be a multiple of 10, not ${values.runs}.`);
const earlier = await Earlier.build(values.against);
const COMPARISON = ["Now", `\`${earlier.commit}\``, "Times better"];
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
for (const part of positionals.length > 0 ? positionals : ["side-by-side"]) await PARTS[part]();

async function sideBySide(): Promise<void> {
  const pairs: Pair[] = [];
  for (const FERMATA_BACKEND of BACKENDS) {
    let pair: Pair | undefined;
    for (let round = 0; round < rounds; round++) {
      for (const part of SIDE_BY_SIDE_PARTS)
        pair = await earlier.compare("side-by-side", [part], { FERMATA_BACKEND }, pair);
    }
    pairs.push(pair!);
  }
  printTable(
    ["Median", ...BACKENDS.flatMap((name) => [`\`${name}\``, ...COMPARISON.slice(1)])],
    Object.entries(ROWS).map(([name, title]) => [title, ...pairs.flatMap((pair) => compared(pair, name))]),
  );
  await besideTryorama(pairs.map(({ now }) => now));
}

async function besideTryorama(ours: Samples[]): Promise<void> {
  const tryorama = await findTryorama();
  if ("lack" in tryorama) return console.log(`Without Tryorama: ${tryorama.lack}.\n`);
  console.log(`Tryorama runs on ${tryorama.version}.\n`);
  // A round of Tryorama takes minutes, so it gets one, in which most steps are repeated.
  const peer: Samples = new Map();
  for (const part of SIDE_BY_SIDE_PARTS) await sample("side-by-side", [tryorama.module, part], {}, peer);
  const spread = (samples?: number[]): string =>
    figure(quantile(samples)) +
    (samples?.length === 1 ? "" : ` (${figure(quantile(samples, 0.25))}–${figure(quantile(samples, 0.75))})`);
  const rows = Object.entries(ROWS).map(([name, title]) => [
    title,
    spread(peer.get(name)),
    ...ours.map((own) => `${spread(own.get(name))}, ${figure(quantile(peer.get(name)) / quantile(own.get(name)))}×`),
  ]);
  printTable(["Median (middle half), ratio", "Tryorama", ...BACKENDS.map((name) => `\`${name}\``)], rows);
}

async function search(): Promise<void> {
  const args = [await bundled("searched"), String(runs)];
  const one = await earlier.compare("searching", [...args, "1"]);
  const two = await earlier.compare("searching", [...args, "2"]);
  const gainOver = (name: string): string[] =>
    (["now", "before"] as const).map((build) =>
      times(quantile(two[build].get("rate")) / quantile(one[build].get(name))),
    );
  printTable(
    [`Schedules a second, over ${figure(runs)} runs`, ...COMPARISON],
    [
      ["On one core", ...compared(one, "rate on one core", "more")],
      ["One worker, with V8's helper threads on other cores", ...compared(one, "rate", "more")],
      ["Two workers", ...compared(two, "rate", "more")],
      ["Two workers against one core", ...gainOver("rate on one core"), ""],
      ["Two workers against one worker", ...gainOver("rate"), ""],
    ],
  );
}

async function exploring(): Promise<void> {
  const pair = await earlier.compare("exploring", [String(runs)]);
  const courses = (name: string): string[] =>
    [pair.now, pair.before].map((samples) => (samples.get(name) ?? []).map((mib) => Math.round(mib)).join(", "));
  printTable(
    [`Exploring from a snapshot, ${figure(runs)} runs`, ...COMPARISON],
    [
      ["Schedules a second on one core", ...compared(pair, "rate", "more")],
      ["Heap at each tenth of the runs (MiB)", ...courses("heap"), compared(pair, "heap")[2]],
      ["Resident at each tenth of the runs (MiB)", ...courses("resident"), compared(pair, "resident")[2]],
    ],
  );
}

function scale(): Promise<void> {
  return scaleOf([
    ["simulation", "100"],
    ["processes", "30"],
  ]);
}

async function scaleOf(cases: string[][], roundCount = rounds): Promise<void> {
  const rows: string[][] = [];
  for (const [backend, ...args] of cases) {
    const pair: Pair = { now: new Map(), before: new Map() };
    for (let round = 0; round < roundCount; round++)
      await earlier.compare("scale", args, { FERMATA_BACKEND: backend }, pair);
    const arcs = args[1] ? `partial, redundancy ${args[1]}` : "full";
    rows.push([
      `\`${backend}\``,
      figure(Number(args[0])),
      arcs,
      ...compared(pair, "seconds"),
      ...compared(pair, "memory"),
    ]);
  }
  printTable(["Backend", "Agents", "Arcs", "Seconds", ...COMPARISON.slice(1), "MiB", ...COMPARISON.slice(1)], rows);
}

async function growth(): Promise<void> {
  const pair = await earlier.compare("growth", []);
  const sizes = [...new Set([...pair.now.keys()].map((name) => name.split(" ")[1]))].filter(Number);
  const rows = ["write", "get", "gossip"].map((what) => [
    what,
    ...sizes.map((size) => compared(pair, `${what} ${size}`)).map(([ms, , ratio]) => `${ms} (${ratio})`),
  ]);
  const heading = `Median ms (times better than \`${earlier.commit}\`), by links on one base`;
  printTable([heading, ...sizes.map((size) => figure(Number(size)))], rows);
}

/** Off and on take turns, so that a change in the machine's load touches both. The release has no coverage. */
async function coverage(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "fermata-coverage-"));
  const rows: string[][] = [];
  for (const [app, title] of [
    ["chat", "The chatroom, stripped"],
    ["count", "Zomes with line tables"],
  ]) {
    for (const backend of BACKENDS) {
      const [off, on]: [Pair, Samples] = [{ now: new Map(), before: new Map() }, new Map()];
      for (let round = 0; round < rounds; round++) {
        await earlier.compare("covering", [app], { FERMATA_BACKEND: backend, FERMATA_COVERAGE: "" }, off);
        await sample("covering", [FERMATA, app], { FERMATA_BACKEND: backend, FERMATA_COVERAGE: folder }, on);
      }
      const [offMs, onMs] = [off.now, on].map((samples) => quantile(samples.get("cpu")));
      rows.push([title, `\`${backend}\``, ...compared(off, "cpu"), figure(onMs), times(onMs / offMs)]);
    }
  }
  rmSync(folder, { recursive: true });
  printTable(
    ["Median CPU time", "Backend", "Coverage off (ms)", ...COMPARISON.slice(1), "On (ms)", "On against off"],
    rows,
  );
}
