import { basename } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { currentTestName } from "../../platform/index.js";
import { callSite, placeOf, printable, type CallSite } from "../../trace/index.js";
import { decodeReplay } from "../replay/format.js";
import type { TestId } from "../replay/shape.js";

/** One scenario of a suite. */
export interface Case {
  id: TestId;
  /** For people: the test's name, with a number from its second scenario on. */
  name: string;
  file?: string;
  line?: number;
}

const scenariosBegun = new Map<string, number>();
let hasToldOfReplay = false;

/** Counts it too, so call once for each scenario. */
export function beginCase(site: CallSite = callSite()): Case {
  const { path, line } = placeOf(site) ?? {};
  const file = basename(path ?? "");
  const name = currentTestName() ?? `${file}:${line}`;
  const nth = (scenariosBegun.get(`${path} ${name}`) ?? 0) + 1;
  scenariosBegun.set(`${path} ${name}`, nth);
  return { id: { file, name, nth }, name: nth === 1 ? name : `${name} (scenario ${nth})`, file: path, line };
}

/** A replay that `explore` made names no test, and is for every scenario. */
export function isReplayForThisCase(source: string): boolean {
  const { test } = decodeReplay(source);
  if (!test || isDeepStrictEqual(beginCase().id, { ...test })) return true;
  // A test that has been renamed would otherwise pass without a word, as if its race were fixed.
  const note = `FERMATA_REPLAY is for "${test.name}" in ${test.file}. Other scenarios run as usual.`;
  if (!hasToldOfReplay) process.stderr.write(`${printable(note)}\n`);
  hasToldOfReplay = true;
  return false;
}
