import { rm } from "node:fs/promises";
import { join } from "node:path";
import { realTimeUs } from "../../trace/index.js";
import type { Subject } from "../model/subject.js";
import type { Reading, Suspicion } from "../model/suspicion.js";
import { digestOf } from "../model/values.js";
import { LIMITS, NETWORK } from "../stage/open-stage.js";
import { shows } from "./run-test.js";
import { shrink } from "./shrink.js";
import { testBody, type Case, type TestBody } from "./test-body.js";

export type Candidate = Pick<Suspicion, "id" | "story" | "check" | "isRunaway"> & { reading: Reading };

export interface Proof extends TestBody {
  /** Which of the candidates it is. */
  index: number;
  title: string;
  options: object;
  trace: string;
}

/** A loop that has outlasted the play's limits gets these before it is called endless. They take some seconds. */
const PATIENT_LIMITS = { ...LIMITS, steps: 1_000_000_000, hostCalls: 20_000 };

/** Shrinks the first candidate whose test fails, and writes its trace. Past the deadline it no longer shrinks. */
export async function prove(
  subject: Subject,
  candidates: Candidate[],
  folder: string,
  deadlineUs: number,
): Promise<Proof | undefined> {
  for (const [index, { id, story, check, reading, isRunaway }] of candidates.entries()) {
    const fails = (tried: Case): Promise<boolean> => shows(subject, tried, { ...NETWORK, zomeLimits: LIMITS });
    const shrunk = await shrink({ story, check }, fails, () => realTimeUs() < deadlineUs);
    if (!shrunk) continue;
    const title = `${reading.title}${check.type === "crash" ? circumstancesOf(shrunk) : ""}`.replace(
      /(?<![.!?]")$/,
      ".",
    );
    const options = {
      ...NETWORK,
      ...(isRunaway && { zomeLimits: PATIENT_LIMITS }),
      ...(check.type === "callback" && { events: true }),
    };
    const trace = join(folder, "traces", `${fileNameOf(id)}.html`);
    if (await shows(subject, shrunk, { ...options, trace: { path: trace, title } }))
      return { ...testBody(subject, shrunk), index, title, options, trace };
    await rm(trace, { force: true });
  }
  return undefined;
}

/** An id holds the app's names, which may be anything. */
export function fileNameOf(id: string): string {
  const plain = id.replace(/[^A-Za-z\d_]+/g, "-");
  return /^[\w:/. -]{1,100}$/.test(id) ? plain : `${plain.slice(0, 80)}-${digestOf(id)}`;
}

/** The unusual values that shrinking could not do without. */
function circumstancesOf({ story }: Case): string {
  const own = story.at(-1)!.oddities.map(({ words }) => words);
  const earlier = story
    .slice(0, -1)
    .flatMap(({ fn, oddities }) => oddities.map(({ words }) => `${fn.name} where ${words}`));
  const parts = [
    own.length > 0 && ` when ${own.join(" and ")}`,
    earlier.length > 0 && ` after ${earlier.join(" and ")}`,
  ];
  return (
    parts.filter(Boolean).join(",") || (story.length > 1 ? ` after ${story.at(-2)!.fn.name}` : " on input that decodes")
  );
}
