import type { LogLevel } from "../model/calls.js";
import type { AgentKey } from "../model/hashes.js";
import type { HostFunctionName, HostInput, Sealed } from "../model/host-functions.js";
import { readMigrationTarget } from "./actions.js";
import { readCall, readCloneRef, readNewClone } from "./cells.js";
import { readEntry, readEntryLocation } from "./entries.js";
import {
  readActionHash,
  readChainFilter,
  readChainQuery,
  readGetOptions,
  readLinkable,
  readLinkQuery,
} from "./queries.js";
import {
  type Fields,
  readBytes,
  readChoice,
  readCount,
  readFields,
  readFixedBytes,
  readHash,
  readList,
  readOptional,
  readText,
} from "./reading.js";

type Reader<Input> = (value: unknown, packed: Uint8Array) => Input;

const readGets = listOf((get) => ({
  hash: readHash(get.any_dht_hash, "entry", "action"),
  options: readGetOptions(get.get_options),
}));
const readLinkGets = listOf((get) => ({ query: readLinkQuery(get), options: readGetOptions(get.get_options) }));
const readCloneInput = struct((input) => readCloneRef(input.clone_cell_id));
const readNothing = (): null => null;

/** What a guest hands to each host function. Every line's shapes are read, since they never clash. */
export const HOST_INPUTS: { [Name in HostFunctionName]: Reader<HostInput<Name>> } = {
  create: ordered((input) => ({
    entryType: readEntryLocation(input.entry_location, input.entry_visibility),
    entry: readEntry(input.entry),
  })),
  update: ordered((input) => ({
    original: readActionHash(input.original_action_address),
    entry: readEntry(input.entry),
  })),
  delete: ordered((input) => ({ action: readActionHash(input.deletes_action_hash) })),
  create_link: ordered((input) => ({
    base: readLinkable(input.base_address),
    target: readLinkable(input.target_address),
    zomeIndex: readCount(input.zome_index),
    linkType: readCount(input.link_type),
    tag: readBytes(input.tag),
  })),
  delete_link: ordered((input) => ({
    createLink: readActionHash(input.address),
    options: readGetOptions(input.get_options),
  })),
  close_chain: struct((input) => ({ newTarget: readOptional(input.new_target, readMigrationTarget) })),
  open_chain: struct((input) => ({
    prevTarget: readMigrationTarget(input.prev_target),
    closeHash: readActionHash(input.close_hash),
  })),

  get: readGets,
  get_details: readGets,
  get_links: readLinkGets,
  get_links_details: readLinkGets,
  count_links: readLinkQuery,
  get_agent_activity: struct((input) => ({
    agent: readAgent(input.agent_pubkey),
    query: readChainQuery(input.chain_query_filter),
    isFull: readChoice(input.activity_request, ["Full", "Status"]) === "Full",
    options: readGetOptions(input.get_options),
  })),
  get_validation_receipts: struct((input) => readActionHash(input.action_hash)),
  query: readChainQuery,

  must_get_entry: (hash) => readHash(hash, "entry"),
  must_get_action: readActionHash,
  must_get_valid_record: readActionHash,
  must_get_agent_activity: struct((input) => ({
    author: readAgent(input.author),
    filter: readChainFilter(input.chain_filter),
  })),

  agent_info: readNothing,
  call_info: readNothing,
  dna_info: readNothing,
  zome_info: readNothing,
  get_init_properties: readNothing,

  call: (calls) => readList(calls, readCall),
  emit_signal: readBytes,
  send_remote_signal: struct((input) => ({
    agents: readList(input.agents, readAgent),
    payload: readBytes(input.signal),
  })),
  schedule: readText,

  random_bytes: readCount,
  sys_time: readNothing,
  trace: struct((input) => ({
    level: readChoice(input.level, ["ERROR", "WARN", "INFO", "DEBUG", "TRACE"]).toLowerCase() as LogLevel,
    message: readText(input.msg),
  })),

  sign: struct((input) => ({ key: readAgent(input.key), data: readBytes(input.data) })),
  sign_ephemeral: (list) => readList(list, readBytes),
  verify_signature: struct((input) => ({
    key: readAgent(input.key),
    signature: readFixedBytes(input.signature, 64),
    data: readBytes(input.data),
  })),

  create_x25519_keypair: readNothing,
  x_salsa20_poly1305_shared_secret_create_random: (keyRef) => readOptional(keyRef, readBytes),
  x_salsa20_poly1305_shared_secret_export: between(readX25519, (input) => ({ keyRef: readBytes(input.key_ref) })),
  x_salsa20_poly1305_shared_secret_ingest: between(readX25519, (input) => ({
    ...readSealed(input),
    keyRef: readOptional(input.key_ref, readBytes),
  })),
  x_salsa20_poly1305_encrypt: struct((input) => ({ keyRef: readBytes(input.key_ref), ...readData(input) })),
  x_salsa20_poly1305_decrypt: struct((input) => ({ keyRef: readBytes(input.key_ref), ...readSealed(input) })),
  x_25519_x_salsa20_poly1305_encrypt: between(readX25519, readData),
  x_25519_x_salsa20_poly1305_decrypt: between(readX25519, readSealed),
  ed_25519_x_salsa20_poly1305_encrypt: between(readAgent, readData),
  ed_25519_x_salsa20_poly1305_decrypt: between(readAgent, readSealed),

  create_clone_cell: readNewClone,
  disable_clone_cell: readCloneInput,
  enable_clone_cell: readCloneInput,
  delete_clone_cell: readCloneInput,
};

function struct<Input>(read: (input: Fields) => Input): (value: unknown) => Input {
  return (value) => read(readFields(value, "a host function's input"));
}

function listOf<Item>(read: (input: Fields) => Item): Reader<Item[]> {
  const readItem = struct(read);
  return (value) => readList(value, readItem);
}

function ordered<Input>(read: (input: Fields) => Input): Reader<Input & { ordering: "strict" | "relaxed" }> {
  return struct((input) => {
    const isStrict = readChoice(input.chain_top_ordering, ["Strict", "Relaxed"]) === "Strict";
    return { ordering: isStrict ? "strict" : "relaxed", ...read(input) };
  });
}

function between<Key, Rest>(
  readKey: (value: unknown) => Key,
  readRest: (input: Fields) => Rest,
): Reader<{ sender: Key; recipient: Key } & Rest> {
  return struct((input) => ({
    sender: readKey(input.sender),
    recipient: readKey(input.recipient),
    ...readRest(input),
  }));
}

function readAgent(value: unknown): AgentKey {
  return readHash(value, "agent");
}

function readX25519(value: unknown): Uint8Array {
  return readFixedBytes(value, 32);
}

function readData(input: Fields): { data: Uint8Array } {
  return { data: readBytes(input.data) };
}

function readSealed(input: Fields): { sealed: Sealed } {
  const { nonce, encrypted_data: ciphertext } = readFields(input.encrypted_data, "encrypted data");
  return { sealed: { nonce: readFixedBytes(nonce, 24), ciphertext: readBytes(ciphertext) } };
}
