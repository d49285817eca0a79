import type { Node } from "../../backends/index.js";
import type { CellId, Hash, LinkableHash, OpHash } from "../../protocol/index.js";
import { checkedDuration, textOfHash, type AnyHash } from "../input/checks.js";
import { DEFAULT_WAIT_MS } from "../waits/eventually.js";
import { listOf, obstaclesIn } from "../waits/obstacles.js";
import { absenceExplainer } from "../waits/op-causes.js";
import type { PlayerBasics } from "./basics.js";
import { opsAt } from "./inspection.js";
import { cellsOf, type WhichCell } from "./which-cell.js";

export async function waitForHash(
  player: PlayerBasics,
  given: AnyHash,
  options: { cell?: WhichCell; timeoutMs?: number } = {},
): Promise<void> {
  const hash = textOfHash(given, "What to wait for");
  const { backend, node, world } = player.conductor;
  const cells = await cellsOf(player, options.cell);
  await world.moments.wait({
    what: `${player.name} to hold ${hash}`,
    timeoutMs: checkedDuration(options.timeoutMs ?? DEFAULT_WAIT_MS, "timeoutMs"),
    check: async () => {
      if (!node.isRunning) return false;
      for (const { dna } of cells) if (await node.control("inspect.holds", dna, hash)) return true;
      return false;
    },
    explain: async () => {
      const causes = await Promise.all(cells.map((cell) => whyNotHeld(player, cell, hash)));
      const found = causes.flat();
      return (
        found.length > 0 ? found : ["No running conductor has it in this DNA.", ...(await obstaclesIn(backend))]
      ).join("\n");
    },
  });
}

/** Empty if no running conductor has it. */
async function whyNotHeld(player: PlayerBasics, cell: CellId, hash: Hash): Promise<string[]> {
  const { backend, node } = player.conductor;
  const { dna } = cell;
  if (!node.isRunning) return [`${node.id} is down.`];
  const here = (await opsAt(player, cell)).find((op) => stores(op, hash) && op.why);
  if (here)
    return [`Its ${here.type} op is there, but ${here.status === "Rejected" ? "was rejected: " : ""}${here.why}.`];

  const holders: Node[] = [];
  let op: { hash: OpHash; basis: LinkableHash } | undefined;
  for (const other of backend.nodes.filter((one) => one !== node && one.isRunning)) {
    // An author owes its ops before it has published them, but `owed` does not tell their types.
    const held = (await other.control("inspect.ops", dna)).find((one) => stores(one, hash));
    const hasRecord = await other.control("inspect.holds", dna, hash);
    const owed =
      held ??
      (await other.control("inspect.owed", dna)).find((one) => one.hash === hash || (hasRecord && one.basis === hash));
    if (owed || hasRecord) holders.push(other);
    op ??= owed;
  }
  if (holders.length === 0) return [];
  const names = listOf(holders.map(({ id }) => id));
  if (!op) return [`It is a private entry of ${names}, which is never published.`];
  const isOwnShare = (await node.control("inspect.lacking", dna, [{ hash: op.hash, basis: op.basis }])).length > 0;
  if (!isOwnShare) return [`It is at ${names}, and is not sent to ${node.id}, whose storage arc does not cover it.`];
  const rules = backend.rules.keeping(
    op.hash,
    node.id,
    holders.map(({ id }) => id),
  );
  if (rules.length > 0)
    return [`It has not arrived from ${names}.`, ...rules.map((rule) => `It is kept away by: ${rule}.`)];
  return [`${node.id} lacks it: ${(await absenceExplainer(backend, dna))(op.hash, node, holders)}.`];
}

/** Whether it is that op, or the one that stores that record or entry. */
function stores(op: { hash: string; type: string; basis: string }, hash: Hash): boolean {
  return op.hash === hash || (op.basis === hash && (op.type === "StoreRecord" || op.type === "StoreEntry"));
}
