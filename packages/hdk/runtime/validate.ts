import {
  entryTypeOf,
  isPrivate,
  type ActionHash,
  type AgentKey,
  type SignedLink,
  type ValidationOp,
  type Verdict,
} from "../../protocol/index.js";
import type { Hdi, Ruling } from "../api/hdi.js";
import type { ZomeRecord } from "../api/records.js";
import { fit } from "../base/shapes.js";
import { createHdi } from "./create-hdi.js";
import { inBytes } from "./in-bytes.js";
import { decode } from "./payloads.js";
import type { Session } from "./session.js";

export const VALID: Verdict = { kind: "valid" };

/** Puts an op to the rules that concern it, until one rejects. */
export async function validate(session: Session, op: ValidationOp, validator: AgentKey): Promise<Verdict> {
  if (op.type !== "RegisterAgentActivity" && "entry" in op && op.entry?.kind === "App") {
    try {
      decode(op.entry.bytes);
    } catch (error) {
      return { kind: "invalid", reason: `The entry is not msgpack: ${(error as Error).message}` };
    }
  }
  for await (const [rule, ruling] of rulings(session, op, createHdi(session, op, validator))) {
    const verdict = verdictOf(rule, ruling);
    if (verdict.kind !== "valid") return verdict;
  }
  return VALID;
}

export function verdictOf(rule: string, ruling: unknown): Verdict {
  if (ruling === undefined || ruling === true) return VALID;
  if (ruling === false || ruling === "") return { kind: "invalid", reason: `Refused by ${rule}` };
  if (typeof ruling === "string") return { kind: "invalid", reason: ruling };
  const got = ruling === null ? "null" : `a value of type ${typeof ruling}`;
  throw new TypeError(`${rule} returned ${got}. Return true or nothing to accept, and a reason or false to reject.`);
}

async function* rulings(session: Session, op: ValidationOp, hdi: Hdi): AsyncGenerator<[rule: string, Ruling]> {
  const { types, zome } = session;
  const { entries = {}, links = {}, validateOp, validateAgent } = zome.spec;
  const { action } = op.signed;
  yield ["validateOp", await validateOp?.(hdi.record, hdi)];
  if (action.type === "AgentValidationPkg") {
    yield [
      "validateAgent",
      await validateAgent?.({ agent: hdi.author, membraneProof: inBytes(action.membraneProof) }, hdi),
    ];
  }
  if (op.type === "RegisterAgentActivity") return;

  if (action.type === "Create" || action.type === "Update") {
    const { entryType: name, entry } = hdi.record;
    if (name === null) return;
    const type = entries[name];
    if (entry.status === "Present") {
      const { problem } = await fit(type.shape as never, entry.value);
      yield [`${name}.shape`, problem === undefined || `The ${name} entry does not fit its shape: ${problem}`];
      yield [`${name}.validate`, await type.validate?.(entry.value, hdi)];
    }
    if (action.type === "Update" && type.validateUpdate) {
      yield [`${name}.validateUpdate`, await type.validateUpdate(await original(session, action.originalAction), hdi)];
    }
  } else if (action.type === "Delete") {
    const name = types.entryName((await session.ask("must_get_action", action.deletesAction)).action);
    const type = name === null ? undefined : entries[name];
    if (!type?.validateDelete) return;
    yield [`${name}.validateDelete`, await type.validateDelete(await original(session, action.deletesAction), hdi)];
  } else if (action.type === "CreateLink") {
    const link = types.link(op.signed as SignedLink);
    if (link.type === null) yield ["links", `Zome ${zome.spec.name} has no link type ${action.linkType}`];
    else yield [`${link.type}.validate`, await links[link.type].validate?.(link, hdi)];
  } else if (action.type === "DeleteLink") {
    const link = types.link((await session.ask("must_get_action", action.createLink)) as SignedLink);
    if (link.type !== null) yield [`${link.type}.validateDelete`, await links[link.type].validateDelete?.(link, hdi)];
  }
}

/** A private entry stays hidden even from its author, who would otherwise judge by more than its peers can. */
async function original(session: Session, hash: ActionHash): Promise<ZomeRecord> {
  const { signed, entry } = await session.ask("must_get_valid_record", hash);
  return session.types.record({ signed, entry: isPrivate(entryTypeOf(signed.action)) ? null : entry });
}
