import { leavesOf, type Path } from "../../shapes/index.js";
import type { Name } from "./story.js";
import { identityOf } from "./values.js";

/** Calls that once worked, in a test of the app or in an earlier run. Played again, they get other hashes. */
export interface Lesson {
  /** The players by the identities of their keys then. */
  agents: [identity: string, player: Name][];
  calls: {
    player: Name;
    fn: string;
    input: unknown;
    pauseMs?: number;
    /** Where its output had a value that a later call uses. */
    gives: { path: Path; identity: string }[];
  }[];
}

/** What a call leaves its caller with. */
export interface Output {
  result: unknown;
  entries: { hash: string; entryHash: string; content?: unknown }[];
}

export type PastCall = Omit<Lesson["calls"][number], "gives"> & { output?: Output };

export function lessonOf(agents: Lesson["agents"], past: PastCall[]): Lesson {
  const known = new Set(agents.map(([identity]) => identity));
  const used = new Set(past.flatMap(({ input }) => leavesOf(input).map(({ value }) => identityOf(value))));
  const calls = past.map(({ output, ...call }) => {
    for (const { value } of leavesOf(call.input)) known.add(identityOf(value) ?? "");
    const gives = leavesOf(output).flatMap(({ value, path }) => {
      const identity = identityOf(value);
      if (identity === undefined || !used.has(identity) || known.has(identity)) return [];
      known.add(identity);
      return [{ path, identity }];
    });
    return { ...call, gives };
  });
  return { agents, calls };
}
