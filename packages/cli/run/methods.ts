import { FOR_RUST, hashFromBytes, PACKED_PAYLOAD, packUserValue } from "../../protocol/index.js";
import type { CallableCell, PlayerApp } from "../../scenario/index.js";
import { ParamsError, type Methods, type Params } from "./json-rpc.js";
import { jsonOf, payloadOf } from "./json-values.js";
import type { LiveNetwork } from "./live-network.js";
import { MAX_DELAY_MS } from "./words.js";

const FIRST_PLAYER = "test-instance";

/** What can be asked of a running network, by JSON-RPC or at the prompt. */
export function methodsOf(network: LiveNetwork): Methods {
  const change = (apply: (params: Params) => unknown) => async (params: Params) => {
    await apply(params);
    return network.status;
  };
  return new Map<string, (params: Params) => unknown>([
    ["call", (params) => call(network, params)],
    ["info/instances", () => network.players.flatMap(instancesOf)],
    ["status", () => network.status],
    [
      "latency",
      change(({ ms, jitterMs = 0 }) =>
        network.setLatency(number("ms", ms, MAX_DELAY_MS), number("jitterMs", jitterMs, MAX_DELAY_MS)),
      ),
    ],
    ["loss", change(({ rate }) => network.setLoss(number("rate", rate, 1)))],
    ["partition", change(({ sides }) => network.setPartition(checkedSides(sides)))],
    ["hold", change(({ player }) => network.hold(player))],
    ["release", change(({ player }) => network.release(player))],
    ["heal", change(() => network.heal())],
    ["crash", change(({ player }) => network.player(player).conductor.crash())],
    ["start", change(({ player }) => network.start(player))],
  ]);
}

export interface Instance {
  id: string;
  role: string;
  dna: string;
  agent: string;
}

export function instancesOf({ name, namedCells }: PlayerApp): Instance[] {
  return [...namedCells].map(([role, { cell_id }]) => ({
    id: namedCells.size > 1 ? `${name}/${role}` : name,
    role,
    dna: hashFromBytes(cell_id[0]),
    agent: hashFromBytes(cell_id[1]),
  }));
}

async function call(network: LiveNetwork, params: Params): Promise<{ Ok: unknown } | { Err: string }> {
  const cell = cellOf(network, text("instance_id", params.instance_id));
  const request = {
    zome_name: text("zome", params.zome),
    fn_name: text("function", params.function),
    [PACKED_PAYLOAD]: packedArgs(params.args),
  };
  try {
    return { Ok: jsonOf(await cell.callZome(request)) };
  } catch (error) {
    return { Err: (error as Error).message };
  }
}

function cellOf(network: LiveNetwork, instance: string): CallableCell {
  const [name, ...rest] = instance.split("/");
  const player = name === FIRST_PLAYER ? network.players[0] : network.player(name);
  const isPlain = rest.length === 0 && (name === FIRST_PLAYER || player.namedCells.size === 1);
  const cell = isPlain ? player.cells[0] : player.namedCells.get(rest.join("/"));
  if (cell) return cell;
  const choices = [...player.namedCells.keys()].map((role) => `${player.name}/${role}`);
  throw new ParamsError(`${instance} does not name one cell. Choose from: ${choices.join(", ")}.`);
}

function packedArgs(args: unknown): Uint8Array {
  try {
    return packUserValue(payloadOf(args ?? null), "`args`", FOR_RUST);
  } catch (error) {
    throw new ParamsError((error as Error).message);
  }
}

function checkedSides(sides: unknown): string[][] {
  const isSide = (side: unknown): boolean => Array.isArray(side) && side.length > 0;
  if (Array.isArray(sides) && sides.every(isSide)) return sides;
  throw new ParamsError('`sides` must be lists of players, such as [["alice"], ["bob", "carol"]].');
}

function text(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw new ParamsError(`\`${name}\` must be text. A call has instance_id, zome, function and args.`);
}

function number(name: string, value: unknown, max: number): number {
  if (typeof value === "number" && value >= 0 && value <= max) return value;
  throw new ParamsError(`\`${name}\` must be a number from 0 to ${max}.`);
}
