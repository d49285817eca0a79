import { gunzipSync } from "node:zlib";
import { apiDialectFor } from "../../protocol/codecs/api-dialect.js";
import { hashToBytes } from "../../protocol/index.js";
import type { DnaDef, ZomeDef } from "../../protocol/index.js";
import { cellMissing, ConductorError, displayCell, listOf, messageOf, quote } from "../apps/errors.js";
import type { Conductor } from "../conductor.js";
import type { Library } from "../environment.js";
import { Field } from "./field.js";
import type { Response } from "./frames.js";
import { wireModifiers } from "./wire.js";

const MAX_BUNDLE_BYTES = 1 << 30;

export function dnaDefinition({ apps }: Conductor, request: Field): Response {
  const cell = request.cellId();
  const dna = apps.dnaOf(cell);
  if (!dna)
    throw new Error(`The Cell for this cell id is not installed in the conductor! CellId: ${displayCell(cell)}`);
  const { zomeDef } = apiDialectFor(dna.line);
  const zomes = (defs: ZomeDef[]): unknown[] =>
    defs.map(({ name, code, dependencies }) => [name, zomeDef({ wasm_hash: hashToBytes(code.hash), dependencies })]);
  const value = {
    name: dna.name,
    modifiers: wireModifiers(dna.modifiers),
    integrity_zomes: zomes(dna.integrity),
    coordinator_zomes: zomes(dna.coordinators),
  };
  return { type: "dna_definition_returned", value };
}

/** A zome replaces the one of its name, or else is added at the end. */
export async function updateCoordinators(conductor: Conductor, request: Field): Promise<Response> {
  const { library } = conductor.env;
  const id = request.at("cell_id").cellId();
  const bundle = request.at("source").variant({ path: (path) => load(library, path.text()), bundle: (given) => given });
  const zomes = bundle.at("manifest").at("zomes").list();
  const added = zomes.map((zome) => readZome(library, zome, bundle.at("resources")));
  const dna = conductor.cell(id)?.dna;
  if (!dna) throw cellMissing(id);
  for (const zome of added) {
    checkDependencies(dna, zome);
    // Code that does not compile must be refused before it replaces code that does.
    await library.load(zome.code, dna.line);
  }
  const byName = new Map([...dna.coordinators, ...added].map((zome) => [zome.name, zome]));
  await conductor.updateCoordinators(id, [...byName.values()]);
  return { type: "coordinators_updated" };
}

function load(library: Library, path: string): Field {
  try {
    return Field.decode(gunzipSync(library.readFile(path), { maxOutputLength: MAX_BUNDLE_BYTES }), "The bundle");
  } catch (error) {
    throw new Error(`Failed to read bundle file: ${quote(path)}: ${messageOf(error)}`);
  }
}

function readZome(library: Library, zome: Field, resources: Field): ZomeDef {
  const name = zome.at("name").text();
  const path = zome.at("path").text();
  const resource = path.split(/[\\/]/).at(-1) || `${name}.wasm`;
  const wasm = resources.at(resource).optional?.bytes();
  if (!wasm) {
    const known = resources.entries().map(([key]) => key);
    throw new Error(
      `DnaError: Missing resource ${quote(resource)} for zome ${quote(name)}\n${listOf("resources", known)}`,
    );
  }
  const hash = library.addWasm(wasm);
  const declared = zome.at("hash").optional?.text();
  if (declared !== undefined && declared !== hash) {
    throw new Error(`DnaError: Wasm hash mismatch: expected ${declared}, actual ${hash}`);
  }
  const dependencies = zome.at("dependencies").optional?.list() ?? [];
  return { name, code: { hash }, dependencies: dependencies.map((dependency) => dependency.at("name").text()) };
}

function checkDependencies(dna: DnaDef, { name, dependencies }: ZomeDef): void {
  const known = dna.integrity.map((zome) => zome.name);
  const dangling = dependencies.find((dependency) => !known.includes(dependency));
  if (dangling === undefined) return;
  const debug = apiDialectFor(dna.line).danglingDependency(
    `DanglingZomeDependency(${quote(dangling)}, ${quote(name)})`,
  );
  throw new ConductorError(debug, debug, listOf("integrity zomes", known));
}
