import { asApp, localLibrary } from "../../library/index.js";
import type { DnaDef, ZomeDef } from "../../protocol/index.js";
import { sourceOf, type AppWithOptions } from "../../scenario/index.js";
import { type SnapshotData, SnapshotError } from "./file.js";

/** Points each zome of a loaded snapshot at the same code in the given apps, wherever that lies on this machine. */
export async function boundTo(data: SnapshotData, apps: AppWithOptions[], path: string): Promise<SnapshotData> {
  const library = localLibrary();
  const defs = await Promise.all(apps.map((app) => library.readApp(asApp(sourceOf(app)))));
  const dnas = defs.flatMap(({ roles }) => roles.map(({ dna }) => dna));
  const refuse = (why: string): never => {
    throw new SnapshotError(
      `The snapshot ${path} was taken of another bundle: ${why}. Take it again, or give the app that it was taken of.`,
    );
  };
  for (const stored of dnasIn(data.world.nodes.map(([, { changes }]) => changes))) {
    const namesakes = dnas.filter(({ name }) => name === stored.name);
    if (namesakes.length === 0)
      refuse(`it has the DNA "${stored.name}", and this app has ${dnas.map(({ name }) => `"${name}"`).join(", ")}`);
    const twin =
      namesakes.find((dna) => differenceOf(stored, dna) === null) ?? refuse(differenceOf(stored, namesakes[0]) ?? "");
    stored.integrity = twin.integrity;
    stored.coordinators = twin.coordinators;
  }
  return data;
}

function differenceOf(stored: DnaDef, given: DnaDef): string | null {
  const [before, now] = [zomesOf(stored), zomesOf(given)];
  const names = (zomes: ZomeDef[]): string => zomes.map(({ name }) => name).join(", ");
  if (names(before) !== names(now))
    return `the DNA "${stored.name}" had the zomes ${names(before)}, and now has ${names(now)}`;
  const changed = before.find(({ code }, index) => code.hash !== now[index].code.hash);
  return changed ? `the zome "${changed.name}" of the DNA "${stored.name}" has changed` : null;
}

function zomesOf({ integrity, coordinators }: DnaDef): ZomeDef[] {
  return [...integrity, ...coordinators];
}

/** Cells, roles and clones each store one. */
function dnasIn(value: unknown): DnaDef[] {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return [];
  return "integrity" in value && "coordinators" in value ? [value as DnaDef] : Object.values(value).flatMap(dnasIn);
}
