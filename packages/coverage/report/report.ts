import type { Deed } from "../../conductor/index.js";
import type { AppDef } from "../../protocol/index.js";
import type { ZomeFacts } from "../record/format.js";
import { byZome, compareText, ofBundle, type ZomeBuilds } from "./builds.js";
import type { Recording } from "./folder.js";
import { type FileLines, LineCounts } from "./lines.js";
import { linkTypeNames } from "./sources.js";

export const MEASURES = ["functions", "types", "lines"] as const;
export type Measure = (typeof MEASURES)[number];

export interface Report {
  functions: FunctionCalls[];
  callbacks: FunctionCalls[];
  entryTypes: EntryTypeUse[];
  linkTypes: LinkTypeUse[];
  files: FileLines[];
  /** The functions that were called, the types that were created, and the lines that ran. */
  totals: Record<Measure, Share>;
  /** What makes the figures less than whole, in sentences. */
  notes: string[];
}

export interface Share {
  reached: number;
  total: number;
}

export interface FunctionCalls {
  role: string;
  zome: string;
  name: string;
  calls: number;
}

export type Outcomes = Record<NonNullable<Deed["outcome"]>, number>;

export interface EntryTypeUse extends Record<"create" | "update" | "delete", Outcomes> {
  role: string;
  zome: string;
  name: string;
}

export interface LinkTypeUse extends Omit<EntryTypeUse, "name" | "update"> {
  index: number;
  name: string | null;
}

export interface ReportOptions {
  /** Where to look for the Rust sources. */
  root: string;
  /** Leaves out all that is not of this bundle. */
  bundle?: { app: AppDef; path: string };
}

export function reportOf(recording: Recording, { root, bundle }: ReportOptions): Report {
  const { zomes: all, deeds } = recording.tally;
  const zomes = byZome(bundle ? ofBundle(all, bundle.app, bundle.path) : all);
  const lineCounts = new LineCounts(recording, root);
  const report = { functions: [], callbacks: [], entryTypes: [], linkTypes: [] } as Omit<
    Report,
    "files" | "totals" | "notes"
  >;
  for (const { role, zome, builds } of zomes) {
    const hashes = new Set(builds.map(({ hash }) => hash));
    const own = [...deeds.values()].filter((deed) => deed.role === role && deed.zome === zome && hashes.has(deed.hash));
    const sum = (subject: Deed["subject"], name: string, change?: Deed["change"], outcome?: Deed["outcome"]): number =>
      own
        .filter(
          (deed) =>
            deed.subject === subject && deed.name === name && deed.change === change && deed.outcome === outcome,
        )
        .reduce((total, { count }) => total + count, 0);
    const outcomes = (subject: Deed["subject"], name: string, change: Deed["change"]): Outcomes => ({
      written: sum(subject, name, change, "written"),
      accepted: sum(subject, name, change, "accepted"),
      refused: sum(subject, name, change, "refused"),
    });
    const union = (list: "functions" | "callbacks" | "entryTypes"): string[] => [
      ...new Set(builds.flatMap((build) => build[list])),
    ];

    for (const list of ["functions", "callbacks"] as const)
      for (const name of union(list).sort(compareText))
        report[list].push({ role, zome, name, calls: sum("function", name) });
    for (const name of union("entryTypes")) {
      const [create, update, remove] = (["create", "update", "delete"] as const).map((change) =>
        outcomes("entry", name, change),
      );
      report.entryTypes.push({ role, zome, name, create, update, delete: remove });
    }
    const { hash, linkTypes } = builds.at(-1)!;
    const declared = linkTypeNames(lineCounts.include(hash), linkTypes.length);
    for (const [index, name] of linkTypes.entries()) {
      const [create, remove] = (["create", "delete"] as const).map((change) => outcomes("link", String(index), change));
      report.linkTypes.push({ role, zome, index, name: name ?? declared?.[index] ?? null, create, delete: remove });
    }
  }
  const files = lineCounts.all();
  const totals = {
    functions: shareOf(report.functions.map(({ calls }) => calls)),
    types: shareOf([...report.entryTypes, ...report.linkTypes].map(({ create }) => create.written)),
    lines: shareOf(files.flatMap(({ lines }) => lines.map(({ count }) => count))),
  };
  return { ...report, files, totals, notes: [...notesOnZomes(zomes), ...notesOnFiles(files, root)] };
}

export function shareOf(counts: number[]): Share {
  return { reached: counts.filter((count) => count > 0).length, total: counts.length };
}

/** Rounded down, so that 100 means all. */
export function percentOf({ reached, total }: Share): number {
  return Math.floor((1000 * reached) / total) / 10;
}

function notesOnZomes(zomes: ZomeBuilds[]): string[] {
  const notes: string[] = [];
  const names = (chosen: ZomeBuilds[]): string => chosen.map(({ role, zome }) => `${role}/${zome}`).join(", ");
  const latest = ({ builds }: ZomeBuilds): ZomeFacts => builds.at(-1)!;
  const mixed = zomes.filter(({ builds }) =>
    builds.some(({ language, hash }) => language === "wasm" && hash !== builds[0].hash),
  );
  if (mixed.length > 0)
    notes.push(
      `The folder was recorded from more than one bundle, with different builds of ${names(mixed)}. Calls and types are ` +
        "added up, and lines are those of the latest. Empty the folder before a run, or choose one with --bundle.",
    );
  for (const zome of zomes)
    if (latest(zome).fault) notes.push(`Nothing is known of ${names([zome])}. ${latest(zome).fault}`);
  for (const reason of new Set(zomes.flatMap((zome) => latest(zome).noLines ?? []))) {
    const lacking = zomes.filter((zome) => latest(zome).noLines === reason);
    notes.push(`No lines for ${names(lacking)}: ${reason}. ${HOW_TO_BUILD}`);
  }
  return notes;
}

const HOW_TO_BUILD =
  'To get them, put debug = "line-tables-only" and strip = false under [profile.release] in Cargo.toml, and skip wasm-opt.';

function notesOnFiles(files: FileLines[], root: string): string[] {
  const absent = files.filter(({ text }) => text === null);
  const changed = files.filter(({ text, lines }) => text !== null && lines.at(-1)!.line > text.length);
  const others = absent.length > 1 ? ` and ${absent.length - 1} more` : "";
  return [
    ...(absent.length > 0
      ? [`Cannot find the source ${absent[0].path}${others} from ${root}. Give the Cargo workspace with --root.`]
      : []),
    ...changed.map(
      ({ path }) =>
        `${path} is shorter than the file that was compiled. Build the bundle again, and run the tests again.`,
    ),
  ];
}
