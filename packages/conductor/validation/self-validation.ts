import { asAddress, originalOf, publicOp, type ChainOp, type Verdict } from "../../protocol/index.js";
import { ConductorError, holochainText } from "../base/errors.js";
import { authoredOps } from "../chain/authored-ops.js";
import type { Workspace } from "../chain/workspace.js";
import { Cascade, type DhtReader } from "../dht/cascade.js";
import { debugHashes } from "../wording/rust-debug.js";
import { appValidate } from "./app.js";
import { fetchDependency, queriesFor } from "./missing.js";
import { checkRecord, type Context } from "./system-checks.js";

/** An author judges what a call has written before it may be committed. Throws Holochain's error if it may not. */
export async function validateWrites(space: DhtReader, workspace: Workspace): Promise<void> {
  const cascade = new Cascade(space, workspace);
  const { codec, dna, behaviour } = space;
  const context: Context = { codec, dna, behaviour, action: (hash) => cascade.view.action(hash) };
  for (const record of workspace.records) {
    const { action } = record.signed;
    const original = originalOf(action);
    if (original !== null && !context.action(original)) await cascade.action(original);
    refuseUnlessValid(checkRecord(record, context), "");
  }
  for (const op of workspace.records.flatMap((record) => authoredOps(codec, record).own)) {
    if (workspace.rehearsal?.skips?.(op)) continue;
    if (workspace.rehearsal) workspace.rehearsal.lastJudged = op;
    let verdict: Verdict;
    try {
      verdict = await appValidate({ space, cascade, agent: workspace.chain.author }, asShown(op));
    } catch (error) {
      throw new ConductorError(`Source chain error: Other: ${holochainText(error)}`, helpIn(error));
    }
    // The commit fails all the same, but a second try may find what this fetch has brought.
    if (verdict.kind === "unresolved")
      for (const query of queriesFor(verdict.dependencies)) void fetchDependency(space, query, 1);
    refuseUnlessValid(verdict, "Validation failed while committing: ");
  }
}

/** Even its author's validator sees a private entry only in the StoreEntry op. */
function asShown(op: ChainOp): ChainOp {
  return publicOp(op) ?? op;
}

function refuseUnlessValid(verdict: Verdict, preamble: string): void {
  if (verdict.kind === "valid") return;
  if (verdict.kind === "invalid")
    throw new ConductorError(`Source chain error: InvalidCommit error: ${preamble}${verdict.reason}`);
  const { dependencies } = verdict;
  const hashes = dependencies.kind === "hashes" ? dependencies.hashes : [asAddress(dependencies.author)];
  throw new ConductorError(
    `Source chain error: The commit could not be completed but may be retried: DepMissingFromDht(${debugHashes(hashes)})`,
    "Validation needs data that has not reached this agent. Wait for it, for example with dhtSync, and call again.",
  );
}

function helpIn(error: unknown): string {
  return error instanceof Error ? error.message.slice(holochainText(error).length + 1) : "";
}
