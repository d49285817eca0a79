import type { ChainOp, Verdict } from "../../protocol/index.js";
import { isPromise, type Eventual } from "../../ribosome/index.js";
import { holochainText } from "../base/errors.js";
import { Cascade, type DhtReader } from "../dht/cascade.js";
import { appValidate } from "./app.js";
import { checkVisibility } from "./system-checks.js";
import { systemValidate } from "./system.js";

export type Outcome = Verdict | { kind: "failed"; error: string };

/** Judges an op that came from another node, by what this node has now. */
export function validateOp(space: DhtReader, op: ChainOp): Eventual<Outcome> {
  const reason = checkVisibility(space.codec, op);
  if (reason !== null) return { kind: "invalid", reason };
  const cascade = new Cascade(space, null);
  const verdict = systemValidate(space, cascade.view, op);
  if (verdict.kind !== "valid") return verdict;
  try {
    const [agent] = space.chains.keys();
    const judging = appValidate({ space, cascade, agent }, op);
    return isPromise(judging) ? judging.catch(failed) : judging;
  } catch (error) {
    return failed(error);
  }
}

function failed(error: unknown): Outcome {
  return { kind: "failed", error: holochainText(error) };
}
