import {
  type AgentKey,
  type EntryDef,
  type GuestCodec,
  type GuestError,
  type Line,
  pack,
  type Schedule,
  type SignedAction,
  type ValidationOp,
  type Verdict,
  type WasmHash,
} from "../../protocol/index.js";
import type { Counting, LineMap, NoLines } from "../counting.js";
import { after, isPromise } from "../eventual.js";
import { type GuestLimits, resolveLimits } from "../limits.js";
import { badPayloadFailure, callFailure, guestFailure, signatureFailure, trapFailure } from "./failures.js";
import { HostLine } from "./host-line.js";
import type { Guest } from "./instrument.js";
import { type Breather, Invocation } from "./invocation.js";
import { EXTERN } from "./linking.js";
import { ZomeLoader } from "./loading.js";
import { functionType } from "./outline.js";
import { WasmSandbox } from "./sandbox.js";
import {
  type Eventual,
  type Host,
  HostError,
  MissingDependencies,
  type Sandbox,
  type Zome,
  ZomeError,
} from "../zome.js";

const zomes = new Map<string, WasmZome>();
let breather: Breather | undefined;

/** `prepare` is called when the zome is first used, which compiles it once in a process for each way of counting. */
export function wasmZome(
  hash: WasmHash,
  prepare: () => Guest,
  line: Line,
  limits?: Partial<GuestLimits>,
  counting?: Counting,
): Zome {
  const key = keyOf(hash, line, limits, counting);
  const zome = zomes.get(key) ?? new WasmZome(new ZomeLoader(line, resolveLimits(limits)));
  zomes.set(key, zome);
  // The latest caller's source is the one that is sure to be there still.
  zome.loader.offer(prepare);
  return zome;
}

export function knownWasmZome(
  hash: WasmHash,
  line: Line,
  limits?: Partial<GuestLimits>,
  counting?: Counting,
): Zome | undefined {
  return zomes.get(keyOf(hash, line, limits, counting));
}

function keyOf(hash: WasmHash, line: Line, limits?: Partial<GuestLimits>, counting?: Counting): string {
  return [hash, line, counting, ...Object.values(resolveLimits(limits))].join();
}

/**
 * For a process that serves sockets: a zome function that computes for long no longer keeps it from answering.
 * When such a call ends then depends on the machine, so a simulation must not use this.
 */
export function runLongCallsAside(given: Breather): void {
  breather = given;
}

const UNIT = pack(null);
const VALID: Verdict = { kind: "valid" };
const COUNTERS = ["__num_entry_types", "__num_link_types"];
const COUNTER = functionType("", "I32");

class WasmZome implements Zome {
  readonly isPure = true;
  private readonly codec: GuestCodec;
  private readonly byName = new Map<string, WasmZome>();
  private known: { functions?: string[]; entryDefs?: EntryDef[]; linkTypeCount?: number; entryTypeCount?: number } = {};

  constructor(
    readonly loader: ZomeLoader,
    private readonly name = "",
  ) {
    this.codec = loader.codec;
  }

  named(name: string): Zome {
    if (!this.byName.has(name)) this.byName.set(name, new WasmZome(this.loader, name));
    return this.byName.get(name)!;
  }

  get entryTypeCount(): number {
    return (this.known.entryTypeCount ??= this.count("__num_entry_types"));
  }

  sandbox(steps: number): Sandbox {
    return new WasmSandbox(this.loader.linked(this.name), this.codec, steps);
  }

  /** As `zome_info` lists them, which takes in `memory` and the allocator. */
  get functions(): readonly string[] {
    return (this.known.functions ??= [...this.exports.keys()].filter((name) => !COUNTERS.includes(name)));
  }

  get entryDefs(): readonly EntryDef[] {
    const ask = (): EntryDef[] => this.callback("entry_defs", UNIT, noHost, this.codec.readEntryDefs) as EntryDef[];
    return (this.known.entryDefs ??= this.has("entry_defs") ? ask() : []);
  }

  get linkTypeCount(): number {
    return (this.known.linkTypeCount ??= this.count("__num_link_types"));
  }

  lineMap(): LineMap | NoLines {
    const { lineMap, sourceMap } = this.loader.compiled(this.name).layout;
    if (lineMap !== null) return JSON.parse(lineMap) as LineMap;
    return typeof sourceMap === "string" ? { reason: "it was not loaded for counting" } : sourceMap;
  }

  call(fn: string, payload: Uint8Array, host: Host): Eventual<Uint8Array> {
    if (!this.has(fn) || fn.startsWith("__hc__")) {
      throw callFailure(this.codec, `Missing export ${fn}`, `The zome has no function named ${fn}.`);
    }
    return this.invoke(
      fn,
      payload,
      host,
      (result, line) => {
        if (!isError(result)) return result;
        const isBadPayload = result.bytes !== null && Buffer.compare(result.bytes, payload) === 0;
        throw isBadPayload ? badPayloadFailure(result, line.lastLoggedError) : guestFailure(result);
      },
      breather,
    );
  }

