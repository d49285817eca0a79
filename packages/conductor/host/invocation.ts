import type {
  AgentKey,
  CallResponse,
  CapGrant,
  CellId,
  ChainHead,
  ClonedCell,
  CloneRef,
  HostFunctionName,
  HostInput,
  HostOutput,
  Verdict,
  ZomeCall,
} from "../../protocol/index.js";
import type { Eventual } from "../../ribosome/index.js";
import type { CallOrigin } from "../base/events.js";
import type { LoadedZome, Zomes } from "../base/zomes.js";
import type { SourceChain } from "../chain/source-chain.js";
import type { Workspace } from "../chain/workspace.js";
import type { Cascade } from "../dht/cascade.js";
import type { ValidationReceipts } from "../dht/receipts.js";
import type { Messenger } from "../peers/messenger.js";
import type { Runtime } from "../work/runtime.js";
import type { Luck } from "./luck.js";
import type { Pace } from "./pace.js";

/** One run of a zome's function or callback, with what its host functions may use. */
export type Invocation = SelfCheck | Validation | CellInvocation;

interface AnyInvocation {
  runtime: Runtime;
  zomes: Zomes;
  zome: LoadedZome;
  fn: string;
  agent: AgentKey;
}

export interface SelfCheck extends AnyInvocation {
  kind: "genesis_self_check";
}

export interface Validation extends AnyInvocation {
  kind: "validate";
  cascade: Cascade;
  /** Set by a host function that settles the matter whatever the zome would say. */
  verdict?: Verdict;
}

export interface CellInvocation extends AnyInvocation {
  kind: "call" | "init" | "post_commit";
  id: string;
  cell: CellId;
  initProperties: Uint8Array | null;
  messenger: Messenger;
  receipts: Pick<ValidationReceipts, "of">;
  apps: HostApps;
  workspace: Workspace;
  cascade: Cascade;
  pace: Pace;
  luck: Luck;
  provenance: AgentKey;
  /** Null when the chain's author calls. */
  grant: CapGrant | null;
  /** In `post_commit`, Holochain still reports the head from before the commit. */
  earlierHead?: ChainHead;
}

/** What a zome can reach of its conductor's other cells and of its own app. */
export interface HostApps {
  cells: { get(id: CellId): Callee | undefined };
  runningCell(id: CellId): Callee;
  cellOfRole(caller: CellId, role: string): CellId | undefined;
  createClone(caller: CellId, input: HostInput<"create_clone_cell">): Promise<ClonedCell>;
  enableClone(caller: CellId, clone: CloneRef): Promise<ClonedCell>;
  disableClone(caller: CellId, clone: CloneRef): Promise<void>;
  deleteClone(caller: CellId, clone: CloneRef): Promise<void>;
}

interface Callee {
  chain: SourceChain;
  call(call: ZomeCall, provenance: AgentKey, occasion: Occasion): Promise<CallResponse>;
}

/** Why a zome runs. */
export interface Occasion {
  origin: CallOrigin;
  /** The invocation, or the message, that brought it about. */
  parent?: string;
  message?: string;
  /** The caller's, when a zome calls within its own cell. Committing it is then the caller's job. */
  workspace?: Workspace;
}

export type Handlers<In extends Invocation> = {
  [Name in HostFunctionName]?: (invocation: In, input: HostInput<Name>) => Eventual<HostOutput<Name>>;
};
