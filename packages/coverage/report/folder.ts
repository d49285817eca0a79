import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { WasmHash } from "../../protocol/index.js";
import type { LineMap } from "../../ribosome/index.js";
import { converted, count, list, object, oneOf, orNull, parse, type Schema, text } from "../../schema/index.js";
import type { Collector } from "../record/collector.js";
import { type Batch, COUNTS_FILE, linesFileOf, VERSION } from "../record/format.js";
import { Tally } from "../record/tally.js";

export type Recording = Pick<Collector, "tally" | "lineMaps">;

/** No module has this many blocks, and a tally takes room for the highest number. */
const MAX_BLOCK = 1_000_000;
const RECORD_AGAIN = "Empty the folder and run the tests again.";

const isCounts = (value: unknown): value is number[] =>
  Array.isArray(value) && value.every((item) => Number.isSafeInteger(item) && item >= 0);
/** It becomes part of a file's name. */
const isHash = (value: unknown): value is WasmHash => typeof value === "string" && /^u[\w-]{52}$/.test(value);
const checked = <Value>(expected: string, passes: (value: never) => boolean): Schema<Value> =>
  converted(expected, (value) => (passes(value as never) ? (value as Value) : undefined));

const zomeFields = { role: text, zome: text, hash: checked<WasmHash>("a WASM hash", isHash) };
const BATCH = object({
  zomes: list(
    object({
      ...zomeFields,
      language: oneOf(["wasm", "typescript"]),
      metAtMs: count,
      functions: list(text),
      callbacks: list(text),
      entryTypes: list(text),
      linkTypes: list(orNull(text)),
      fault: orNull(text),
      noLines: orNull(text),
    }),
  ),
  deeds: list(
    object({
      ...zomeFields,
      subject: oneOf(["function", "entry", "link"]),
      name: text,
      change: orNull(oneOf(["create", "update", "delete"])),
      outcome: orNull(oneOf(["written", "accepted", "refused"])),
      count,
    }),
  ),
  blocks: list(
    checked<Batch["blocks"][0]>(
      "a WASM hash with its blocks and their counts",
      ([hash, pairs]: unknown[]) =>
        isHash(hash) &&
        isCounts(pairs) &&
        pairs.length % 2 === 0 &&
        pairs.every((item, at) => at % 2 || item < MAX_BLOCK),
    ),
  ),
});

const LINE_MAP = object({
  // The page shows these files, so a folder from elsewhere must not be able to name just any.
  files: list(
    object({ folder: text, path: checked<string>("the path of a Rust file", (path: string) => path.endsWith(".rs")) }),
  ),
  blockCount: count,
  sites: list(
    checked<LineMap["sites"][0]>(
      "a file, a line and lists of blocks",
      ([file, line, copies]: [number, number, unknown[]]) => isCounts([file, line]) && copies.every(isCounts),
    ),
  ),
});

/** Adds up what all processes have recorded. */
export function readFolder(folder: string): Recording {
  const stats = statSync(folder, { throwIfNoEntry: false });
  const names = stats?.isDirectory() ? readdirSync(folder).filter((name) => COUNTS_FILE.test(name)) : [];
  const tally = new Tally();
  for (const path of names.sort().map((name) => join(folder, name))) {
    // What follows the last line end was being written when its process was killed.
    for (const [index, line] of readFileSync(path, "utf8").split("\n").slice(0, -1).entries()) {
      const { deeds, ...rest } = read(BATCH, line, `Line ${index + 1} of ${path}`);
      tally.add({
        ...rest,
        deeds: deeds.map((deed) => ({ ...deed, change: deed.change ?? undefined, outcome: deed.outcome ?? undefined })),
      });
    }
  }
  if (tally.zomes.length === 0) {
    const state = !stats
      ? `There is no folder ${folder}`
      : stats.isDirectory()
        ? `${folder} holds no coverage`
        : `${folder} is not a folder`;
    throw new Error(`${state}. Set FERMATA_COVERAGE to a folder, run tests that install an app, and give that folder.`);
  }
  const withLines = tally.zomes.filter(({ language, fault, noLines }) => language === "wasm" && !fault && !noLines);
  const hashes = new Set(withLines.map(({ hash }) => hash));
  return { tally, lineMaps: new Map([...hashes].map((hash) => [hash, readLineMap(join(folder, linesFileOf(hash)))])) };
}

function readLineMap(path: string): LineMap {
  if (!existsSync(path)) throw new Error(`${path} is missing, and the counts need it. ${RECORD_AGAIN}`);
  const map = read(LINE_MAP, readFileSync(path, "utf8"), path);
  if (map.sites.every(([file]) => file < map.files.length)) return map;
  throw new Error(`${path} is damaged: it has lines of a file that it does not list. ${RECORD_AGAIN}`);
}

function read<Value>(schema: Schema<Value>, json: string, where: string): Value {
  const damaged = (fault: string): Error => new Error(`${where} is damaged: ${fault}. ${RECORD_AGAIN}`);
  let value: { fermataCoverage?: unknown } | null;
  try {
    value = JSON.parse(json);
  } catch {
    throw damaged("it is not JSON");
  }
  const version = value?.fermataCoverage;
  if (typeof version !== "number") throw damaged("it is not Fermata's coverage");
  if (version !== VERSION)
    throw new Error(
      `${where} is of format ${version}, and this Fermata reads format ${VERSION}. Use the Fermata that recorded it.`,
    );
  return parse(schema, value, ({ place, complaint }) => damaged(`${place} ${complaint}`));
}
