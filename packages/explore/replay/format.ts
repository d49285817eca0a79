import { readFileSync, statSync } from "node:fs";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Point } from "../../scenario/index.js";
import { pathOf } from "../../platform/index.js";
import { readRecording, type Recording } from "./shape.js";

/** Format 2 is format 1 with deviations of chance. Format 3 may also have a test, a schedule or a lag. */
const VERSION = 3;
const MAX_BYTES = 16 * 1024 * 1024;

/** Thrown when a replay cannot be read, or when the scenario no longer does what the replay recorded. */
export class ReplayError extends Error {
  override name = "ReplayError";
}

/** `fermata-replay-`, the oldest format that can hold it and a dot, then deflated JSON in base64url. */
export function encodeReplay(run: Omit<Recording, "moments"> & { points: Point[] }): string {
  const { seed, deviations, limits, points, code, error, test, schedule, lag } = run;
  const { maxDelayMs, maxPartitionMs, maxSteps } = limits;
  const recording: Recording = {
    seed,
    deviations,
    limits: { maxDelayMs, maxPartitionMs, maxSteps },
    moments: momentsOf(points),
    code: code.map(shortHash),
    error: error.slice(0, 200),
    test,
    schedule,
    lag,
    recordsWaitForNothing: true,
  };
  const version = test || schedule || lag ? 3 : deviations.some(({ type }) => type === "chance") ? 2 : 1;
  return `fermata-replay-${version}.${deflateRawSync(JSON.stringify(recording), { level: 9 }).toString("base64url")}`;
}

/** Takes the string, or the path of a text file that holds it. Line breaks and other text around it do no harm. */
export function decodeReplay(source: string): Recording {
  const text = /^\s*(FERMATA_REPLAY=)?fermata-replay-\d+\./.test(source) ? source : readText(source);
  const [, version, packed] = /fermata-replay-(\d+)\.([\w\s-]*)/.exec(text) ?? [];
  if (version === undefined)
    throw new ReplayError(`${source} holds no replay. One begins with "fermata-replay-" and a number.`);
  if (Number(version) < 1 || Number(version) > VERSION) {
    throw new ReplayError(
      `This replay has format ${version}, and this Fermata reads formats up to ${VERSION}. Update Fermata.`,
    );
  }
  try {
    const json = inflateRawSync(Buffer.from(packed.replace(/\s/g, ""), "base64url"), { maxOutputLength: MAX_BYTES });
    const recording = readRecording(JSON.parse(json.toString()));
    return Number(version) > 1 || recording.recordsWaitForNothing ? recording : fromFirstRelease(recording);
  } catch (cause) {
    throw new ReplayError(`The replay is cut short or damaged (${(cause as Error).message}). Copy all of it again.`, {
      cause,
    });
  }
}

/**
 * The first release wrongly had a record wait for the action before it, so to hold an action was to hold the next
 * record too. A replay from that release is given that hold outright, which Holochain can produce as well.
 * Its holds of single ops also applied to answers.
 */
function fromFirstRelease(recording: Recording): Recording {
  const deviations = recording.deviations.map((made) =>
    "kind" in made && (made.seqs || made.opType) ? { ...made, withNextRecord: !made.opType, withAnswers: true } : made,
  );
  return { ...recording, deviations };
}

export function momentsOf(points: Point[]): string[] {
  return points.filter(({ when }) => when === "before").map(({ moment }) => moment.replace(/ #\d+$/, ""));
}

export function shortHash(hash: string): string {
  return hash.slice(-6);
}

function readText(path: string): string {
  try {
    if (statSync(pathOf(path)).size > MAX_BYTES) throw new Error(`it is over ${MAX_BYTES} bytes`);
    // The replay is ASCII, so without its zero bytes UTF-16 reads the same.
    return readFileSync(pathOf(path), "latin1").replaceAll("\0", "");
  } catch (cause) {
    const why = (cause as NodeJS.ErrnoException).code ?? (cause as Error).message;
    throw new ReplayError(`"${path.slice(0, 200)}" is neither a replay string nor a file that can be read (${why}).`, {
      cause,
    });
  }
}
