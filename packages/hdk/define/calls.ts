import type { StandardSchemaV1 } from "@standard-schema/spec";
import { PACKED_PAYLOAD, packUserValue } from "../../protocol/index.js";

/** As much of a player's cell as a call needs. */
export interface CallableCell {
  /** Calls a function of the cell. */
  callZome(request: { zome_name: string; fn_name: string; payload: unknown }): Promise<unknown>;
}

/** A player, or one of its cells. */
export type Caller = CallableCell | { cells: readonly CallableCell[]; namedCells?: ReadonlyMap<string, CallableCell> };

/** A zome's functions as a test calls them, typed from their definitions. `zome.as(player)` returns this. */
export type Calls<Functions> = { [Name in keyof Functions]: CallOf<Functions[Name]> };

type CallOf<Fn> = Fn extends { input: infer Input extends StandardSchemaV1; run(...args: never): infer Result }
  ? (input: StandardSchemaV1.InferInput<Input>) => Promise<Received<Awaited<Result>>>
  : Fn extends { run: infer Run }
    ? CallOf<Run>
    : Fn extends (hdk: never, ...input: infer Input) => infer Result
      ? (...input: Input) => Promise<Received<Awaited<Result>>>
      : never;

/** msgpack has no undefined. */
type Received<Result> = Result extends void ? null : Result;

export function callsOf(zome: string, functions: string[], caller: Caller, role?: string): unknown {
  const cell = cellOf(zome, caller, role);
  const call = (fn: string) => async (input?: unknown) => {
    const packed = packUserValue(input, `The input of ${fn}`, { keepsUndefinedFields: true });
    const request = { zome_name: zome, fn_name: fn, payload: input ?? null, [PACKED_PAYLOAD]: packed };
    return cell.callZome(request);
  };
  return Object.fromEntries(functions.map((fn) => [fn, call(fn)]));
}

function cellOf(zome: string, caller: Caller, role: string | undefined): CallableCell {
  if (typeof caller !== "object" || caller === null || !("cells" in caller || "callZome" in caller)) {
    throw new TypeError(`${zome}.as takes a player or one of its cells. Was an await left out?`);
  }
  if (!("cells" in caller)) return caller;
  const { cells, namedCells } = caller;
  const cell = role === undefined ? (cells.length === 1 ? cells[0] : undefined) : namedCells?.get(role);
  if (cell) return cell;
  const roles = [...(namedCells?.keys() ?? [])].join(", ") || "none";
  const cause = role === undefined ? `has ${cells.length} cells` : `has no role ${JSON.stringify(role)}`;
  throw new TypeError(`The player ${cause}. Name one in ${zome}.as(player, role); its roles are: ${roles}.`);
}
