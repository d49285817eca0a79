// What the audit tried, so that its silence is not taken for safety.
import { exampleOf, gapsOf } from "../../shapes/index.js";
import { COUNT, SHELF } from "../model/lore-keys.js";
import type { Lore } from "../model/lore.js";
import type { Permission, PermissionRow, ReachedFunction, Unreached } from "../model/report.js";
import type { Fn, Operation, Subject } from "../model/subject.js";
import { looksLikeRead } from "../trial/names.js";

const UNTRIED: Permission = { verdict: "untried" };

export function permissionsOf({ types }: Subject, lore: Lore): PermissionRow[] {
  return types.flatMap(({ key, role, zome, kind, name }) => {
    const operations: Operation[] = kind === "entry" ? ["create", "update", "delete"] : ["create", "delete"];
    const joins = lore.kept(SHELF.joins, key);
    return operations.map((operation) => ({
      role,
      zome,
      kind,
      type: lore.kept(SHELF.linkNames, key) ?? name,
      ...(joins && { joins }),
      operation,
      author: lore.kept(SHELF.permissions(operation, "author"), key) ?? UNTRIED,
      others: lore.kept(SHELF.permissions(operation, "others"), key) ?? UNTRIED,
    }));
  });
}

export function reachOf({ functions }: Subject, lore: Lore): ReachedFunction[] {
  return functions.map((fn) => ({
    role: fn.role,
    zome: fn.zome,
    name: fn.name,
    calls: lore.count(COUNT.calls(fn)),
    succeeded: lore.count(COUNT.succeeded(fn)),
    wrote: lore.count(COUNT.wrote(fn)),
  }));
}

export function unreachedOf({ functions, types }: Subject, lore: Lore): Unreached[] {
  return [
    ...functions.flatMap((fn): Unreached[] => {
      const reason = obstacleOf(fn, lore);
      return reason ? [{ role: fn.role, zome: fn.zome, kind: "function", name: fn.name, reason }] : [];
    }),
    ...types.flatMap(({ key, role, zome, kind, name }): Unreached[] => {
      if (lore.kept(SHELF.permissions("delete", "others"), key)) return [];
      const writers = lore.all(SHELF.writers(key));
      const reason =
        writers.length === 0
          ? "No call was seen to write one, so nothing was forged either."
          : `Nothing was forged, since no record that ${writers.join(" or ")} wrote was both made and accepted by peers.`;
      return [{ role, zome, kind, name, reason }];
    }),
  ];
}

export function notesOf({ functions }: Subject, lore: Lore): string[] {
  const calling = functions.filter((fn) => lore.count(COUNT.calledOut(fn)) > 0).map(({ name }) => name);
  return [
    ...(calling.length > 0
      ? [
          `These call another agent or cell, so they were not checked for races, conflicts or order: ${calling.join(", ")}.`,
        ]
      : []),
    ...lore.all(SHELF.mishaps).map((cause) => `Some runs ended early, because ${cause.replace(/\.?$/, ".")}`),
  ];
}

function obstacleOf(fn: Fn, lore: Lore): string | undefined {
  const calls = lore.count(COUNT.calls(fn));
  if (lore.count(COUNT.succeeded(fn)) > 0) {
    const isIdle =
      (fn.rustResult === "()" || /^(create|update|delete|add|remove|set)_/.test(fn.name)) &&
      !looksLikeRead(fn) &&
      lore.count(COUNT.wrote(fn)) === 0;
    return isIdle ? "It succeeded but never wrote, so it may not have met a record to act on." : undefined;
  }
  if (calls === 0) {
    const [gap] = exampleOf(fn.input) === undefined ? gapsOf(fn.input) : [];
    return gap
      ? `Its input${gap.path} could not be learned, because ${gap.why}. Traces of a test that calls it would help (--learn).`
      : "The audit ended before it was called. Give it more runs or time.";
  }
  const refusals = lore
    .all(SHELF.refusals(fn))
    .sort((a, b) => lore.count(COUNT.refused(fn, b.key)) - lore.count(COUNT.refused(fn, a.key)));
  const said = [...new Set(refusals.map(({ words }) => (words === "" ? "a crash" : `"${words}"`)))].slice(0, 3);
  return `All ${calls} calls failed, with ${said.join(", or ")}. A set-up module (--setup) or traces (--learn) may get past that.`;
}
