// A folder that is not emptied between runs comes to hold several builds of one zome, and so does a test of an upgrade.
import type { AppDef } from "../../protocol/index.js";
import type { ZomeFacts } from "../record/format.js";

/** All that was recorded under one role and name. */
export interface ZomeBuilds {
  role: string;
  zome: string;
  /** As each process met them, the latest last. */
  builds: ZomeFacts[];
}

export function byZome(zomes: ZomeFacts[]): ZomeBuilds[] {
  const groups = new Map<string, ZomeBuilds>();
  for (const facts of zomes.toSorted((a, b) => a.metAtMs - b.metAtMs)) {
    const { role, zome } = facts;
    const key = JSON.stringify([role, zome]);
    if (!groups.has(key)) groups.set(key, { role, zome, builds: [] });
    groups.get(key)!.builds.push(facts);
  }
  return [...groups.values()].sort((a, b) => compareText(a.role, b.role) || compareText(a.zome, b.zome));
}

/** Only the zomes of that bundle. Installing an app records all of its zomes, so each of them must be there. */
export function ofBundle(zomes: ZomeFacts[], { roles }: AppDef, path: string): ZomeFacts[] {
  const wanted = roles.flatMap(({ dna }) => [...dna.integrity, ...dna.coordinators]);
  const lacking = wanted.find(({ code }) => !zomes.some(({ hash }) => hash === code.hash));
  if (!lacking) return zomes.filter(({ hash }) => wanted.some(({ code }) => code.hash === hash));
  const names = [...new Set(zomes.map(({ zome }) => zome))].sort();
  const cause = names.includes(lacking.name)
    ? `its zome ${lacking.name} is not the build that is in ${path}`
    : `it has the zomes ${names.join(", ")}, and ${path} has ${lacking.name}`;
  throw new Error(`The folder was recorded from another bundle: ${cause}. Empty it and run the tests again.`);
}

/** Not by the locale, so that a report is the same everywhere. */
export function compareText(one: string, other: string): number {
  return one < other ? -1 : Number(one > other);
}