  init(host: Host): Eventual<Verdict> {
    return this.judge("init", () => UNIT, host, this.codec.readInit);
  }

  genesisSelfCheck(
    { agent, membraneProof }: { agent: AgentKey; membraneProof: Uint8Array | null },
    host: Host,
  ): Eventual<Verdict> {
    const check = (fn: string): Eventual<Verdict> =>
      after(fn.endsWith("_2") ? undefined : host("dna_info", null), (dna) =>
        this.judge(fn, () => this.codec.packJoining(agent, membraneProof, dna), host, this.codec.readValidation),
      );
    return ["genesis_self_check", "genesis_self_check_1", "genesis_self_check_2"]
      .filter((fn) => this.has(fn))
      .reduce<Eventual<Verdict>>(
        (last, fn) => after(last, (verdict) => (verdict.kind === "valid" ? check(fn) : verdict)),
        VALID,
      );
  }

  validate(op: ValidationOp, host: Host): Eventual<Verdict> {
    return this.judge("validate", () => this.codec.packValidationOp(op), host, this.codec.readValidation);
  }

  postCommit(actions: SignedAction[], host: Host): Eventual<void> {
    if (!this.has("post_commit")) return;
    return after(this.call("post_commit", this.codec.packCommitted(actions), host), () => undefined);
  }

  runScheduled(fn: string, schedule: Schedule | null, host: Host): Eventual<Schedule | null> {
    return this.has(fn) ? this.callback(fn, this.codec.packSchedule(schedule), host, this.codec.readSchedule) : null;
  }

  private get exports(): ReadonlyMap<string, string> {
    return this.loader.compiled(this.name).exports;
  }

  private has(fn: string): boolean {
    return this.exports.get(fn)?.startsWith("Function") ?? false;
  }

  private count(counter: string): number {
    if (this.exports.get(counter) !== COUNTER) return 0;
    return this.loader.linked(this.name).withInstance((instance) => instance.constant(counter));
  }

  private judge(
    fn: string,
    input: () => Uint8Array,
    host: Host,
    read: (packed: Uint8Array) => Verdict,
  ): Eventual<Verdict> {
    if (!this.has(fn)) return VALID;
    try {
      const verdict = this.callback(fn, input(), host, read, invalidIfTheGuestsOwn);
      return isPromise(verdict) ? verdict.catch(unresolvedIfMissing) : verdict;
    } catch (error) {
      return unresolvedIfMissing(error);
    }
  }

  private callback<Answer>(
    fn: string,
    input: Uint8Array,
    host: Host,
    read: (packed: Uint8Array) => Answer,
    recover?: (error: GuestError) => Answer,
  ): Eventual<Answer> {
    return this.invoke(fn, input, host, (result) => {
      if (isError(result)) {
        if (result.kind === "Deserialize") {
          throw new ZomeError(
            `The callback has invalid parameters: \n${fn} could not decode what Holochain ${DECODE_HELP}`,
          );
        }
        if (recover === undefined) throw guestFailure(result);
        return recover(result);
      }
      try {
        return read(result);
      } catch (error) {
        throw new ZomeError(
          `The callback has an invalid return type: ${(error as Error).message}\nThe callback is ${fn}.`,
        );
      }
    });
  }

  private invoke<Answer>(
    fn: string,
    payload: Uint8Array,
    host: Host,
    conclude: (result: Uint8Array | GuestError, line: HostLine) => Answer,
    breathe?: Breather,
  ): Eventual<Answer> {
    const module = this.loader.linked(this.name);
    const type = module.exports.get(fn)!;
    if (type !== EXTERN) throw signatureFailure(this.codec, fn, type);
    const line = new HostLine(this.codec, host, module.limits.hostCalls);
    return after(new Invocation(module, fn, pack(payload), line, breathe).run(), (ending) => {
      if (ending.kind === "trapped") throw trapFailure(this.codec, ending, module);
      return conclude(this.readResult(fn, ending.output), line);
    });
  }

  private readResult(fn: string, output: Uint8Array): Uint8Array | GuestError {
    try {
      return this.codec.readResult(output);
    } catch (error) {
      throw callFailure(
        this.codec,
        (error as Error).message,
        `${fn} did not return as an #[hdk_extern] function does.`,
      );
    }
  }
}

const DECODE_HELP = "gives it. Check its parameter's type, and that the zome is run as the line that it was built for.";

function invalidIfTheGuestsOwn(error: GuestError): Verdict {
  if (error.kind === "Guest" || error.kind === "Serialize") return { kind: "invalid", reason: error.text };
  throw guestFailure(error);
}

function unresolvedIfMissing(error: unknown): Verdict {
  if (error instanceof MissingDependencies) return { kind: "unresolved", dependencies: error.dependencies };
  throw error;
}

function isError(result: Uint8Array | GuestError): result is GuestError {
  return !ArrayBuffer.isView(result);
}

function noHost(name: string): never {
  throw new HostError(`entry_defs may not call ${name}`);
}
