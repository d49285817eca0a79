import { asAddress, hashToBytes } from "../crypto/hashes.js";
import type { ChainHead, HostFunctionName, HostOutput, Sealed, SignedLink, ZomeInfo } from "../model/host-functions.js";
import type { AgentActivity, ChainPosition, ChainStatus, Details } from "../model/queries.js";
import { pack } from "../msgpack/pack.js";
import type { Dialect, Wire } from "./dialect.js";
import { writeEntryDef } from "./entries.js";

export type HostOutputs = { [Name in HostFunctionName]: (output: HostOutput<Name>) => unknown };

/** What each host function hands back to a guest. */
export function hostOutputsOf(dialect: Dialect, wire: Wire): HostOutputs {
  return {
    create: hashToBytes,
    update: hashToBytes,
    delete: hashToBytes,
    create_link: hashToBytes,
    delete_link: hashToBytes,
    close_chain: hashToBytes,
    open_chain: hashToBytes,

    get: (records) => records.map((record) => record && wire.record(record)),
    get_details: (list) => list.map((details) => details && writeDetails(wire, details)),
    get_links: (lists) => lists.map((links) => links.map(writeLink)),
    get_links_details: (lists) =>
      lists.map((links) =>
        links.map(({ create, deletes }) => [wire.signedAction(create), deletes.map(wire.signedAction)]),
      ),
    count_links: asIs,
    get_agent_activity: (activity) => writeActivity(wire, activity),
    get_validation_receipts: (sets) =>
      sets.map(({ op, opType, isComplete, receipts }) => ({
        op_hash: hashToBytes(op),
        op_type: dialect.opTypeName(opType),
        receipts_complete: isComplete,
        receipts: receipts.map(({ status, validators }) => ({
          validation_status: status,
          validators: validators.map(hashToBytes),
        })),
      })),
    query: (records) => records.map(wire.record),

    must_get_entry: ({ hash, entry }) => ({ content: wire.entry(entry), hash: hashToBytes(hash) }),
    must_get_action: wire.signedAction,
    must_get_valid_record: wire.record,
    must_get_agent_activity: (records) =>
      records.map(({ signed, entry }) => ({
        action: wire.signedAction(signed),
        cached_entry: entry && wire.entry(entry),
      })),

    agent_info: ({ agent, head }) => ({ agent_initial_pubkey: hashToBytes(agent), chain_head: writeHead(head) }),
    call_info: ({ provenance, fn, asAt, author, grant }) => ({
      provenance: hashToBytes(provenance),
      function_name: fn,
      as_at: writeHead(asAt),
      cap_grant: grant === null ? { ChainAuthor: hashToBytes(author) } : { RemoteAgent: wire.grant(grant) },
    }),
    dna_info: ({ name, hash, modifiers, zomeNames }) => ({
      name,
      hash: hashToBytes(hash),
      modifiers: wire.modifiers(modifiers),
      zome_names: zomeNames,
    }),
    zome_info: writeZomeInfo,
    get_init_properties: asIs,

    call: (responses) => responses.map(wire.callResponse),
    emit_signal: unit,
    send_remote_signal: unit,
    schedule: unit,

    random_bytes: asIs,
    sys_time: asIs,
    trace: unit,

    sign: asIs,
    sign_ephemeral: ({ key, signatures }) => ({ key: hashToBytes(key), signatures }),
    verify_signature: asIs,

    create_x25519_keypair: asIs,
    x_salsa20_poly1305_shared_secret_create_random: asIs,
    x_salsa20_poly1305_shared_secret_export: writeSealed,
    x_salsa20_poly1305_shared_secret_ingest: asIs,
    x_salsa20_poly1305_encrypt: writeSealed,
    x_salsa20_poly1305_decrypt: asIs,
    x_25519_x_salsa20_poly1305_encrypt: writeSealed,
    x_25519_x_salsa20_poly1305_decrypt: asIs,
    ed_25519_x_salsa20_poly1305_encrypt: writeSealed,
    ed_25519_x_salsa20_poly1305_decrypt: asIs,

    create_clone_cell: wire.clonedCell,
    disable_clone_cell: unit,
    enable_clone_cell: wire.clonedCell,
    delete_clone_cell: unit,
  };
}

/** The first version, which has no network seed. */
export function writeDnaInfoV1({ name, hash, modifiers, zomeNames }: HostOutput<"dna_info">): unknown {
  return { name, hash: hashToBytes(hash), properties: modifiers.properties, zome_names: zomeNames };
}

function writeDetails(wire: Wire, details: Details): unknown {
  const changes = { deletes: details.deletes.map(wire.signedAction), updates: details.updates.map(wire.signedAction) };
  const content =
    details.kind === "Record"
      ? { record: wire.record(details.record), validation_status: details.status, ...changes }
      : {
          entry: wire.entry(details.entry),
          actions: details.actions.map(wire.signedAction),
          rejected_actions: details.rejectedActions.map(wire.signedAction),
          ...changes,
          entry_dht_status: details.isLive ? "Live" : "Dead",
        };
  return { type: details.kind, content };
}

function writeLink({ hash, action }: SignedLink): unknown {
  return {
    author: hashToBytes(action.author),
    base: hashToBytes(asAddress(action.base)),
    target: hashToBytes(asAddress(action.target)),
    timestamp: action.timestamp,
    zome_index: action.zomeIndex,
    link_type: action.linkType,
    tag: action.tag,
    create_link_hash: hashToBytes(hash),
  };
}

function writeActivity(wire: Wire, activity: AgentActivity): unknown {
  const position = ({ seq, hash }: ChainPosition): unknown => [seq, hashToBytes(hash)];
  const highest = activity.highestObserved;
  return {
    valid_activity: activity.valid.map(position),
    rejected_activity: activity.rejected.map(position),
    status: writeChainStatus(activity.status),
    highest_observed: highest && { action_seq: highest.seq, hash: highest.hashes.map(hashToBytes) },
    warrants: activity.warrants.map(wire.signedWarrant),
  };
}

function writeChainStatus(status: ChainStatus): unknown {
  if (status.kind === "Empty") return "Empty";
  if (status.kind === "Forked") {
    const { seq, first, second } = status;
    return { Forked: { fork_seq: seq, first_action: hashToBytes(first), second_action: hashToBytes(second) } };
  }
  return { [status.kind]: { action_seq: status.head.seq, hash: hashToBytes(status.head.hash) } };
}

const NO_PROPERTIES = pack(null);

function writeZomeInfo({ name, index, entryDefs, functions, scope }: ZomeInfo): unknown {
  const upTo = (count: number): number[] => [...Array(count).keys()];
  return {
    name,
    id: index,
    properties: NO_PROPERTIES,
    entry_defs: entryDefs.map(writeEntryDef),
    extern_fns: functions,
    zome_types: {
      entries: scope.map((zome) => [zome.zomeIndex, upTo(zome.entryTypeCount)]),
      links: scope.map((zome) => [zome.zomeIndex, upTo(zome.linkTypeCount)]),
    },
  };
}

function writeHead({ hash, seq, timestamp }: ChainHead): unknown {
  return [hashToBytes(hash), seq, timestamp];
}

function writeSealed({ nonce, ciphertext }: Sealed): unknown {
  return { nonce, encrypted_data: ciphertext };
}

function asIs(output: unknown): unknown {
  return output;
}

function unit(): null {
  return null;
}
