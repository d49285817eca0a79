import { hashToBytes } from "../crypto/hashes.js";
import type { Action, SignedAction } from "../model/actions.js";
import type { ChainOpType, ValidationOp } from "../model/ops.js";
import { carriesEntry } from "../model/entry-of-action.js";
import { addActionData } from "./actions.js";
import type { ActionForms, Dialect, Wire } from "./dialect.js";
import { writeZomeCallGrant } from "./grants.js";
import { rustString } from "./rust-text.js";

export const LINE_0_6: Dialect = {
  line: "0.6",
  hasStrictAppManifest: false,
  signerOf: (action) =>
    action.type === "CloseChain" && action.newTarget?.kind === "Agent" ? action.newTarget.agent : action.author,
  opTypeName: (type) => type,

  action: (action) => addFields({ type: action.type }, action),
  bareAction: (action) => addFields({}, action),
  actionInOp,
  chainOp({ type, signed, entry }, wire) {
    const parts = [signed.signature, actionInOp(type, signed.action, wire)];
    if (type === "StoreEntry") parts.push(entry && wire.entry(entry));
    else if (carriesEntry(type)) parts.push(wire.recordEntry({ signed, entry }));
    return { [type]: parts };
  },
  validationOp: (op, wire) => ({ [op.type]: validationFields(op, wire) }),
  proofDetail: () => ({}),
  grant: writeZomeCallGrant,
  zomeDef: (wasmZome) => wasmZome,

  errorPlaceField: "file",
  placeOfGuestCall: "holochain_wasmer_host/src/guest.rs",
  placeOfHostFunction: (name) => `crates/holochain/src/core/ribosome/host_fn/${name}.rs`,
  errorText: (file, line, inner) => `WasmError { file: ${rustString(file)}, line: ${line}, error: ${inner} }`,
};

// Rate limiting was never finished: every action has the default weight, which is hashed all the same.
const WEIGHT = { bucket_id: 255, units: 0 };
const ENTRY_WEIGHT = { ...WEIGHT, rate_bytes: 0 };

function addFields(fields: Record<string, unknown>, action: Action): Record<string, unknown> {
  fields.author = hashToBytes(action.author);
  fields.timestamp = action.timestamp;
  if (action.type === "Dna") {
    fields.hash = hashToBytes(action.dna);
    return fields;
  }
  fields.action_seq = action.seq;
  fields.prev_action = action.prev && hashToBytes(action.prev);
  addActionData(fields, action);
  if (action.type === "Create" || action.type === "Update") fields.weight = ENTRY_WEIGHT;
  if (action.type === "Delete" || action.type === "CreateLink") fields.weight = WEIGHT;
  return fields;
}

/** Where an op admits one type of action, the action goes without its tag. */
function actionInOp(type: ChainOpType, action: Action, forms: ActionForms): unknown {
  if (type === "StoreRecord" || type === "RegisterAgentActivity") return forms.action(action);
  return type === "StoreEntry" ? { [action.type]: forms.bareAction(action) } : forms.bareAction(action);
}

function validationFields(op: ValidationOp, wire: Wire): unknown {
  const entry = "entry" in op && op.entry !== null ? wire.entry(op.entry) : null;
  switch (op.type) {
    case "StoreRecord":
      return { record: wire.record(op) };
    case "StoreEntry":
      return { action: signedAs("StoreEntry", op.signed, wire), entry };
    case "RegisterUpdate":
      return { update: signedAs("RegisterUpdatedRecord", op.signed, wire), new_entry: entry };
    case "RegisterDelete":
      return { delete: signedAs("RegisterDeletedBy", op.signed, wire) };
    case "RegisterAgentActivity":
      return { action: wire.signedAction(op.signed), cached_entry: entry };
    case "RegisterCreateLink":
      return { create_link: signedAs("RegisterAddLink", op.signed, wire) };
    case "RegisterDeleteLink":
      return {
        delete_link: signedAs("RegisterRemoveLink", op.signed, wire),
        create_link: wire.bareAction(op.createLink),
      };
  }
}

function signedAs(type: ChainOpType, { hash, action, signature }: SignedAction, wire: Wire): unknown {
  return { hashed: { content: actionInOp(type, action, wire), hash: hashToBytes(hash) }, signature };
}
