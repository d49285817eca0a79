import type { Codec } from "./codec/codec.js";
import { agentKeyOf, signAfresh, verify } from "./crypto/signatures.js";
import { hashOf } from "./crypto/hashes.js";
import type { Action, ActionData, SignedAction } from "./model/actions.js";
import type { ActionHash, AgentKey } from "./model/hashes.js";
import { Recent } from "./cache/recent.js";

/** Each with the codec by which its hash and its signature are known to fit. */
const authentic = new WeakMap<SignedAction, Codec>();
/** By the action that they follow. Runs that differ in their timing go on from one action in several ways. */
const lastSigned = new Recent<ActionHash | AgentKey, SignedAction[]>(512, ({ length }) => length);
const MAX_SUCCESSORS = 32;

/** Not by spreading, which on Node 20 gives each result a shape of its own, and so slows all code that reads actions. */
export function actionOf(data: ActionData, header: Pick<Action, "author" | "timestamp" | "seq" | "prev">): Action {
  return Object.assign({}, data, header);
}

/**
 * `seed` belongs to `codec.signerOf(action)`, except in a forgery. A simulation that is run again signs the same
 * actions again, and gets the same objects, so that all that is remembered about them serves it too.
 */
export function signAction<Of extends Action>(codec: Codec, action: Of, seed: Uint8Array): SignedAction<Of> {
  if (agentKeyOf(seed) !== codec.signerOf(action)) return signedAfresh(codec, action, seed);
  const previous = action.prev ?? action.author;
  const successors = lastSigned.get(previous) ?? [];
  for (const earlier of successors) {
    if (earlier.action.timestamp !== action.timestamp || authentic.get(earlier) !== codec) continue;
    if (isSame(earlier.action, action)) return earlier as SignedAction<Of>;
  }
  const signed = signedAfresh(codec, action, seed);
  authentic.set(signed, codec);
  lastSigned.set(previous, [signed, ...successors.slice(0, MAX_SUCCESSORS - 1)]);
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

function signedAfresh<Of extends Action>(codec: Codec, action: Of, seed: Uint8Array): SignedAction<Of> {
  const bytes = codec.actionBytes(action);
  return { hash: hashOf("action", bytes), action, signature: signAfresh(seed, bytes) };
}

/** For plain values, bytes and objects of those, which is all that an action holds. */
function isSame(one: unknown, other: unknown): boolean {
  if (one === other) return true;
  if (typeof one !== "object" || typeof other !== "object" || one === null || other === null) return false;
  if (ArrayBuffer.isView(one) || ArrayBuffer.isView(other))
    return one instanceof Uint8Array && other instanceof Uint8Array && Buffer.compare(one, other) === 0;
  const names = Object.keys(one);
  if (names.length !== Object.keys(other).length) return false;
  for (const name of names)
    if (!(name in other) || !isSame(Reflect.get(one, name), Reflect.get(other, name))) return false;
  return true;
}
