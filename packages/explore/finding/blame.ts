import type { Call, History } from "../history/history.js";
import { isPanic } from "../history/panics.js";
import type { Deviation } from "../model/deviation.js";
import type { Run } from "../run/run.js";
import type { Causes } from "./causes.js";
import type { Inquiry } from "./inquiry.js";

export interface Verdict {
  blame?: "test" | "app";
  sentence: string;
}

/** Tells a test that merely lacks a sync from a fault of the app. Gives nothing where the run does not show which it is. */
export async function verdictOf(
  inquiry: Inquiry,
  { deviations }: Run,
  { history, misses, herald }: Causes,
  calm: History,
): Promise<Verdict | undefined> {
  const ofApp = (why: string): Verdict => ({
    blame: "app",
    sentence: `The app is at fault, and a sync would only hide it: ${why}.`,
  });
  const nameOf = ({ node, fn }: Call): string => `${node}'s ${fn}`;
  const readers = [...new Set(misses.map(({ read }) => read.call.root))];
  if (herald) return ofApp("it announces a record that cannot be read yet");
  const crashed = readers.find(({ error }) => isPanic(error));
  if (crashed) return ofApp(`${nameOf(crashed)} panics while data is on its way`);
  const unbidden = readers.find(({ origin }) => origin !== "client");
  if (unbidden) return ofApp(`${nameOf(unbidden)} runs by itself, and cannot count on data having arrived`);
  const blind = readers.find((call) => hasWrittenBlindly(call, history, calm));
  if (blind) return ofApp(`${nameOf(blind)} decides what to write by what it can see, and what it wrote stays`);
  if (deviations.some(({ type }) => type === "chance"))
    return { sentence: "The test or the app relies on something that Holochain leaves to chance." };

  if (deviations.length === 1 && deviations[0].type === "late")
    return { sentence: "The test or the app relies on the timing of calls that are made together." };

  const last = misses.at(-1);
  if (!last || !inquiry.hasTime()) return undefined;
  const reader = last.read.call.root;
  if (deviations.some(isPartial) && (await inquiry.follow(deviations.map(whole))).status === "passed")
    return ofApp(`${nameOf(reader)} copes with having none of that data or all of it, but not a part`);
  const { node, call } = last.op.record.commit;
  const writer = call?.root.moment ? `"${call.root.moment}"` : `what ${node} wrote`;
  return {
    blame: "test",
    sentence: `The test lacks a sync: "${reader.moment}" answered by what had reached ${last.read.node}. Put a dhtSync between it and ${writer}.`,
  };
}

/** Whether it wrote where the calm run's call was refused, or wrote something else that then outlasted a sync. */
function hasWrittenBlindly(call: Call, history: History, calm: History): boolean {
  const usual = calm.calls.find(({ moment }) => moment === call.moment);
  if (!usual || call.commits.length === 0) return false;
  const entriesOf = ({ commits }: Call): string[] =>
    commits.flatMap(({ records }) => records.map(({ action, entry }) => `${action.type} ${entry ?? ""}`));
  const [made, expected] = [entriesOf(call), entriesOf(usual)];
  // A function that only reads may still make the links of a path that it cannot see.
  const isUncalledFor =
    expected.length === 0 && (usual.error !== undefined || made.some((one) => !one.startsWith("CreateLink")));
  return isUncalledFor || (String(made) !== String(expected) && history.syncs.some(({ index }) => index > call.index));
}

function isPartial(deviation: Deviation): boolean {
  return deviation.type === "hold" && (deviation.seqs !== undefined || deviation.opType !== undefined);
}

function whole(deviation: Deviation): Deviation {
  if (deviation.type !== "hold") return deviation;
  const { seqs: _seqs, opType: _opType, ...link } = deviation;
  return link;
}
