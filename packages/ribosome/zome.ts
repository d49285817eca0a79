import type {
  AgentKey,
  Dependencies,
  EntryDef,
  GuestCodec,
  GuestError,
  HostFunctionName,
  HostInput,
  HostOutput,
  Schedule,
  SignedAction,
  ValidationOp,
  Verdict,
} from "../protocol/index.js";
import type { BlockCounts, LineMap, NoLines } from "./counting.js";

/** Most answers are at hand, and a promise for each would cost a WASM guest its stack. */
export type Eventual<Value> = Value | Promise<Value>;

/** The conductor as one invocation of a zome sees it. Throws, or rejects with, HostError or MissingDependencies. */
export interface Host {
  <Name extends HostFunctionName>(name: Name, input: HostInput<Name>): Eventual<HostOutput<Name>>;
  /** Is told what a zome that counts has run, each time that the zome ends or has to wait. */
  ran?(counts: BlockCounts): void;
}

/**
 * A zome's code, WASM or TypeScript. It keeps nothing between invocations, so conductors can share it.
 * A callback that the zome lacks passes, or does nothing. Failures are ZomeErrors.
 */
export interface Zome {
  readonly functions: readonly string[];
  readonly entryDefs: readonly EntryDef[];
  /** What a WASM zome says that it has, apart from its `entryDefs`. */
  readonly entryTypeCount?: number;
  readonly linkTypeCount: number;
  /** WASM knows its link types only by number. */
  readonly linkTypeNames?: readonly string[];
  /** The functions that only the scheduler can call, which a WASM zome lists with the others. */
  readonly scheduled?: readonly string[];
  /** Whether `validate` depends only on the op and the host's answers, as a WASM guest's must. */
  readonly isPure: boolean;
  /** The same code under its name in a DNA, which Holochain gives when the code cannot be loaded. */
  named?(name: string): Zome;
  /** A WASM zome apart from any conductor, where each call may take this many steps. Throws if it cannot be loaded. */
  sandbox?(steps: number): Sandbox;
  /** A TypeScript zome's Standard Schemas, each undefined if none was given. */
  readonly schemas?: { input(fn: string): unknown; entry(type: string): unknown };
  /** Of a WASM zome that counts. */
  lineMap?(): LineMap | NoLines;
  call(fn: string, payload: Uint8Array, host: Host): Eventual<Uint8Array>;
  init(host: Host): Eventual<Verdict>;
  genesisSelfCheck(joining: { agent: AgentKey; membraneProof: Uint8Array | null }, host: Host): Eventual<Verdict>;
  /** `validator` is for the TypeScript zomes' unsafe accessor alone. */
  validate(op: ValidationOp, host: Host, validator: AgentKey): Eventual<Verdict>;
  postCommit(actions: SignedAction[], host: Host): Eventual<void>;
  runScheduled(fn: string, schedule: Schedule | null, host: Host): Eventual<Schedule | null>;
}

/** Runs a zome's exports in order to question them. Every call starts from the same state, and none can wait. */
export interface Sandbox {
  readonly codec: GuestCodec;
  /** Over all calls. */
  readonly stepsTaken: number;
  /** Null if the guest trapped or ran out of steps, or `host` threw, which stops it. */
  run(fn: string, payload: Uint8Array, host: Host): Uint8Array | GuestError | null;
}

/** A host function's refusal, which the guest receives as an `Err` and may handle. */
export class HostError extends Error {
  override name = "HostError";
}

/** Ends `validate` or `init` at once with the verdict "unresolved"; the guest cannot catch it. */
export class MissingDependencies extends Error {
  override name = "MissingDependencies";

  readonly dependencies: Dependencies;

  constructor(dependencies: Dependencies) {
    // It is always caught, and to note the frames of the guest beneath it would cost more than the guest's whole run.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super("A dependency is not held yet");
    Error.stackTraceLimit = stackTraceLimit;
    this.dependencies = dependencies;
  }
}

/** The guest returned an error, trapped or ran too long. The first line is Holochain's text; our help follows it. */
export class ZomeError extends Error {
  override name = "ZomeError";
  /** The function could not decode its payload. */
  isBadPayload = false;
}
