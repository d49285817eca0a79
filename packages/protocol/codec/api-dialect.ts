import type { Line } from "../model/apps.js";
import type { AgentKey } from "../model/hashes.js";

export type OptionalRequest =
  "graft_records" | "dump_op_timings" | "send_direct_signal" | "grant_direct_signal_capability";

/** Where the Admin and App API differ between lines. Errors are in Rust's debug form. */
export interface ApiDialect {
  optionalRequests: OptionalRequest[];
  hostFunctions: string[];
  /** Whether dumps take a limit, and a cursor that names an op in place of a row number. */
  pagesDumps: boolean;
  dumpedRecordsLabel: string;
  /** Of `dump_state` alone. */
  dumpsStoppedCells: boolean;
  namesSignalSender: boolean;
  /** Where false, asking for only the unrevoked grants gives none at all. */
  listsLiveGrantsAlone: boolean;
  /** Whether agent info can be asked for, and added, for a DNA that the conductor does not run. */
  keepsPeersOfAnyDna: boolean;
  /** Whether listing the grants of an unknown app fails in the display form. */
  displaysUnknownApp: boolean;
  zomeDef(wasm: object): object;
  storageSizes(authoredBytes: number, dhtBytes: number): object;
  appNetworkStats(transport: object): object;
  cellNotRunning(cell: string, reason: string): string;
  /** For an app whose agent's key is not in the keystore. */
  foreignAgentKey(agent: AgentKey, cells: string[]): string;
  danglingDependency(error: string): string;
}

export function apiDialectFor(line: Line): ApiDialect {
  return DIALECTS[line];
}

const HOST_FUNCTIONS = `agent_info call call_info capability_claims capability_grants capability_info close_chain
  count_links create create_clone_cell create_link create_x25519_keypair delete delete_clone_cell delete_link
  disable_clone_cell dna_info ed_25519_x_salsa20_poly1305_decrypt ed_25519_x_salsa20_poly1305_encrypt emit_signal
  enable_clone_cell get get_agent_activity get_details get_init_properties get_links get_links_details
  get_validation_receipts must_get_action must_get_agent_activity must_get_entry must_get_valid_record open_chain query
  random_bytes schedule send_remote_signal sign sign_ephemeral sys_time trace update verify_signature
  x_25519_x_salsa20_poly1305_decrypt x_25519_x_salsa20_poly1305_encrypt x_salsa20_poly1305_decrypt
  x_salsa20_poly1305_encrypt x_salsa20_poly1305_shared_secret_create_random x_salsa20_poly1305_shared_secret_export
  x_salsa20_poly1305_shared_secret_ingest zome_info`.split(/\s+/);

const V06: ApiDialect = {
  optionalRequests: ["graft_records"],
  hostFunctions: [...HOST_FUNCTIONS.map((name) => `__hc__${name}_1`), "__hc__dna_info_2"].sort(),
  pagesDumps: false,
  dumpedRecordsLabel: "Records authored",
  namesSignalSender: false,
  listsLiveGrantsAlone: false,
  keepsPeersOfAnyDna: true,
  displaysUnknownApp: false,
  dumpsStoppedCells: false,
  zomeDef: (wasm) => wasm,
  storageSizes: (authoredBytes, dhtBytes) => ({
    authored_data_size: authoredBytes,
    authored_data_size_on_disk: authoredBytes,
    dht_data_size: dhtBytes,
    dht_data_size_on_disk: dhtBytes,
    cache_data_size: 0,
    cache_data_size_on_disk: 0,
  }),
  appNetworkStats: (transport) => transport,
  cellNotRunning: (cell) => `CellDisabled(${cell})`,
  foreignAgentKey: (_agent, cells) => {
    const cause = 'ConductorApiError(WorkflowError(SourceChainError(Other({"error":"Query returned no rows"}))))';
    return `GenesisFailed { errors: [${cells.map((cell) => `(${cell}, ${cause})`).join(", ")}] }`;
  },
  danglingDependency: (error) => `DnaError(${error})`,
};

const V070: ApiDialect = {
  ...V06,
  optionalRequests: ["dump_op_timings", "send_direct_signal"],
  pagesDumps: true,
  keepsPeersOfAnyDna: false,
  displaysUnknownApp: true,
  dumpsStoppedCells: true,
  foreignAgentKey: (agent) => `AgentKeyNotInKeystore(AgentPubKey(${agent}))`,
  dumpedRecordsLabel: "Records returned",
  zomeDef: (wasm) => ({ Wasm: wasm }),
  storageSizes: (authoredBytes, dhtBytes) => ({
    dht_data_size: authoredBytes + dhtBytes,
    dht_data_size_on_disk: authoredBytes + dhtBytes,
  }),
  appNetworkStats: (transport) => ({ transport_stats: transport, blocked_message_counts: {} }),
  danglingDependency: (error) => `RibosomeError(ZomeError(${error}))`,
};

const V071: ApiDialect = {
  ...V070,
  optionalRequests: [...V070.optionalRequests, "grant_direct_signal_capability"],
  namesSignalSender: true,
  listsLiveGrantsAlone: true,
  cellNotRunning: (cell, reason) => `CellNotRunning(${cell}, ${reason})`,
};

const DIALECTS: { [Name in Line]: ApiDialect } = { "0.6": V06, "0.7.0": V070, "0.7.1": V071 };
