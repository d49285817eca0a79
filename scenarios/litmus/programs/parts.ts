// What many programs are made of.
import * as p from "../../../fixtures/probe/probe.js";
import type { Actor, Hash, Trial } from "../harness/trial.js";

/** About how long a commit takes to reach a peer on Holochain. */
export const SPREAD_MS = 300;

export const isFound = (read: p.Script): p.Script => p.when(read, true, false);
export const succeeds = (script: p.Script): p.Script => p.equal(p.variant(p.attempt(script)), "Ok");
export const hashOf = (signed: p.Script): p.Script => p.at(signed, "hashed", "hash");
export const hashesOf = (list: p.Script): p.Script => p.each(list, hashOf(p.item));
export const isSame = (one: Hash, other: Hash): boolean => Buffer.compare(one, other) === 0;

/** A write after which `post_commit` runs the script. */
export const withPostCommit = (base: p.Script, script: p.Script, ordering?: p.Ordering): p.Script =>
  p.createLink(base, base, { tag: p.pack({ post_commit: p.quote(script) }), ordering });

/** False if the call fails with this error. Any other failure fails the trial. */
export async function passes(call: Promise<unknown>, unless: RegExp): Promise<boolean> {
  try {
    await call;
    return true;
  } catch (error) {
    if (unless.test(String(error))) return false;
    throw error;
  }
}

export const commits = (call: Promise<unknown>): Promise<boolean> => passes(call, /head has moved|HeadMoved/);

/** Names which of two things are so: "neither", "both", or "<name> alone". */
export function whichOf(facts: Record<string, unknown>): string {
  const names = Object.keys(facts).filter((name) => facts[name]);
  return ["neither", `${names[0]} alone`, "both"][names.length];
}

/** The name of the one that resolves first. It waits for all. */
export async function firstOf(runners: Record<string, Promise<unknown>>): Promise<string> {
  const order: string[] = [];
  await Promise.all(Object.entries(runners).map(([name, runner]) => runner.then(() => order.push(name))));
  return `${order[0]} first`;
}

/**
 * Makes two reads in one call, again and again, until either finds something. The first "alone" proves that it came
 * first. The second "alone" may also mean that both came between the two reads.
 */
export async function firstSight({ until }: Trial, reader: Actor, reads: Record<string, p.Script>): Promise<string> {
  const look = Object.fromEntries(Object.entries(reads).map(([name, read]) => [name, isFound(read)]));
  return until(async () => {
    const sight = whichOf(await reader.run<Record<string, boolean>>(look));
    return sight !== "neither" && sight;
  });
}
