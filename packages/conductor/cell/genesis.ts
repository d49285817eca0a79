import {
  actionOf,
  behaviourOf,
  signAction,
  type ActionData,
  type AgentKey,
  type ChainRecord,
  type Entry,
} from "../../protocol/index.js";
import { GenesisError } from "../base/errors.js";
import type { Zomes } from "../base/zomes.js";
import { hashOfEntry, recordOf } from "../chain/authored-ops.js";
import { createHost } from "../host/host.js";
import { debugDependencies } from "../wording/rust-debug.js";
import type { Runtime } from "../work/runtime.js";

/** A chain's first three records. Their author checks only `genesis_self_check`; validating them is left to peers. */
export async function genesis(
  runtime: Runtime,
  zomes: Zomes,
  agent: AgentKey,
  membraneProof: Uint8Array | null,
): Promise<ChainRecord[]> {
  for (const zome of zomes.integrity) {
    const host = createHost({ kind: "genesis_self_check", runtime, zomes, zome, fn: "genesis_self_check_2", agent });
    const verdict = await zome.code.genesisSelfCheck({ agent, membraneProof }, host);
    if (verdict.kind === "invalid") throw new GenesisError(verdict.reason);
    if (verdict.kind === "unresolved")
      throw new GenesisError(
        `UnresolvedDependencies(${debugDependencies(verdict.dependencies, behaviourOf(zomes.def.line))})`,
      );
  }

  const { codec } = zomes;
  const seed = runtime.keystore.seedOf(agent);
  const nowUs = runtime.env.clock.nowUs();
  const records: ChainRecord[] = [];
  const append = (data: ActionData, entry: Entry | null = null): void => {
    const header = {
      author: agent,
      timestamp: nowUs + records.length,
      seq: records.length,
      prev: records.at(-1)?.signed.hash ?? null,
    };
    records.push(recordOf(codec, signAction(codec, actionOf(data, header), seed), entry));
  };
  const key: Entry = { kind: "Agent", agent };
  append({ type: "Dna", dna: zomes.hash });
  append({ type: "AgentValidationPkg", membraneProof });
  append({ type: "Create", entryType: { kind: "Agent" }, entryHash: hashOfEntry(codec, key) }, key);
  return records;
}
