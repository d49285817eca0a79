import {
  entryTypeOf,
  originalOf,
  type Action,
  type ActionHash,
  type ActionOf,
  type AgentKey,
  type ChainOp,
  type SignedAction,
  type ValidationOp,
  type Verdict,
} from "../../protocol/index.js";
import { after, isPromise, type Eventual } from "../../ribosome/index.js";
import { ConductorError } from "../base/errors.js";
import type { LoadedZome, Zomes } from "../base/zomes.js";
import type { Cascade } from "../dht/cascade.js";
import type { LocalView } from "../dht/local-view.js";
import type { Member } from "../dht/member.js";
import { createHost } from "../host/host.js";
import type { Invocation } from "../host/invocation.js";
import { debugAppEntryDef } from "../wording/rust-debug.js";
import { sharingVerdicts } from "./verdict-cache.js";
import { invalid, VALID, waitFor } from "./verdicts.js";

export interface Validator {
  space: Pick<Member, "runtime" | "zomes">;
  cascade: Cascade;
  agent: AgentKey;
}

/** Runs the DNA's own rules on an op. Throws if they cannot be run, which is not the same as rejecting it. */
export function appValidate(validator: Validator, op: ChainOp): Eventual<Verdict> {
  const { space, cascade, agent } = validator;
  const { runtime, zomes } = space;
  const { action } = op.signed;
  checkEntryDef(zomes, action);
  const subject = subjectOf(op, cascade.view);
  if (typeof subject === "string") return waitFor(subject);
  const zomeIndex = op.type === "RegisterAgentActivity" ? null : zomeIndexOf(subject.action);
  if (zomeIndex !== null && !zomes.integrity[zomeIndex])
    return invalid(`No integrity zome found with index ZomeIndex(${zomeIndex})`);
  const judges = zomeIndex === null ? zomes.integrity : [zomes.integrity[zomeIndex]];
  const verdict = askInTurn(validator, judges, validationOp(op, subject), VALID);
  runtime.coverage?.judged(
    { cell: { dna: zomes.hash, agent }, zomes, action: (hash) => cascade.view.action(hash) },
    op,
    verdict,
  );
  return verdict;
}

/** The action whose type decides which zome judges: for a delete, the deleted one. Only its hash, if it is missing. */
export function subjectOf({ type, signed }: ChainOp, view: Pick<LocalView, "action">): SignedAction | ActionHash {
  const deleted =
    type === "RegisterAgentActivity" || signed.action.type === "Update" ? null : originalOf(signed.action);
  return deleted === null ? signed : (view.action(deleted) ?? deleted);
}

/** One "invalid" settles it; otherwise one "unresolved" does. */
function askInTurn(validator: Validator, judges: LoadedZome[], op: ValidationOp, soFar: Verdict): Eventual<Verdict> {
  if (judges.length === 0) return soFar;
  return after(ask(validator, judges[0], op), (verdict) =>
    verdict.kind === "invalid"
      ? verdict
      : askInTurn(validator, judges.slice(1), op, verdict.kind === "valid" ? soFar : verdict),
  );
}

function ask({ space, cascade, agent }: Validator, zome: LoadedZome, op: ValidationOp): Eventual<Verdict> {
  const { runtime, zomes } = space;
  const invocation: Invocation = { kind: "validate", runtime, zomes, zome, fn: "validate", agent, cascade };
  const verdict = sharingVerdicts(zomes, zome, op, createHost(invocation), (host) =>
    after(zome.code.validate(op, host, agent), (own) => invocation.verdict ?? own),
  );
  return isPromise(verdict) ? verdict : (invocation.verdict ?? verdict);
}

function validationOp({ type, signed, entry }: ChainOp, subject: SignedAction): ValidationOp {
  switch (type) {
    case "StoreRecord":
    case "RegisterAgentActivity":
      return { type, signed, entry };
    case "StoreEntry":
      if (entry === null) throw new ConductorError("A StoreEntry op has no entry");
      return { type, signed, entry };
    case "RegisterUpdatedContent":
    case "RegisterUpdatedRecord":
      return { type: "RegisterUpdate", signed, entry };
    case "RegisterDeletedBy":
    case "RegisterDeletedEntryAction":
      return { type: "RegisterDelete", signed };
    case "RegisterAddLink":
      return { type: "RegisterCreateLink", signed };
    case "RegisterRemoveLink":
      // System validation has seen to it that the subject is a link.
      return { type: "RegisterDeleteLink", signed, createLink: subject.action as ActionOf<"CreateLink"> };
  }
}

function checkEntryDef(zomes: Zomes, action: Action): void {
  const type = entryTypeOf(action);
  if (type?.kind !== "App") return;
  const def = zomes.entryDef(type);
  if (def?.visibility === type.visibility) return;
  const named = debugAppEntryDef(type);
  if (def) throw new ConductorError(`The visibility for ${named} didn't match the zome`);
  throw new ConductorError(
    `The ${zomes.integrity[type.zomeIndex] ? "entry def" : "zome"} index for ${named} was out of range`,
  );
}

function zomeIndexOf(action: Action): number | null {
  if (action.type === "CreateLink") return action.zomeIndex;
  const type = entryTypeOf(action);
  return type?.kind === "App" ? type.zomeIndex : null;
}
