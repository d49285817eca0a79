import { hashOf } from "../crypto/hashes.js";
import type { Action } from "../model/actions.js";
import type { OpHash } from "../model/hashes.js";
import type { ChainOpType } from "../model/ops.js";
import { pack, Packed, packBriefly } from "../msgpack/pack.js";
import { Recent } from "../cache/recent.js";
import type { ActionForms, Dialect } from "./dialect.js";

export interface PackedActions extends ActionForms {
  action(action: Action): Packed;
  hashOp(type: ChainOpType, action: Action): OpHash;
}

interface Encodings {
  whole: Packed | undefined;
  bare: Packed | undefined;
  opHashes: Map<ChainOpType, OpHash>;
}

/** An action is part of each of its ops' hashes, and of all that a zome is shown of them. This packs it once for all. */
export function packedActionsOf(dialect: Dialect): PackedActions {
  const recent = new Recent<Action, Encodings>(512);
  const encodingsOf = (action: Action): Encodings =>
    recent.get(action) ?? recent.set(action, { whole: undefined, bare: undefined, opHashes: new Map() });
  const forms: PackedActions = {
    action: (action) => (encodingsOf(action).whole ??= new Packed(pack(dialect.action(action)))),
    bareAction: (action) => (encodingsOf(action).bare ??= new Packed(pack(dialect.bareAction(action)))),
    hashOp(type, action) {
      const { opHashes } = encodingsOf(action);
      let hash = opHashes.get(type);
      if (hash === undefined) {
        const op = { [dialect.opTypeName(type)]: dialect.actionInOp(type, action, forms) };
        opHashes.set(type, (hash = hashOf("op", packBriefly(op))));
      }
      return hash;
    },
  };
  return forms;
}
