import type { Backend, Node, Survey } from "../../backends/index.js";
import type { ConductorCore } from "../../conductor/index.js";
import type { DnaHash, OpHash } from "../../protocol/index.js";
import { activeNodes } from "../world/quiet.js";
import { findGaps, spaceAt } from "./gaps.js";

type OpReport = ReturnType<ConductorCore["inspect"]["ops"]>[number];

const LISTED_OPS = 3;
const LISTED_CAUSES = 12;

/** Says which ops each node lacks, and why, with ops of the same cause together. */
export async function explainGaps(backend: Backend, nodes: Node[], dna: DnaHash): Promise<string> {
  const survey = await backend.survey!();
  const up = nodes.filter((node) => node.isRunning && survey.statuses.has(node.id));
  const { holders, lacking } = await findGaps(up, dna);
  const reports = new Map<Node, Map<OpHash, OpReport>>();
  for (const node of up)
    reports.set(node, new Map((await node.control("inspect.ops", dna)).map((op) => [op.hash, op])));
  const nameOf = (hash: OpHash): string => {
    const report = [...reports.values()].find((ops) => ops.has(hash))?.get(hash);
    return report ? `${report.type} ${hash}${report.action ? ` of action ${report.action}` : ""}` : hash;
  };

  const causes: string[] = [];
  for (const [node, own] of reports) {
    const inLimbo = [...own.values()].filter(({ state }) => state !== "integrated").map(({ hash }) => hash);
    const opsByCause = new Map<string, OpHash[]>();
    for (const op of new Set([...(lacking.get(node) ?? []), ...inLimbo])) {
      const report = own.get(op);
      const cause = report
        ? whyInLimbo(report, node, survey)
        : whyAbsent(backend, survey, dna, op, node, holders.get(op) ?? []);
      const ops = opsByCause.get(cause) ?? [];
      opsByCause.set(cause, ops);
      ops.push(op);
    }
    for (const [cause, ops] of opsByCause) {
      const more = ops.length > LISTED_OPS ? [`and ${ops.length - LISTED_OPS} more`] : [];
      const heading = `${node.id} lacks ${ops.length} ${ops.length === 1 ? "op" : "ops"}: ${cause}.`;
      causes.push([heading, ...ops.slice(0, LISTED_OPS).map(nameOf), ...more].join("\n  "));
    }
  }
  const active = activeNodes(survey, dna);
  return [
    ...nodes.filter((node) => !up.includes(node)).map(({ id }) => `${id}'s conductor is down.`),
    ...causes.slice(0, LISTED_CAUSES),
    ...(causes.length > LISTED_CAUSES ? [`${causes.length - LISTED_CAUSES} more causes are left out.`] : []),
    ...(active.length > 0 ? [`Work is still under way at ${listOf(active)}.`] : []),
  ].join("\n");
}

export function listOf(names: string[]): string {
  if (names.length > 6) return `${names.slice(0, 5).join(", ")} and ${names.length - 5} others`;
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names.join("");
}

function whyInLimbo({ state, missing }: OpReport, node: Node, survey: Survey): string {
  if (state === "waiting") return `validation is waiting for the missing dependency ${missing?.join(", ")}`;
  const stage = state === "queued" ? "validation" : "integration";
  return survey.statuses.get(node.id)?.paused.includes(stage)
    ? `its ${stage} is paused`
    : `${stage} has not been reached yet`;
}

function whyAbsent(backend: Backend, survey: Survey, dna: DnaHash, op: OpHash, node: Node, holders: Node[]): string {
  const others = holders.filter((holder) => holder !== node).map(({ id }) => id);
  const rules = backend.rules.keeping(op, node.id, others);
  if (rules.length > 0) return `kept away by ${listOf(rules)}`;
  const paused = holders.filter(
    (holder) =>
      survey.statuses.get(holder.id)?.paused.includes("publishing") && spaceAt(survey, holder, dna).unpublished > 0,
  );
  if (paused.length > 0) return `publishing is paused at ${listOf(paused.map(({ id }) => id))}`;
  if (backend.rules.isActive)
    return `not received from ${listOf(others)}, under ${listOf(backend.rules.inForce.map(({ name }) => name))}`;
  const off = (["publish", "gossip"] as const).filter((route) => !node.settings[route]);
  return `not received from ${listOf(others)}${off.length > 0 ? `, with ${listOf(off)} switched off` : ""}`;
}
