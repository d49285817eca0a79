import * as v from "valibot";
import type { CloneRef, DnaModifiers, NewClone } from "../../protocol/index.js";
import { flag, mapOf, object, orNull, variants } from "../../schema/index.js";
import type { InstallRequest } from "../apps/install.js";
import type { RoleSettings } from "../apps/roles.js";
import { unsupported } from "./errors.js";
import type { ApiRequest } from "./request.js";
import { bytes, cellId, hash, text } from "./shapes.js";

const modifiers = object({ network_seed: orNull(text), properties: orNull(v.unknown()) });
const roleSettings = variants("type", {
  use_existing: { value: object({ cell_id: cellId }) },
  provisioned: {
    value: object({ membrane_proof: orNull(bytes()), modifiers: orNull(modifiers), init_properties: orNull(bytes()) }),
  },
});
const installation = object({
  source: variants("type", { path: { value: text }, bytes: { value: bytes() } }),
  agent_key: orNull(hash("agent")),
  installed_app_id: orNull(text),
  network_seed: orNull(text),
  roles_settings: orNull(mapOf(roleSettings)),
  ignore_genesis_failure: v.optional(flag, false),
  restore_from_dht: orNull(flag),
});
const cloneRef = variants("type", { clone_id: { value: text }, dna_hash: { value: hash("dna") } });

export function readInstallRequest(request: ApiRequest): InstallRequest {
  const given = request.read(installation);
  if (given.restore_from_dht) throw unsupported("restore_from_dht");
  return {
    source: given.source,
    agent: given.agent_key,
    id: given.installed_app_id,
    networkSeed: given.network_seed ?? undefined,
    roles: new Map(
      [...(given.roles_settings ?? [])].map(([role, settings]) => [role, settingsOf(request, role, settings)]),
    ),
    ignoresGenesisFailure: given.ignore_genesis_failure,
  };
}

export function readNewClone(request: ApiRequest): NewClone {
  const given = request.fields({ modifiers, membrane_proof: orNull(bytes()), name: orNull(text) });
  return {
    modifiers: modifiersOf(request, [], given.modifiers),
    membraneProof: given.membrane_proof,
    name: given.name,
  };
}

export function readCloneRef(request: ApiRequest): CloneRef {
  const { type, value } = request.fields({ clone_cell_id: cloneRef }).clone_cell_id;
  return type === "clone_id" ? { kind: "cloneId", cloneId: value } : { kind: "dna", dna: value };
}

function settingsOf(
  request: ApiRequest,
  role: string,
  { type, value }: v.InferOutput<typeof roleSettings>,
): RoleSettings {
  if (type === "use_existing") return { existingCell: value.cell_id };
  const { membrane_proof: membraneProof, init_properties: initProperties } = value;
  return {
    membraneProof,
    initProperties,
    modifiers: value.modifiers && modifiersOf(request, ["roles_settings", role, "value"], value.modifiers),
  };
}

function modifiersOf(
  request: ApiRequest,
  path: string[],
  given: v.InferOutput<typeof modifiers>,
): Partial<DnaModifiers> {
  const properties = given.properties === null ? undefined : request.properties(...path, "modifiers", "properties");
  return { networkSeed: given.network_seed ?? undefined, properties };
}
