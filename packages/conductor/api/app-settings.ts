import type { CloneRef, NewClone } from "../../protocol/index.js";
import type { InstallRequest } from "../apps/install.js";
import { modifiersOf, type GivenModifiers, type RoleSettings } from "../apps/roles.js";
import type { AppSource } from "../base/environment.js";
import { unsupported } from "./errors.js";
import type { Field } from "./field.js";

export function readInstallRequest(request: Field): InstallRequest {
  if (request.at("restore_from_dht").optional?.flag()) throw unsupported("restore_from_dht");
  const settings = request.at("roles_settings").optional?.entries() ?? [];
  return {
    source: request.at("source").variant<AppSource>({
      path: (value) => ({ type: "path", value: value.text() }),
      bytes: (value) => ({ type: "bytes", value: value.bytes() }),
    }),
    agent: request.at("agent_key").optional?.hash("agent"),
    id: request.at("installed_app_id").optional?.text(),
    networkSeed: request.at("network_seed").optional?.text(),
    roles: new Map(settings.map(([role, given]) => [role, readRoleSettings(given)])),
    ignoresGenesisFailure: request.at("ignore_genesis_failure").optional?.flag() ?? false,
  };
}

export function readNewClone(request: Field): NewClone {
  return {
    modifiers: modifiersOf(readModifiers(request.at("modifiers"))),
    membraneProof: request.at("membrane_proof").optional?.bytes() ?? null,
    name: request.at("name").optional?.text() ?? null,
  };
}

export function readCloneRef(request: Field): CloneRef {
  return request.at("clone_cell_id").variant<CloneRef>({
    clone_id: (value) => ({ kind: "cloneId", cloneId: value.text() }),
    dna_hash: (value) => ({ kind: "dna", dna: value.hash("dna") }),
  });
}

function readRoleSettings(settings: Field): RoleSettings {
  return settings.variant<RoleSettings>({
    use_existing: (value) => ({ existingCell: value.at("cell_id").cellId() }),
    provisioned: (value) => {
      const modifiers = value.at("modifiers").optional;
      return {
        membraneProof: value.at("membrane_proof").optional?.bytes(),
        modifiers: modifiers && readModifiers(modifiers),
        initProperties: value.at("init_properties").optional?.bytes(),
      };
    },
  });
}

function readModifiers(modifiers: Field): GivenModifiers {
  return {
    networkSeed: modifiers.at("network_seed").optional?.text(),
    properties: modifiers.at("properties").optional?.value,
  };
}
