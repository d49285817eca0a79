// `npm run bench -- [side-by-side] [scale] [growth] [exploring] [coverage] [--rounds 3]`; with no part named, the first.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { FERMATA, figure, printTable, quantile, sample, type Samples } from "./children.js";
import { findTryorama } from "./tryorama.js";

const ROWS = {
  first: "Two players to the first answered call, first scenario (ms)",
  later: "The same, later scenarios (ms)",
  sync: "One write, then `dhtSync` (ms)",
  write: "A call that writes one entry (ms)",
  noop: "A call that does nothing (ms)",
  crowd: "10 players, 100 writes, synced, with set-up (ms)",
  memory: "Memory of all processes, two players (MiB)",
};
const PARTS: Record<string, () => Promise<void>> = { "side-by-side": sideBySide, scale, growth, exploring, coverage };

const { values, positionals } = parseArgs({
  options: { rounds: { type: "string", default: "3" } },
  allowPositionals: true,
});
const unknown = positionals.find((part) => !(part in PARTS));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(PARTS).join(", ")}.`);
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
for (const part of positionals.length > 0 ? positionals : ["side-by-side"]) await PARTS[part]();

async function sideBySide(): Promise<void> {
  const tryorama = await findTryorama();
  console.log("lack" in tryorama ? `Without Tryorama: ${tryorama.lack}.\n` : `Tryorama runs on ${tryorama.version}.\n`);
  // A round of Tryorama takes minutes, so it gets one, in which most steps are repeated.
  const peer = "module" in tryorama ? await measure(tryorama.module, {}, 1) : undefined;
  const backends = ["processes", "simulation"];
  const ours: Samples[] = [];
  for (const backend of backends)
    ours.push(await measure(FERMATA, { FERMATA_BACKEND: backend }, Number(values.rounds)));
  const spread = (samples?: number[]): string =>
    figure(quantile(samples)) +
    (samples?.length === 1 ? "" : ` (${figure(quantile(samples, 0.25))}–${figure(quantile(samples, 0.75))})`);
  const rows = Object.entries(ROWS).map(([name, title]) => {
    const ratio = (samples: Samples): string =>
      peer ? `, ${figure(quantile(peer.get(name)) / quantile(samples.get(name)))}×` : "";
    return [
      title,
      ...(peer ? [spread(peer.get(name))] : []),
      ...ours.map((samples) => spread(samples.get(name)) + ratio(samples)),
    ];
  });
  printTable(
    ["Median (middle half), ratio", ...(peer ? ["Tryorama"] : []), ...backends.map((name) => `\`${name}\``)],
    rows,
  );
}

async function measure(module: string, env: Record<string, string>, rounds: number): Promise<Samples> {
  const samples: Samples = new Map();
  for (let round = 0; round < rounds; round++) {
    for (const part of ["start", "pair", "crowd"]) await sample("side-by-side", [module, part], env, samples);
  }
  return samples;
}

async function scale(): Promise<void> {
  const cases = [
    ["simulation", "100"],
    ["simulation", "1000", "5"],
    ["processes", "30"],
  ];
  const rows: string[][] = [];
  for (const [backend, ...args] of cases) {
    const samples = await sample("scale", [FERMATA, ...args], { FERMATA_BACKEND: backend });
    const figures = ["seconds", "memory"].map((name) => figure(quantile(samples.get(name))));
    rows.push([
      `\`${backend}\``,
      figure(Number(args[0])),
      args[1] ? `partial, redundancy ${args[1]}` : "full",
      ...figures,
    ]);
  }
  printTable(["Backend", "Agents", "Arcs", "Seconds", "MiB"], rows);
}

async function growth(): Promise<void> {
  const samples = await sample("growth", [FERMATA]);
  const sizes = [...new Set([...samples.keys()].map((name) => name.split(" ")[1]))].filter(Number);
  const rows = ["write", "get", "gossip"].map((what) => [
    what,
    ...sizes.map((size) => figure(quantile(samples.get(`${what} ${size}`)))),
  ]);
  printTable(["Median ms, by links on one base", ...sizes.map((size) => figure(Number(size)))], rows);
}

async function exploring(): Promise<void> {
  const samples = await sample("exploring", [FERMATA, "10000"]);
  const course = (name: string): string => (samples.get(name) ?? []).map((mib) => Math.round(mib)).join(", ");
  printTable(
    ["Exploring from a snapshot, 10,000 runs", ""],
    [
      ["Schedules a second on one core", figure(quantile(samples.get("rate")))],
      ["Heap at each 1,000 runs (MiB)", course("heap")],
      ["Resident at each 1,000 runs (MiB)", course("resident")],
    ],
  );
}

/** Off and on take turns, so that a change in the machine's load touches both. */
async function coverage(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "fermata-coverage-"));
  const rows: string[][] = [];
  for (const [app, title] of [
    ["chat", "The chatroom, stripped"],
    ["count", "Zomes with line tables"],
  ]) {
    for (const backend of ["processes", "simulation"]) {
      const [off, on]: Samples[] = [new Map(), new Map()];
      for (let round = 0; round < Number(values.rounds); round++) {
        await sample("covering", [FERMATA, app], { FERMATA_BACKEND: backend, FERMATA_COVERAGE: "" }, off);
        await sample("covering", [FERMATA, app], { FERMATA_BACKEND: backend, FERMATA_COVERAGE: folder }, on);
      }
      const [offMs, onMs] = [off, on].map((samples) => quantile(samples.get("cpu")));
      rows.push([title, `\`${backend}\``, figure(offMs), figure(onMs), `${(onMs / offMs).toFixed(2)}×`]);
    }
  }
  rmSync(folder, { recursive: true });
  printTable(["Median CPU time", "Backend", "Coverage off (ms)", "On (ms)", "Ratio"], rows);
}
