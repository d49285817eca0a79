import { loadZome } from "../../library/index.js";
import {
  codecFor,
  unpackUserValue,
  type Line,
  type RoleDef,
  type Visibility,
  type ZomeDef,
} from "../../protocol/index.js";
import {
  gapsOf,
  jsonSchemaOf,
  sortExports,
  type Gap,
  type JsonSchema,
  type RoleShapes,
  type Signature,
} from "../../shapes/index.js";
import type { LearnedApp } from "./learned-app.js";

/** What `fermata inspect --json` prints. */
export interface BundleReport {
  name: string;
  line: Line;
  allowsDeferredMembraneProofs: boolean;
  roles: RoleReport[];
}

export interface RoleReport {
  name: string;
  provisioning: string;
  cloneLimit: number;
  /** With the modifiers in the manifests, and none given at installation. */
  dna: { name: string; hash: string; networkSeed: string; properties: unknown };
  integrityZomes: IntegrityReport[];
  coordinatorZomes: CoordinatorReport[];
}

interface ZomeReport {
  name: string;
  wasmHash: string;
  dependencies: string[];
}

interface IntegrityReport extends ZomeReport {
  entryTypes: { name: string; visibility: Visibility }[];
  /** By the entry type's name. */
  entrySchemas: Record<string, JsonSchema>;
  linkTypeCount: number;
}

interface CoordinatorReport extends ZomeReport {
  functions: string[];
  callbacks: string[];
  signatures: SignatureReport[];
  signal?: JsonSchema;
  problem?: string;
}

interface SignatureReport {
  name: string;
  input: JsonSchema;
  /** Empty if the input's shape is whole. */
  gaps: Gap[];
  result: JsonSchema;
  rustResult: string | null;
}

export async function reportOf({ app, shapes }: LearnedApp): Promise<BundleReport> {
  return {
    name: app.name,
    line: app.line,
    allowsDeferredMembraneProofs: app.allowDeferredMembraneProofs,
    roles: await Promise.all(app.roles.map((role, index) => reportRole(role, shapes.roles[index]))),
  };
}

async function reportRole({ name, provisioning, cloneLimit, dna }: RoleDef, shapes: RoleShapes): Promise<RoleReport> {
  const common = (zome: ZomeDef): ZomeReport => ({
    name: zome.name,
    wasmHash: zome.code.hash,
    dependencies: zome.dependencies,
  });
  const integrityZomes = dna.integrity.map(async (def, index): Promise<IntegrityReport> => {
    const { entryDefs, linkTypeCount } = await loadZome(def.code, dna.line);
    const schemas = shapes.integrity[index].entryTypes.map(({ name, shape }) => [name, jsonSchemaOf(shape)]);
    return {
      ...common(def),
      entryTypes: entryDefs.map(({ name, visibility }) => ({ name, visibility })),
      entrySchemas: Object.fromEntries(schemas),
      linkTypeCount,
    };
  });
  const coordinatorZomes = dna.coordinators.map(async (def, index): Promise<CoordinatorReport> => {
    const { functions, signal, problem } = shapes.coordinators[index];
    return {
      ...common(def),
      ...sortExports((await loadZome(def.code, dna.line)).functions),
      signatures: functions.map(reportSignature),
      signal: signal && jsonSchemaOf(signal),
      problem,
    };
  });
  const { networkSeed, properties } = dna.modifiers;
  return {
    name,
    provisioning: provisioning.strategy,
    cloneLimit,
    dna: {
      name: dna.name,
      hash: codecFor(dna.line).hashDna(dna),
      networkSeed,
      properties: unpackUserValue(properties),
    },
    integrityZomes: await Promise.all(integrityZomes),
    coordinatorZomes: await Promise.all(coordinatorZomes),
  };
}

function reportSignature({ name, input, result, rustResult }: Signature): SignatureReport {
  return {
    name,
    input: jsonSchemaOf(input),
    gaps: gapsOf(input),
    result: jsonSchemaOf(result),
    rustResult: rustResult ?? null,
  };
}
