// The two places at which a zome shows serde's complaints. Neither lets it reach a conductor.
import { hashFromBytes, type Entry, type Hash, type HashKind, type SignedAction } from "../../protocol/index.js";
import type { Host, Sandbox, Zome } from "../../ribosome/index.js";
import { sampleHash } from "../model/hashes.js";
import { complaintIn, unquoted } from "./complaints.js";
import type { Reply } from "./place.js";

/** Thrown at a host call, which ends the guest there. */
const STOP = new Error("The probe is over");

/** When a payload does not decode, hdk logs the reason and the function's return type, and skips the body. */
export function askFunction(sandbox: Sandbox, fn: string, payload: Uint8Array): { reply: Reply; outputType?: string } {
  let answer: ReturnType<typeof askFunction> = { reply: null };
  const host = (name: string, input: { message: string }): null => {
    if (name !== "trace") throw STOP;
    const logged = /output_type = "((?:[^"\\]|\\.)*)"; bytes = \[[\d, ]*\]; (.*)$/s.exec(input.message);
    if (!logged) return null;
    answer = { reply: complaintIn(logged[2]), outputType: unquoted(logged[1]) };
    throw STOP;
  };
  sandbox.run(fn, payload, host as Host);
  return answer;
}

export const ENTRY_OPS = ["StoreEntry", "StoreRecord"] as const;

/** hdi logs nothing, but a `validate` that decodes its entry returns the complaint, as an error or as its reason. */
export function entryDecoder(
  sandbox: Sandbox,
  { entryDefs, linkTypeCount }: Zome,
  entryIndex: number,
  type: (typeof ENTRY_OPS)[number],
): (bytes: Uint8Array) => Reply {
  const scope = [{ zomeIndex: 0, entryTypeCount: entryDefs.length, linkTypeCount }];
  const info = { name: "integrity", index: 0, entryDefs, functions: [], scope };
  const host = (name: string): unknown => {
    if (name !== "zome_info" && name !== "trace") throw STOP;
    return name === "zome_info" ? info : null;
  };
  const signed = creationOf(entryIndex);
  return (bytes) => {
    const entry: Entry = { kind: "App", bytes };
    const result = sandbox.run("validate", sandbox.codec.packValidationOp({ type, signed, entry }), host as Host);
    if (result === null) return null;
    return complaintIn(ArrayBuffer.isView(result) ? Buffer.from(result).toString() : result.text);
  };
}

/** It is called public whatever its type is, since hdi does not decode a private entry for every op. */
function creationOf(entryIndex: number): SignedAction {
  const hash = <Kind extends HashKind>(kind: Kind): Hash<Kind> => hashFromBytes(sampleHash(kind), kind);
  const entryType = { kind: "App", zomeIndex: 0, entryIndex, visibility: "Public" } as const;
  const header = { author: hash("agent"), timestamp: 0, seq: 4, prev: hash("action") };
  return {
    hash: hash("action"),
    action: { ...header, type: "Create", entryType, entryHash: hash("entry") },
    signature: new Uint8Array(64),
  };
}
