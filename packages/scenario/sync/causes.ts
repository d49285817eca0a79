import type { Node } from "../../backends/index.js";
import type { ConductorCore, Stage } from "../../conductor/index.js";
import type { OpHash } from "../../protocol/index.js";
import { listOf, obstaclesIn } from "../waits/obstacles.js";
import { absenceExplainer } from "../waits/op-causes.js";
import { activeNodes } from "../waits/quiet.js";
import { findGaps, type Group } from "./gaps.js";

type OpReport = ReturnType<ConductorCore["inspect"]["ops"]>[number];

const LISTED_OPS = 3;
const LISTED_CAUSES = 12;

/** Says which ops each node lacks, and why, with ops of the same cause together. */
export async function explainGaps({ backend, nodes, dna }: Group): Promise<string> {
  const survey = await backend.survey!();
  const up = nodes.filter((node) => node.isRunning && survey.statuses.has(node.id));
  const { pool, lacking } = await findGaps(up, dna);
  const whyAbsent = await absenceExplainer(backend, dna);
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
        ? whyInLimbo(report, survey.statuses.get(node.id)!.paused)
        : whyAbsent(op, node, pool.get(op)!.holders);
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
  // A missing dependency may be with anyone, so all that stands in the way is of interest.
  const lacksDependency = [...reports.values()].some((ops) => [...ops.values()].some(({ missing }) => missing?.length));
  const active = activeNodes(survey, dna);
  return [
    ...nodes.filter((node) => !up.includes(node)).map(({ id }) => `${id}'s conductor is down.`),
    ...causes.slice(0, LISTED_CAUSES),
    ...(causes.length > LISTED_CAUSES ? [`${causes.length - LISTED_CAUSES} more causes are left out.`] : []),
    ...(lacksDependency ? await obstaclesIn(backend) : []),
    ...(active.length > 0 ? [`Work is still under way at ${listOf(active)}.`] : []),
  ].join("\n");
}

function whyInLimbo({ state, missing = [], reason }: OpReport, paused: Stage[]): string {
  if (state === "waiting")
    return reason
      ? `its validation cannot finish (${reason})`
      : `validation is waiting for the missing dependency ${missing.join(", ")}`;
  if (state === "queued" && reason) return reason;
  const stage = state === "queued" ? "validation" : "integration";
  return paused.includes(stage) ? `its ${stage} is paused` : `${stage} has not been reached yet`;
}
