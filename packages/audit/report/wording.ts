// What the terminal, the page and SARIF say alike.
import { isAbsolute, relative, resolve, sep } from "node:path";
import { counted, listed } from "../../trace/index.js";
import type { AuditFinding, AuditReport, FindingKind, Permission, PermissionRow } from "../model/report.js";

export const MEANINGS: Record<FindingKind, string> = {
  panic: "A function or validator traps or never ends, on input that decodes.",
  race: "A read fails, or goes back, while data is on its way.",
  conflict: "A call that is refused once an earlier one is seen succeeds when it is not.",
  order: "An answer depends on what Holochain leaves to chance, or synced agents disagree.",
  unvalidated: "An honest write is rejected by peers, or can never be validated by them.",
  forgery: "Peers accept what the coordinator would never write.",
  exposure: "Private content reaches another agent, or any peer may call a function that writes.",
};

export const OPERATIONS = ["create", "update", "delete"] as const;

export function isNew(finding: AuditFinding): boolean {
  return finding.accepted === undefined;
}

/** The findings that no baseline accepts, by severity, and those that one does. */
export function groupsOf({ findings }: AuditReport): Record<"defects" | "questions" | "accepted", AuditFinding[]> {
  return {
    defects: findings.filter((finding) => isNew(finding) && finding.severity === "defect"),
    questions: findings.filter((finding) => isNew(finding) && finding.severity === "question"),
    accepted: findings.filter((finding) => !isNew(finding)),
  };
}

/** "2 defects and 1 question" */
export function verdictOf(report: AuditReport): string {
  const { defects, questions, accepted } = groupsOf(report);
  const adjective = accepted.length > 0 ? "new " : "";
  const counts = [
    ...(defects.length > 0 ? [counted(defects.length, `${adjective}defect`)] : []),
    ...(questions.length > 0 ? [counted(questions.length, `${adjective}question`)] : []),
  ];
  return listed(counts) || `no ${adjective}findings`;
}

export function reachOf({ functions }: AuditReport): { succeeded: number; total: number } {
  return { succeeded: functions.filter(({ succeeded }) => succeeded > 0).length, total: functions.length };
}

/** The rows of the table that are about one entry or link type. */
export interface TypePermissions extends Pick<PermissionRow, "role" | "zome" | "kind" | "type" | "joins"> {
  operations: Partial<Record<PermissionRow["operation"], Record<"author" | "others", Permission>>>;
}

export function byType(rows: PermissionRow[]): TypePermissions[] {
  return grouped(rows, ({ role, zome, kind, type }) => JSON.stringify([role, zome, kind, type])).map(([, same]) => ({
    ...same[0],
    joins: same.find(({ joins }) => joins)?.joins,
    operations: Object.fromEntries(same.map((row) => [row.operation, row])),
  }));
}

/** Each zome's items under its name, with its role if the app has several. */
export function byZome<Item extends { role: string; zome: string }>(
  report: AuditReport,
  items: Item[],
): [string, Item[]][] {
  const roles = new Set([...report.functions, ...report.permissions].map(({ role }) => role));
  return grouped(items, ({ role, zome }) => (roles.size > 1 ? `${role}/${zome}` : zome));
}

/** In the order in which each key first appears. */
export function grouped<Item>(items: Item[], keyOf: (item: Item) => string): [string, Item[]][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups];
}

/** Relative to the working folder if it lies in there, and otherwise absolute. */
export function shortPath(path: string): string {
  const inside = relative(".", path);
  return isAbsolute(inside) || inside.split(sep)[0] === ".." ? resolve(path) : inside;
}

export function testCommand({ test }: AuditFinding): string {
  const path = shortPath(test).split(sep).join("/").replace(/^-/, "./-");
  if (/^[\w./:@+-]+$/.test(path)) return `node --test ${path}`;
  // Double quotes are the only ones that every shell knows, but POSIX shells expand some characters within them.
  return `node --test ${/["$`\\!]/.test(path) ? `'${path.replaceAll("'", "'\\''")}'` : `"${path}"`}`;
}

/** A relative path as a URL's. */
export function urlPath(path: string): string {
  return path.split(sep).map(encodeURIComponent).join("/");
}
