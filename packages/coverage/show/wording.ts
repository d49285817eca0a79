// What the terminal and the page both say.
import {
  type EntryTypeUse,
  type FunctionCalls,
  type LinkTypeUse,
  type Outcomes,
  percentOf,
  type Report,
  type Share,
} from "../report/report.js";

export const CHANGES = ["create", "update", "delete"] as const;
export const VERBS = { functions: "called", types: "created", lines: "run" };

export interface ZomeSection {
  title: string;
  functions: FunctionCalls[];
  callbacks: FunctionCalls[];
  types: { kind: "entry" | "link"; name: string; changes: (Outcomes | null)[] }[];
}

/** The report by zome, with the coordinators first. */
export function sectionsOf({ functions, callbacks, entryTypes, linkTypes }: Report): ZomeSection[] {
  const sections = new Map<string, ZomeSection>();
  const sectionOf = ({ role, zome }: FunctionCalls | EntryTypeUse | LinkTypeUse): ZomeSection => {
    const key = JSON.stringify([role, zome]);
    if (!sections.has(key)) sections.set(key, { title: `${role}/${zome}`, functions: [], callbacks: [], types: [] });
    return sections.get(key)!;
  };
  for (const one of functions) sectionOf(one).functions.push(one);
  for (const one of callbacks) sectionOf(one).callbacks.push(one);
  for (const one of entryTypes)
    sectionOf(one).types.push({ kind: "entry", name: one.name, changes: [one.create, one.update, one.delete] });
  for (const one of linkTypes)
    sectionOf(one).types.push({
      kind: "link",
      name: one.name ?? `#${one.index}`,
      changes: [one.create, null, one.delete],
    });
  return [...sections.values()];
}

export function figure(count: number): string {
  return count.toLocaleString("en-US");
}

export function shareText(share: Share): string {
  return `${figure(share.reached)} of ${figure(share.total)}`;
}

export function percentText(share: Share): string {
  return `${percentOf(share)}%`;
}
