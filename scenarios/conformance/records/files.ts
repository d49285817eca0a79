import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { execa } from "execa";
import type { ProbeLine } from "../../../fixtures/probe/probe.js";
import type { Json } from "./normalise.js";

/** The release that each line's record is of. */
export const RELEASES: Record<ProbeLine, string> = { "0.6": "0.6.3", "0.7": "0.7.1" };

/** The line of the `holochain` on PATH, which must be one of those releases. */
export async function installedLine(): Promise<ProbeLine> {
  const { stdout = "" } = await execa("holochain", ["--version"], { reject: false });
  const found = Object.entries(RELEASES).find(([, version]) => stdout.endsWith(` ${version}`));
  if (found) return found[0] as ProbeLine;
  throw new Error(`Recording needs holochain ${Object.values(RELEASES).join(" or ")} on PATH; found "${stdout}".`);
}

export interface Recorded {
  /** How many runs on the real conductor went into it. */
  runs: number;
  notes: Record<string, Json>;
}

export type TopicRecord = Record<string, Recorded>;

export function readRecord(line: ProbeLine, topic: string): TopicRecord {
  const file = fileOf(line, topic);
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
}

/** One answer a line, so that a change reads well in a diff. */
export function writeRecord(line: ProbeLine, topic: string, record: TopicRecord): void {
  const cases = Object.entries(record).map(([name, { runs, notes }]) => {
    const lines = Object.entries(notes).map(
      ([label, answer]) => `  ${JSON.stringify(label)}: ${JSON.stringify(answer)}`,
    );
    return `${JSON.stringify(name)}: {"runs": ${runs}, "notes": {\n${lines.join(",\n")}\n}}`;
  });
  mkdirSync(new URL(".", fileOf(line, topic)), { recursive: true });
  writeFileSync(fileOf(line, topic), `{\n${cases.join(",\n")}\n}\n`);
}

export function fileOf(line: ProbeLine, topic: string): URL {
  return new URL(`../../../fixtures/conformance/${RELEASES[line]}/${topic}.json`, import.meta.url);
}
