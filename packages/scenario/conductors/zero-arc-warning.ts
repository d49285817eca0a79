import type { Node } from "../../backends/index.js";

let hasWarned = false;

/** Fermata publishes what Holochain 0.6 loses, so a test could pass here alone. Says so once in a process. */
export async function warnOfLostWrites(node: Node): Promise<void> {
  if (hasWarned || node.settings.arcs !== "empty") return;
  if (!(await node.control("inspect.wouldLoseWrites")) || hasWarned) return;
  hasWarned = true;
  process.emitWarning(
    `${node.id} has targetArcFactor 0. On Holochain 0.6.3 what such a node writes never reaches a peer, because of a ` +
      "fault that 0.7.1 does not have. Fermata publishes it, so a test that relies on that passes here and fails there.",
    { code: "ZERO_ARC_WRITES" },
  );
}
