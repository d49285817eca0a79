import * as p from "../../../fixtures/probe/probe.js";
import { filled, madeUp } from "../harness/bytes.js";

const [ACTION, ENTRY, AGENT, DNA] = (["action", "entry", "agent", "dna"] as const).map((kind) => madeUp(kind));
const KEY = filled(32, 9);
const SEALED = { nonce: filled(24, 0), encrypted_data: filled(32, 0) };
const CLONE = { clone_cell_id: { type: "clone_id", value: "probe.0" } };

/** One well-formed call of each host function that decides who may call it, bar `must_get_*`. */
export const HOST_CALLS: Record<string, p.Script> = {
  create: p.create("forbidden?"),
  update: p.update(ACTION, "a"),
  delete: p.remove(ACTION),
  create_link: p.createLink(ENTRY, ENTRY),
  delete_link: p.deleteLink(ACTION),
  get: p.get(ENTRY),
  get_details: p.getDetails(ENTRY),
  get_links: p.getLinks(ENTRY),
  get_links_details: p.getLinkDetails(ENTRY),
  count_links: p.countLinks(ENTRY),
  query: p.query(),
  get_agent_activity: p.getActivity(AGENT),
  call: p.call(p.THIS_CELL, 1),
  call_remote: p.call(p.remote(AGENT), 1),
  emit_signal: p.emitSignal("allowed"),
  send_remote_signal: p.sendRemoteSignal([], 1),
  ...hostCalls({
    agent_info: null,
    call_info: null,
    dna_info: null,
    dna_info_1: null,
    zome_info: null,
    sys_time: null,
    random_bytes: 1,
    trace: { msg: "allowed", level: "TRACE" },
    get_init_properties: null,
    get_validation_receipts: { action_hash: ACTION },
    schedule: "scheduled",
    close_chain: { new_target: null },
    open_chain: { prev_target: { Dna: DNA }, close_hash: ACTION },
    create_clone_cell: { cell_id: [DNA, AGENT], modifiers: { network_seed: "a" } },
    enable_clone_cell: CLONE,
    disable_clone_cell: CLONE,
    delete_clone_cell: CLONE,
    sign: { key: AGENT, data: KEY },
    sign_ephemeral: [],
    verify_signature: { key: AGENT, signature: filled(64, 0), data: KEY },
    create_x25519_keypair: null,
    x_salsa20_poly1305_shared_secret_create_random: null,
    x_salsa20_poly1305_shared_secret_export: { sender: KEY, recipient: KEY, key_ref: KEY },
    x_salsa20_poly1305_shared_secret_ingest: { sender: KEY, recipient: KEY, encrypted_data: SEALED, key_ref: null },
    x_salsa20_poly1305_encrypt: { key_ref: KEY, data: KEY },
    x_salsa20_poly1305_decrypt: { key_ref: KEY, encrypted_data: SEALED },
    x_25519_x_salsa20_poly1305_encrypt: { sender: KEY, recipient: KEY, data: KEY },
    x_25519_x_salsa20_poly1305_decrypt: { sender: KEY, recipient: KEY, encrypted_data: SEALED },
    ed_25519_x_salsa20_poly1305_encrypt: { sender: AGENT, recipient: AGENT, data: KEY },
    ed_25519_x_salsa20_poly1305_decrypt: { sender: AGENT, recipient: AGENT, encrypted_data: SEALED },
  }),
};

export const MUST_GETS: Record<string, p.Script> = {
  ...hostCalls({ must_get_action: ACTION, must_get_valid_record: ACTION, must_get_entry: ENTRY }),
  must_get_agent_activity: p.mustGetActivity(AGENT, ACTION),
};

/** The host's error, or null. */
export const errorOf = (script: p.Script): p.Script => p.at(p.attempt(script), "Err", "error");

function hostCalls(inputs: Record<string, p.Script>): Record<string, p.Script> {
  return Object.fromEntries(Object.entries(inputs).map(([name, input]) => [name, p.host(name, input)]));
}
