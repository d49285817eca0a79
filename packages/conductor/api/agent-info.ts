import { apiDialectFor, type DnaHash } from "../../protocol/index.js";
import type { Space } from "../cell/space.js";
import { networkId, parseAgentInfo, type AgentInfo } from "../peers/agent-info.js";
import { unsupported } from "./errors.js";
import type { ApiState } from "./state.js";

export function agentInfosOf(api: ApiState, dna: DnaHash): AgentInfo[] {
  const isKept = !api.cells.spaces.get(dna) && apiDialectFor(api.apps.line).keepsPeersOfAnyDna;
  if (isKept) return [...api.strangers.values()].filter((info) => info.dna === dna);
  const peers = spaceOf(api, dna).peers.all();
  return peers.flatMap(({ agentInfo }) => (agentInfo === undefined ? [] : [parseAgentInfo(agentInfo)]));
}

/** Introduces peers that the directory has not told of. News of a known one counts only if it is newer. */
export function addAgentInfos(api: ApiState, texts: string[]): void {
  const infos = texts.map((text) => parseAgentInfo(text, true));
  const dnas = [...new Set(infos.map(({ dna }) => dna))];
  const known = new Map(dnas.flatMap((dna) => agentInfosOf(api, dna)).map((info) => [info.dna + info.agent, info]));
  const news = infos.filter(
    ({ dna, agent, createdAt }) => createdAt > (known.get(dna + agent)?.createdAt ?? -Infinity),
  );
  api.cells.updatePeers(
    news.map(({ dna, agent, url, fermata, signed }) => {
      if (typeof fermata?.node !== "string") throw unsupported("peers that run on real Holochain");
      return { dna, agent, node: fermata.node, arc: fermata.arc, isOnline: url !== null, agentInfo: signed };
    }),
  );
  for (const info of news) if (!api.cells.spaces.get(info.dna)) api.strangers.set(info.dna + info.agent, info);
}

export function spaceOf(api: ApiState, dna: DnaHash): Space {
  const space = api.cells.spaces.get(dna);
  if (space) return space;
  throw new Error(`Other: The K2 Space ${networkId(dna)} does not exist\nNo cell of the DNA ${dna} is installed here.`);
}
