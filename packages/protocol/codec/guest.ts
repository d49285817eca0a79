import { hashToBytes } from "../crypto/hashes.js";
import type { SignedAction } from "../model/actions.js";
import type { Dependencies, Schedule, Verdict } from "../model/calls.js";
import type { EntryDef } from "../model/entries.js";
import type { AgentKey } from "../model/hashes.js";
import type { HostFunctionName, HostInput, HostOutput } from "../model/host-functions.js";
import type { ValidationOp } from "../model/ops.js";
import { pack } from "../msgpack/pack.js";
import { unpack } from "../msgpack/unpack.js";
import type { Dialect, Wire } from "./dialect.js";
import { readEntryDef } from "./entries.js";
import { HOST_INPUTS } from "./host-inputs.js";
import { hostOutputsOf, writeDnaInfoV1 } from "./host-outputs.js";
import { readChainFilter } from "./queries.js";
import { readBytes, readCount, readFields, readHash, readList, readText, readTuple, readVariant } from "./reading.js";
import { type GuestError, readWasmError, writeWasmError } from "./wasm-errors.js";

/** One of the conductor's functions as a WASM module imports it. */
export interface HostImport<Name extends HostFunctionName = HostFunctionName> {
  name: Name;
  readInput(packed: Uint8Array): HostInput<Name>;
  packOutput(output: HostOutput<Name>): Uint8Array;
  packRefusal(message: string): Uint8Array;
}

/** The bytes that pass between a conductor and a WASM guest. Readers throw on a wrong shape. */
export interface GuestCodec {
  /** Null if Holochain's default build does not implement it. */
  hostImport(importName: string): HostImport | null;
  /** What an exported function returned: its msgpack output, or its error. */
  readResult(packed: Uint8Array): Uint8Array | GuestError;
  /** The text of an error that the conductor raises around a guest, as when it traps. */
  callErrorText(message: string, kind?: "CallError" | "ModuleBuild" | "PointerMap"): string;

  packValidationOp(op: ValidationOp): Uint8Array;
  /** With `dna` for `genesis_self_check_1`, without it for `_2`. */
  packJoining(agent: AgentKey, membraneProof: Uint8Array | null, dna?: HostOutput<"dna_info">): Uint8Array;
  packCommitted(actions: SignedAction[]): Uint8Array;
  packSchedule(schedule: Schedule | null): Uint8Array;
  readValidation(packed: Uint8Array): Verdict;
  readInit(packed: Uint8Array): Verdict;
  readSchedule(packed: Uint8Array): Schedule | null;
  readEntryDefs(packed: Uint8Array): EntryDef[];
}

export function guestCodecOf(dialect: Dialect, wire: Wire): GuestCodec {
  const outputs = hostOutputsOf(dialect, wire);
  const importOf = <Name extends HostFunctionName>(name: Name, write = outputs[name]): HostImport<Name> => ({
    name,
    readInput: (packed) => HOST_INPUTS[name](unpack(packed), packed),
    packOutput: (output) => pack({ Ok: write(output) }),
    packRefusal: (message) => pack({ Err: writeWasmError(dialect, dialect.placeOfHostFunction(name), message) }),
  });
  const imports = new Map<string, HostImport>();
  for (const name of Object.keys(outputs) as HostFunctionName[]) imports.set(`__hc__${name}_1`, importOf(name));
  const zomeInfo = importOf("zome_info");
  imports.set("__hc__zome_info_1", { ...zomeInfo, packOutput: remembered(zomeInfo.packOutput) });
  imports.set("__hc__dna_info_1", importOf("dna_info", writeDnaInfoV1));
  imports.set("__hc__dna_info_2", importOf("dna_info"));

  return {
    hostImport: (importName) => imports.get(importName) ?? null,
    readResult(packed) {
      const [outcome, content] = readVariant(unpack(packed), ["Ok", "Err"]);
      return outcome === "Ok" ? readBytes(content) : readWasmError(dialect, content);
    },
    callErrorText(message, kind = "CallError") {
      const error = {
        [dialect.errorPlaceField]: dialect.placeOfGuestCall,
        line: 0,
        error: kind === "PointerMap" ? kind : { [kind]: message },
      };
      return readWasmError(dialect, error).text;
    },
    packValidationOp: (op) => pack(dialect.validationOp(op, wire)),
    packJoining: (agent, membraneProof, dna) =>
      pack({ dna_info: dna && writeDnaInfoV1(dna), membrane_proof: membraneProof, agent_key: hashToBytes(agent) }),
    packCommitted: (actions) => pack(actions.map(wire.signedAction)),
    packSchedule: (schedule) => pack(schedule && writeSchedule(schedule)),
    readValidation: (packed) => readVerdict(packed, "Valid", "Invalid"),
    readInit: (packed) => readVerdict(packed, "Pass", "Fail"),
    readSchedule,
    readEntryDefs: (packed) => readList(readVariant(unpack(packed), ["Defs"])[1], readEntryDef),
  };
}

function readVerdict(packed: Uint8Array, valid: string, invalid: string): Verdict {
  const [value, kinds] = [unpack(packed), [valid, invalid, "UnresolvedDependencies"]];
  if (typeof value === "string" && !kinds.includes(value)) {
    throw new TypeError(`unknown variant \`${value}\`, expected one of \`${kinds.join("`, `")}\``);
  }
  const [kind, content] = readVariant(value, kinds);
  if (kind === valid) return { kind: "valid" };
  if (kind === invalid) return { kind: "invalid", reason: readText(content) };
  return { kind: "unresolved", dependencies: readDependencies(content) };
}

function readDependencies(value: unknown): Dependencies {
  const [kind, content] = readVariant(value, ["Hashes", "AgentActivity"]);
  if (kind === "Hashes")
    return { kind: "hashes", hashes: readList(content, (hash) => readHash(hash, "entry", "action")) };
  const [author, filter] = readTuple(content, 2);
  return { kind: "activity", author: readHash(author, "agent"), filter: readChainFilter(filter) };
}

function writeSchedule(schedule: Schedule): unknown {
  if (schedule.kind === "cron") return { Persisted: schedule.expression };
  return { Ephemeral: { secs: Math.floor(schedule.delayUs / 1e6), nanos: (schedule.delayUs % 1e6) * 1000 } };
}

function readSchedule(packed: Uint8Array): Schedule | null {
  const value = unpack(packed);
  if (value === null) return null;
  const [kind, content] = readVariant(value, ["Persisted", "Ephemeral"]);
  if (kind === "Persisted") return { kind: "cron", expression: readText(content) };
  const { secs, nanos } = readFields(content, "a duration");
  const delayUs = readCount(secs) * 1e6 + Math.floor(readCount(nanos) / 1000);
  return { kind: "ephemeral", delayUs: Math.min(delayUs, Number.MAX_SAFE_INTEGER) };
}

/** For an output that is the same object every time, large, and asked for in nearly every call. */
function remembered<Output>(write: (output: Output) => Uint8Array): (output: Output) => Uint8Array {
  const written = new WeakMap<object, Uint8Array>();
  return (output) => {
    let bytes = written.get(output as object);
    if (!bytes) written.set(output as object, (bytes = write(output)));
    return bytes;
  };
}
