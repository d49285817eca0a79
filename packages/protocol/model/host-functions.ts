import type { ActionOf, ChainRecord, MigrationTarget, SignedAction } from "./actions.js";
import type { DnaModifiers } from "./apps.js";
import type { CallResponse, CallTarget, LogLevel, ZomeCall } from "./calls.js";
import type { CapGrant, Entry, EntryDef, EntryType } from "./entries.js";
import type {
  ActionHash,
  AgentKey,
  CellId,
  DhtHash,
  DnaHash,
  EntryHash,
  LinkableHash,
  OpHash,
  Timestamp,
} from "./hashes.js";
import type { ChainOpType, ValidationStatus } from "./ops.js";
import type { AgentActivity, ChainFilter, ChainQuery, Details, GetOptions, LinkQuery } from "./queries.js";

/** What a zome may ask of its conductor, by Holochain's names. A codec carries these to and from a WASM guest. */
export interface HostFunctions {
  create(input: Ordered<{ entryType: EntryType; entry: Entry }>): ActionHash;
  update(input: Ordered<{ original: ActionHash; entry: Entry }>): ActionHash;
  delete(input: Ordered<{ action: ActionHash }>): ActionHash;
  create_link(input: Ordered<NewLink>): ActionHash;
  delete_link(input: Ordered<{ createLink: ActionHash; options: GetOptions }>): ActionHash;
  close_chain(input: { newTarget: MigrationTarget | null }): ActionHash;
  open_chain(input: { prevTarget: MigrationTarget; closeHash: ActionHash }): ActionHash;

  get(input: { hash: DhtHash; options: GetOptions }[]): (ChainRecord | null)[];
  get_details(input: { hash: DhtHash; options: GetOptions }[]): (Details | null)[];
  get_links(input: { query: LinkQuery; options: GetOptions }[]): SignedLink[][];
  get_links_details(input: { query: LinkQuery; options: GetOptions }[]): LinkDetails[][];
  count_links(input: LinkQuery): number;
  get_agent_activity(input: {
    agent: AgentKey;
    query: ChainQuery;
    isFull: boolean;
    options: GetOptions;
  }): AgentActivity;
  get_validation_receipts(input: ActionHash): ReceiptSet[];
  query(input: ChainQuery): ChainRecord[];

  must_get_entry(input: EntryHash): { hash: EntryHash; entry: Entry };
  must_get_action(input: ActionHash): SignedAction;
  must_get_valid_record(input: ActionHash): ChainRecord;
  must_get_agent_activity(input: { author: AgentKey; filter: ChainFilter }): ChainRecord[];

  agent_info(input: null): { agent: AgentKey; head: ChainHead };
  /** `grant` is null when the chain's author calls. */
  call_info(input: null): {
    provenance: AgentKey;
    fn: string;
    asAt: ChainHead;
    author: AgentKey;
    grant: CapGrant | null;
  };
  dna_info(input: null): { name: string; hash: DnaHash; modifiers: DnaModifiers; zomeNames: string[] };
  zome_info(input: null): ZomeInfo;
  get_init_properties(input: null): Uint8Array | null;

  call(input: (ZomeCall & { target: CallTarget })[]): CallResponse[];
  emit_signal(input: Uint8Array): null;
  send_remote_signal(input: { agents: AgentKey[]; payload: Uint8Array }): null;
  schedule(input: string): null;

  random_bytes(input: number): Uint8Array;
  sys_time(input: null): Timestamp;
  trace(input: { level: LogLevel; message: string }): null;

  sign(input: { key: AgentKey; data: Uint8Array }): Uint8Array;
  sign_ephemeral(input: Uint8Array[]): { key: AgentKey; signatures: Uint8Array[] };
  verify_signature(input: { key: AgentKey; signature: Uint8Array; data: Uint8Array }): boolean;

  create_x25519_keypair(input: null): Uint8Array;
  x_salsa20_poly1305_shared_secret_create_random(input: Uint8Array | null): Uint8Array;
  x_salsa20_poly1305_shared_secret_export(input: Between<Uint8Array> & { keyRef: Uint8Array }): Sealed;
  x_salsa20_poly1305_shared_secret_ingest(
    input: Between<Uint8Array> & { sealed: Sealed; keyRef: Uint8Array | null },
  ): Uint8Array;
  x_salsa20_poly1305_encrypt(input: { keyRef: Uint8Array; data: Uint8Array }): Sealed;
  x_salsa20_poly1305_decrypt(input: { keyRef: Uint8Array; sealed: Sealed }): Uint8Array | null;
  x_25519_x_salsa20_poly1305_encrypt(input: Between<Uint8Array> & { data: Uint8Array }): Sealed;
  x_25519_x_salsa20_poly1305_decrypt(input: Between<Uint8Array> & { sealed: Sealed }): Uint8Array | null;
  ed_25519_x_salsa20_poly1305_encrypt(input: Between<AgentKey> & { data: Uint8Array }): Sealed;
  ed_25519_x_salsa20_poly1305_decrypt(input: Between<AgentKey> & { sealed: Sealed }): Uint8Array;

  create_clone_cell(input: NewClone & { cell: CellId }): ClonedCell;
  disable_clone_cell(input: CloneRef): null;
  enable_clone_cell(input: CloneRef): ClonedCell;
  delete_clone_cell(input: CloneRef): null;
}

export type HostFunctionName = keyof HostFunctions;
export type HostInput<Name extends HostFunctionName> = Parameters<HostFunctions[Name]>[0];
export type HostOutput<Name extends HostFunctionName> = ReturnType<HostFunctions[Name]>;

export type Ordered<Input> = Input & { ordering: "strict" | "relaxed" };

export interface Between<Key> {
  sender: Key;
  recipient: Key;
}

export interface NewLink {
  base: LinkableHash;
  target: LinkableHash;
  zomeIndex: number;
  linkType: number;
  tag: Uint8Array;
}

export type SignedLink = SignedAction<ActionOf<"CreateLink">>;

export interface LinkDetails {
  create: SignedLink;
  deletes: SignedAction[];
}

export interface ChainHead {
  hash: ActionHash;
  seq: number;
  timestamp: Timestamp;
}

export interface ZomeInfo {
  name: string;
  index: number;
  entryDefs: EntryDef[];
  functions: string[];
  /** The integrity zomes in scope, each with how many types it defines. */
  scope: { zomeIndex: number; entryTypeCount: number; linkTypeCount: number }[];
}

export interface ReceiptSet {
  op: OpHash;
  opType: ChainOpType;
  isComplete: boolean;
  receipts: { status: ValidationStatus; validators: AgentKey[] }[];
}

export interface Sealed {
  nonce: Uint8Array;
  ciphertext: Uint8Array;
}

export interface NewClone {
  modifiers: Partial<DnaModifiers>;
  membraneProof: Uint8Array | null;
  name: string | null;
}

export type CloneRef = { kind: "cloneId"; cloneId: string } | { kind: "dna"; dna: DnaHash };

export interface ClonedCell {
  cell: CellId;
  cloneId: string;
  originalDna: DnaHash;
  modifiers: DnaModifiers;
  name: string;
  isEnabled: boolean;
}
