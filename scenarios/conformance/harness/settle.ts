import type { Backend } from "../../../packages/backends/index.js";
import { waitUntil } from "../../../packages/scenario/index.js";
import type { Agent, DumpedOp, StateDump } from "./agent.js";
import { base64 } from "./bytes.js";
import { field } from "./fields.js";

const PATIENCE_MS = 120_000;

/** Asks until the answer is neither false nor undefined. */
export async function eventually<Value>(
  backend: Backend,
  what: string,
  ask: () => Value | false | undefined | Promise<Value | false | undefined>,
): Promise<Value> {
  const isReal = backend.name === "holochain";
  const endUs = backend.clock.nowUs() + (isReal ? PATIENCE_MS : PATIENCE_MS / 12) * 1000;
  for (let delayMs = isReal ? 100 : 2; ; delayMs = Math.min(2 * delayMs, isReal ? 700 : 100)) {
    const answer = await ask();
    if (answer !== false && answer !== undefined) return answer;
    if (backend.clock.nowUs() > endUs) throw new Error(`Gave up waiting for ${what}.`);
    await pause(backend, delayMs);
  }
}

export function pause(backend: Backend, delayMs: number): Promise<void> {
  return new Promise((resolve) => backend.clock.setTimer(delayMs, "pause", resolve));
}

/** Until each agent's conductor knows them all, and the holders with full arcs, which a real agent does not start with. */
export async function acquainted(backend: Backend, agents: Agent[], holders: Agent[]): Promise<void> {
  // An arc fills after a round of gossip, for which it takes two conductors.
  if (agents.every(({ host }) => host === agents[0].host)) return;
  for (const { admin, cell } of agents) {
    await eventually(backend, "the agents to meet", async () => {
      const signed = await admin.request<string[]>("agent_info", { dna_hashes: [cell[0]] });
      const infos = signed.map((info) => JSON.parse(JSON.parse(info).agentInfo));
      return agents.every((agent) => {
        const info = infos.find((known) => known.agent === base64(agent.key.subarray(3, 35)));
        return info?.url && (!holders.includes(agent) || info.storageArc?.[1] === 0xffff_ffff);
      });
    });
  }
}

/** Until the holders have integrated everything that the authors wrote. */
export async function settled(backend: Backend, holders: Agent[], authors: Agent[]): Promise<void> {
  if (backend.survey) return quiet(backend, holders);
  let lacking: string[] = [];
  await eventually(
    backend,
    "the ops to spread",
    async () => (lacking = await lags(holders, authors)).length === 0,
  ).catch((error) => {
    throw new Error(`${error.message} ${lacking.join(" ")}`);
  });
}

async function lags(holders: Agent[], authors: Agent[]): Promise<string[]> {
  const dumps = new Map<Agent, StateDump>();
  for (const agent of new Set([...holders, ...authors])) dumps.set(agent, await agent.dump());
  const records = [...dumps.values()].flatMap((dump) => dump.source_chain_dump.records);
  const owed = records.reduce((sum, { action }) => sum + opCount(action), 0);
  const keys = [...dumps.keys()].map(({ key }) => base64(key));
  const isOwed = (op: DumpedOp): boolean => isShared(op) && keys.includes(base64(field(op, "author")));
  return holders.flatMap((holder) => {
    const { validation_limbo, integration_limbo, integrated } = (dumps.get(holder) as StateDump).integration_dump;
    const [held, inLimbo] = [integrated.filter(isOwed).length, validation_limbo.length + integration_limbo.length];
    return held >= owed && inLimbo === 0 ? [] : [`${holder.name} holds ${held} of ${owed}, with ${inLimbo} in limbo.`];
  });
}

async function quiet(backend: Backend, holders: Agent[]): Promise<void> {
  const dna = `u${base64(holders[0].cell[0])}`;
  const check = async (): Promise<true | undefined> => {
    const { statuses, inFlight } = await backend.survey!();
    const isQuiet =
      [...statuses.values()].every(({ isBusy }) => !isBusy) && [...inFlight.values()].every((count) => !count);
    const spaces = holders.map(({ host }) => statuses.get(host.node.id)?.spaces.find((space) => space.dna === dna));
    return (isQuiet && spaces.every((space) => space?.limbo === 0 && space.digest === spaces[0]?.digest)) || undefined;
  };
  await waitUntil(backend, { what: "the ops to spread", check, timeoutMs: PATIENCE_MS / 12 });
}

const OPS_OF: Record<string, number> = { Create: 3, Update: 5, Delete: 4, CreateLink: 3, DeleteLink: 3 };

const opCount = (action: unknown): number =>
  (OPS_OF[field<string>(action, "type")] ?? 2) - Number(hasPrivateEntry(action));

function isShared({ ChainOp: op }: DumpedOp): boolean {
  return op !== undefined && !(("StoreEntry" in op || "CreateEntry" in op) && hasPrivateEntry(op));
}

function hasPrivateEntry(action: unknown): boolean {
  const type = field(action, "entry_type");
  return type === "CapGrant" || type === "CapClaim" || field(type, "visibility") === "Private";
}
