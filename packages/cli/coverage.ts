import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import {
  lcovOf,
  MEASURES,
  pageOf,
  readFolder,
  type Report,
  reportOf,
  shortfalls,
  textOf,
  type Thresholds,
} from "../coverage/index.js";
import { asApp, readApp } from "../library/index.js";
import { printable } from "../trace/index.js";
import { jsonText } from "./usage/exact-json.js";

interface CoverageOptions {
  json?: boolean;
  min?: Thresholds;
  html?: string;
  lcov?: string;
  bundle?: string;
  root?: string;
}

export function coverageCommand(): Command {
  return new Command("coverage")
    .description("report the functions, types and Rust lines that tests reached, and those that they never did")
    .argument("<folder>", "the folder that FERMATA_COVERAGE named while the tests ran")
    .option("--json", "print JSON")
    .option(
      "--min <percent>",
      "fail below this share of functions and of lines; or give each, as functions=90,types=80,lines=70",
      thresholdsIn,
    )
    .option("--html <file>", "where to write the page (default: index.html in the folder)")
    .option("--lcov <file>", "where to write the lines (default: lcov.info in the folder)")
    .option("--bundle <file>", "count only this .happ, .webhapp or .dna, and fail if the folder is of another")
    .option("--root <folder>", "the Cargo workspace, if the zomes were built elsewhere")
    .action(coverage);
}

function coverage(folder: string, options: CoverageOptions): void {
  const recording = readFolder(folder);
  const path = options.bundle;
  const bundle = path === undefined ? undefined : { path, app: readApp(asApp({ type: "path", value: path })) };
  const report = reportOf(recording, { root: resolve(options.root ?? "."), bundle });
  const hasLines = report.files.length > 0;
  const written = [
    write(options.html ?? join(folder, "index.html"), pageOf(report), "--html"),
    ...(hasLines ? [write(options.lcov ?? join(folder, "lcov.info"), lcovOf(report), "--lcov")] : []),
  ];
  console.log(options.json ? jsonOf(report) : `${textOf(report)}\n\nWrote ${printable(written.join(" and "))}`);
  for (const note of report.notes) console.error(`note: ${printable(note)}`);

  const faults = shortfalls(report, options.min ?? {});
  if (options.lcov && !hasLines) faults.push("There is no lcov to write, since no zome is Rust with line tables.");
  if (faults.length > 0) throw new Error(faults.join("\n"));
}

function jsonOf(report: Report): string {
  return jsonText({ ...report, files: report.files.map(({ path, lines }) => ({ path, lines })) }, 2);
}

function write(path: string, text: string, flag: string): string {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } catch (cause) {
    throw new Error(`Cannot write ${path}: ${(cause as Error).message}. Name another file with ${flag}.`, { cause });
  }
  return path;
}

function thresholdsIn(text: string, earlier: Thresholds = {}): Thresholds {
  const given = text.split(",").map((part) => {
    const [, name, percent] = /^\s*(?:(\w+)=)?(\d+(?:\.\d+)?)%?\s*$/.exec(part) ?? [];
    if (Number(percent) <= 100 && (name === undefined || MEASURES.some((measure) => measure === name)))
      return [name ?? "all", Number(percent)];
    throw new InvalidArgumentError(
      `Give a percentage from 0 to 100, alone or as in lines=80 for ${MEASURES.join(", ")}.`,
    );
  });
  return { ...earlier, ...Object.fromEntries(given) };
}
