import type { Op, Verdict } from "../../protocol/index.js";
import type { Eventual } from "../../ribosome/index.js";
import { Cascade } from "../dht/cascade.js";
import type { Space } from "../dht/space.js";
import { holochainText } from "../errors.js";
import { appValidate } from "./app.js";
import { checkVisibility } from "./system-checks.js";
import { systemValidate } from "./system.js";
import { validateWarrant } from "./warrant-validation.js";

export type Outcome = Verdict | { kind: "failed"; error: string };

/** Judges an op that came from another node, by what this node has now. */
export function validateOp(space: Space, op: Op): Eventual<Outcome> {
  if (op.type === "Warrant") return validateWarrant(space, op.signed.warrant);
  const reason = checkVisibility(space.codec, op);
  if (reason !== null) return { kind: "invalid", reason };
  const cascade = new Cascade(space, null);
  const verdict = systemValidate(space, cascade.view, op);
  if (verdict.kind !== "valid") return verdict;
  try {
    const [agent] = space.cells.keys();
    const judging = appValidate({ space, cascade, agent }, op);
    return judging instanceof Promise ? judging.catch(failed) : judging;
  } catch (error) {
    return failed(error);
  }
}

function failed(error: unknown): Outcome {
  return { kind: "failed", error: holochainText(error) };
}
