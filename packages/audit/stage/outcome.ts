import type { Call as PastCall } from "../../explore/index.js";
import type { ChainOp, HostFunctionName } from "../../protocol/index.js";
import type { Ran } from "../model/lore.js";
import type { Name, Oddity, Step } from "../model/story.js";
import type { Fn } from "../model/subject.js";
import type { Read } from "./reads.js";
import type { Fact } from "./records.js";

export interface Call {
  player: Name;
  fn: Fn;
  input: unknown;
  oddities: Oddity[];
}

/** How a call went, or would go. */
export interface Outcome {
  call: Call;
  error?: string;
  /** The result as msgpack, and decoded. */
  answer?: Uint8Array;
  result?: unknown;
  writes: Fact[];
  reads: Read[];
  /** The host functions that it called. */
  uses: Set<HostFunctionName>;
  /** It reached outside its cell, so only performing it tells how it ends. */
  isCutShort: boolean;
  /** The last of its writes that validation looked at, and which of its ops. */
  judged?: Fact;
  lastJudged?: ChainOp;
  ran: Ran;
}

/** A call that was really made, and all that followed from it. */
export interface Deed {
  step: Step;
  outcome: Outcome;
  /** Also what it made other cells write. */
  facts: Fact[];
  /** Every function and callback that ran, anywhere. */
  calls: PastCall[];
}

const PERSONAL: HostFunctionName[] = ["agent_info", "call_info", "query", "sign"];

export function isOk({ error, isCutShort }: Outcome): boolean {
  return error === undefined && !isCutShort;
}

/** Whether making the call would matter to anyone. */
export function acts({ writes, uses, isCutShort }: Outcome): boolean {
  return (
    isCutShort || writes.some(({ isPath }) => !isPath) || uses.has("send_remote_signal") || writesOther(uses, writes)
  );
}

/** Whether its answer may be about the one who asks. */
export function isPersonal({ uses, reads }: Outcome): boolean {
  return PERSONAL.some((name) => uses.has(name)) || reads.some(({ types }) => types.some(({ isPrivate }) => isPrivate));
}

export function seenIn({ reads }: Outcome): Read["seen"] {
  return reads.flatMap(({ seen }) => seen);
}

/** A grant or a claim is no fact. */
function writesOther(uses: Outcome["uses"], writes: Fact[]): boolean {
  return (uses.has("create") || uses.has("delete")) && writes.length === 0;
}
