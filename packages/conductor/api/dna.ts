import {
  apiDialectFor,
  codecFor,
  coordinatorManifest,
  hashToBytes,
  readCoordinatorBundle,
  type DnaDef,
  type ZomeDef,
} from "../../protocol/index.js";
import { anyObject, object, variants } from "../../schema/index.js";
import { AppError, cellMissing, displayCell } from "../apps/errors.js";
import type { Library } from "../base/environment.js";
import { messageOf } from "../base/errors.js";
import { listOf, quote } from "../wording/names.js";
import type { ApiRequest } from "./request.js";
import { cellId, text } from "./shapes.js";
import type { Response } from "./frames.js";
import type { ApiState } from "./state.js";

const update = object({
  cell_id: cellId,
  source: variants("type", {
    path: { value: text },
    bundle: { value: object({ manifest: coordinatorManifest, resources: anyObject }) },
  }),
});

export function dnaDefinition({ apps }: ApiState, request: ApiRequest): Response {
  const cell = request.read(cellId);
  const dna = apps.dnaOf(cell);
  if (!dna)
    throw new Error(`The Cell for this cell id is not installed in the conductor! CellId: ${displayCell(cell)}`);
  return { type: "dna_definition_returned", value: wireDna(dna) };
}

/** Holochain's `DnaDef`, as the DNA's line writes it. */
export function wireDna(dna: DnaDef): object {
  const { zomeDef } = apiDialectFor(dna.line);
  const zomes = (defs: ZomeDef[]): unknown[] =>
    defs.map(({ name, code, dependencies }) => [name, zomeDef({ wasm_hash: hashToBytes(code.hash), dependencies })]);
  return {
    name: dna.name,
    modifiers: codecFor(dna.line).wire.modifiers(dna.modifiers),
    integrity_zomes: zomes(dna.integrity),
    coordinator_zomes: zomes(dna.coordinators),
  };
}

/** A zome replaces the one of its name, or else is added at the end. */
export async function updateCoordinators(api: ApiState, request: ApiRequest): Promise<Response> {
  const { library } = api.runtime.env;
  const { cell_id: id, source } = request.read(update);
  const { zomes: added, wasm } =
    source.type === "path"
      ? readCoordinators(await readBundleFile(library, source.value), source.value)
      : readCoordinators(source.value);
  const dna = api.cells.get(id)?.zomes.def;
  if (!dna) throw cellMissing(id);
  for (const code of wasm.values()) library.addWasm(code);
  for (const zome of added) checkDependencies(dna, zome);
  await api.cells.updateCoordinators(id, added);
  return { type: "coordinators_updated" };
}

function readCoordinators(bundle: unknown, name?: string): ReturnType<typeof readCoordinatorBundle> {
  try {
    return readCoordinatorBundle(bundle, { name });
  } catch (error) {
    const [cause, file] = [messageOf(error), /(?:it lacks|share the file name) (.+?), /.exec(messageOf(error))?.[1]];
    throw file ? new Error(`DnaError: Resource referenced in manifest must exist: ${file}\n${cause}`) : error;
  }
}

async function readBundleFile(library: Library, path: string): Promise<Uint8Array> {
  try {
    return await library.readFile(path);
  } catch (error) {
    const cause = messageOf(error);
    const os = cause.startsWith("There is no file") ? "No such file or directory (os error 2)\n" : "";
    throw new Error(`Failed to read bundle file: ${quote(path)}: ${os}${cause}`);
  }
}

function checkDependencies(dna: DnaDef, { name, dependencies }: ZomeDef): void {
  const known = dna.integrity.map((zome) => zome.name);
  const dangling = dependencies.find((dependency) => !known.includes(dependency));
  if (dangling === undefined) return;
  const debug = apiDialectFor(dna.line).danglingDependency(
    `DanglingZomeDependency(${quote(dangling)}, ${quote(name)})`,
  );
  throw new AppError(debug, debug, listOf("integrity zomes", known));
}
