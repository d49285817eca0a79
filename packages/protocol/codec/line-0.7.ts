import { carriesEntry, entryTypeOf, isPrivate } from "../model/entry-of-action.js";
import { hashToBytes } from "../crypto/hashes.js";
import type { Action } from "../model/actions.js";
import type { ChainOp, ChainOpType, ValidationOp } from "../model/ops.js";
import { addActionData } from "./actions.js";
import type { Dialect, Wire } from "./dialect.js";
import { writeCapabilityGrant, writeZomeCallGrant } from "./grants.js";
import type { Fields } from "./reading.js";

const OP_TYPE_NAMES: Record<ChainOpType, string> = {
  StoreRecord: "CreateRecord",
  StoreEntry: "CreateEntry",
  RegisterAgentActivity: "AgentActivity",
  RegisterUpdatedContent: "UpdateEntry",
  RegisterUpdatedRecord: "UpdateRecord",
  RegisterDeletedBy: "DeleteRecord",
  RegisterDeletedEntryAction: "DeleteEntry",
  RegisterAddLink: "CreateLink",
  RegisterRemoveLink: "DeleteLink",
};

export const LINE_0_7_0: Dialect = {
  line: "0.7.0",
  hasStrictAppManifest: true,
  signerOf: (action) => action.author,
  opTypeName: (type) => OP_TYPE_NAMES[type],

  action: writeAction,
  bareAction: writeAction,
  actionInOp: (_type, action, forms) => forms.action(action),
  chainOp,
  validationOp,
  proofDetail: (proof) => (proof.kind === "ChainFork" ? { seq: proof.seq } : { reason: proof.reason }),
  grant: writeZomeCallGrant,
  zomeDef: (wasmZome) => ({ Wasm: wasmZome }),

  errorPlaceField: "module_path",
  placeOfGuestCall: "holochain_wasmer_host::guest",
  placeOfHostFunction: (name) => `holochain::core::ribosome::host_fn::${name}`,
  errorText: (modulePath, line, inner) => `${modulePath}:${line}: ${inner}`,
};

export const LINE_0_7_1: Dialect = { ...LINE_0_7_0, line: "0.7.1", grant: writeCapabilityGrant };

function writeAction(action: Action): Fields {
  const { author, timestamp, seq, prev, type } = action;
  return {
    header: { author: hashToBytes(author), timestamp, action_seq: seq, prev_action: prev && hashToBytes(prev) },
    data: type === "Dna" ? { type, dna_hash: hashToBytes(action.dna) } : addActionData({ type }, action),
  };
}

function chainOp({ type, signed: { action, signature }, entry }: ChainOp, wire: Wire): unknown {
  const signed = { data: writeAction(action), signature };
  if (!carriesEntry(type)) return { [OP_TYPE_NAMES[type]]: signed };
  const absence = isPrivate(entryTypeOf(action)) ? "Hidden" : "ActionOnly";
  return { [OP_TYPE_NAMES[type]]: [signed, entry === null ? absence : { Present: wire.entry(entry) }] };
}

function validationOp(op: ValidationOp, wire: Wire): unknown {
  if (op.type === "StoreRecord") return { CreateRecord: { record: wire.record(op) } };
  const action = wire.signedAction(op.signed);
  const entry = "entry" in op && op.entry !== null ? wire.entry(op.entry) : null;
  switch (op.type) {
    case "StoreEntry":
      return { CreateEntry: { action, entry } };
    case "RegisterUpdate":
      return { Update: { update: action, new_entry: entry } };
    case "RegisterDelete":
      return { Delete: { delete: action } };
    case "RegisterAgentActivity":
      return { AgentActivity: { action, cached_entry: entry } };
    case "RegisterCreateLink":
      return { CreateLink: { create_link: action } };
    case "RegisterDeleteLink":
      return { DeleteLink: { delete_link: action, create_link: wire.action(op.createLink) } };
  }
}
