import type { AgentPubKey, DnaHash } from "@holochain/client";
import type { CallableCell, PlayerApp } from "../scenario/index.js";

/** What a call in the Orchestrator style resolves to. It has one of the two fields. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that `result.Ok.name` needs no cast
export interface CallResult<Value = any> {
  /** The function's result, if it succeeded. */
  Ok?: Value;
  /** The zome's or the conductor's message, if it failed. */
  Err?: { Internal: string };
}

/** A cell, with an agent of its own. */
export interface Instance {
  /** The name that its config gave it. */
  id: string;
  /** Its agent's key. */
  agentAddress: AgentPubKey;
  /** Its DNA's hash. */
  dnaAddress: DnaHash;
  /** Calls one of its functions. */
  call<Value = CallResult["Ok"]>(zome: string, fn: string, args?: unknown): Promise<CallResult<Value>>;
  /** The same as a player of today, with its `signals` and faults. */
  app: PlayerApp;
}

/** An error that the conductor answers with becomes `{ Err }`. A time-out or a closed socket rejects. */
export async function callForResult(cell: CallableCell, zome: string, fn: string, args: unknown): Promise<CallResult> {
  try {
    return { Ok: await cell.callZome({ zome_name: zome, fn_name: fn, payload: args }) };
  } catch (error) {
    if (!isAnswer(error)) throw error;
    const { message } = error;
    // `{}` was how to pass no arguments. A zome of today wants nil, and refuses the call before it runs.
    if (isEmptyObject(args) && /error: Deserialize\(/.test(message)) return callForResult(cell, zome, fn, null);
    if (message.includes(`function that doesn't exist: Zome: ${zome} Fn ${fn}`))
      return { Err: { Internal: `Zome function '${fn}' not found in Zome '${zome}'` } };
    return { Err: { Internal: zomesOwnText(message) ?? message } };
  }
}

/** The client names a conductor's error after the response's type, in snake case. Its own errors are in camel case. */
function isAnswer(error: unknown): error is Error {
  return /^[a-z]+(_[a-z]+)*$/.test(Object(error).name ?? "");
}

function isEmptyObject(value: unknown): boolean {
  return Object.prototype.toString.call(value) === "[object Object]" && Object.keys(value as object).length === 0;
}

function zomesOwnText(message: string): string | undefined {
  const quoted = /\bGuest\(("(?:[^"\\]|\\.)*")\)/.exec(message)?.[1];
  try {
    return quoted && JSON.parse(quoted);
  } catch {
    // Rust has escapes that JSON lacks. The whole message still holds the text.
    return undefined;
  }
}
