import type { Codec } from "./codec/codec.js";
import { agentKeyOf, signAfresh, verify } from "./crypto/signatures.js";
import { hashOf } from "./crypto/hashes.js";
import type { Action, ActionData, SignedAction } from "./model/actions.js";
import type { ActionHash } from "./model/hashes.js";
import { Recent } from "./cache/recent.js";

/** Each with the codec by which its hash and its signature are known to fit. */
const authentic = new WeakMap<SignedAction, Codec>();
const lastSigned = new Recent<ActionHash, SignedAction>(512);

/** Not by spreading, which on Node 20 gives each result a shape of its own, and so slows all code that reads actions. */
export function actionOf(data: ActionData, header: Pick<Action, "author" | "timestamp" | "seq" | "prev">): Action {
  return Object.assign({}, data, header);
}

/**
 * `seed` belongs to `codec.signerOf(action)`, except in a forgery. A simulation that is run again signs the same
 * actions again, and gets the same objects, so that all that is remembered about them serves it too.
 */
export function signAction<Of extends Action>(codec: Codec, action: Of, seed: Uint8Array): SignedAction<Of> {
  const bytes = codec.actionBytes(action);
  const hash = hashOf("action", bytes);
  if (agentKeyOf(seed) !== codec.signerOf(action)) return { hash, action, signature: signAfresh(seed, bytes) };
  const earlier = lastSigned.get(hash);
  if (earlier && authentic.get(earlier) === codec && isSame(earlier.action, action)) return earlier as SignedAction<Of>;
  const signed = { hash, action, signature: signAfresh(seed, bytes) };
  authentic.set(signed, codec);
  lastSigned.set(hash, signed);
  return signed;
}

/** Whether both the hash and the signature fit the action. */
export function isAuthentic(codec: Codec, signed: SignedAction): boolean {
  if (authentic.get(signed) === codec) return true;
  const bytes = codec.actionBytes(signed.action);
  if (hashOf("action", bytes) !== signed.hash) return false;
  if (!verify(codec.signerOf(signed.action), signed.signature, bytes)) return false;
  authentic.set(signed, codec);
  return true;
}

/** For two actions with one hash, which leaves out a few plain fields, and whether a link's end was given as an agent. */
function isSame(one: Action, other: Action): boolean {
  return Object.entries(one).every(
    ([name, value]) => (typeof value === "object" && value !== null) || value === Reflect.get(other, name),
  );
}
