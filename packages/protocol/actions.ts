import type { Codec } from "./codec/codec.js";
import { sign, verify } from "./crypto/signatures.js";
import { hashOf } from "./crypto/hashes.js";
import type { Action, SignedAction } from "./model/actions.js";
import { pack } from "./msgpack/pack.js";

/** `seed` belongs to `codec.signerOf(action)`. */
export function signAction<Of extends Action>(codec: Codec, action: Of, seed: Uint8Array): SignedAction<Of> {
  const bytes = pack(codec.wire.action(action));
  return { hash: hashOf("action", bytes), action, signature: sign(seed, bytes) };
}

const authentic = new WeakSet<SignedAction>();

/** Whether both the hash and the signature fit the action. */
export function isAuthentic(codec: Codec, signed: SignedAction): boolean {
  if (authentic.has(signed)) return true;
  const bytes = pack(codec.wire.action(signed.action));
  if (hashOf("action", bytes) !== signed.hash) return false;
  if (!verify(codec.signerOf(signed.action), signed.signature, bytes)) return false;
  authentic.add(signed);
  return true;
}
