import { deserialize } from "node:v8";
import type { Subject } from "../model/subject.js";
import { playRun, type RunResult } from "../play/run.js";
import { prove, type Candidate, type Proof } from "../proof/prove.js";

/** The lore is sent as it was when the run was due, however long the job then waits. */
export type Job =
  | { type: "play"; seed: number; number: number; lore: Uint8Array }
  | { type: "prove"; candidates: Candidate[]; folder: string; deadlineUs: number };

export type ResultOf<Given extends Job> = Given extends { type: "play" } ? RunResult : Proof | undefined;

export type Answer = { result: unknown } | { error: string };

export function doJob(subject: Subject, job: Job): Promise<unknown> {
  return job.type === "play"
    ? playRun(subject, job.seed, job.number, deserialize(Buffer.from(job.lore)))
    : prove(subject, job.candidates, job.folder, job.deadlineUs);
}
