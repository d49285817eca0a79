import type {
  AgentKey,
  CapGrant,
  ChainHead,
  HostFunctionName,
  HostInput,
  HostOutput,
  Verdict,
} from "../../protocol/index.js";
import type { Eventual } from "../../ribosome/index.js";
import type { Cell } from "../cell/cell.js";
import type { LoadedZome, Zomes } from "../cell/zomes.js";
import type { Workspace } from "../chain/workspace.js";
import type { Conductor } from "../conductor.js";
import type { Cascade } from "../dht/cascade.js";

/** One run of a zome's function or callback, with what its host functions may use. */
export type Invocation = SelfCheck | Validation | CellInvocation;

interface AnyInvocation {
  conductor: Conductor;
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
  cell: Cell;
  workspace: Workspace;
  cascade: Cascade;
  provenance: AgentKey;
  /** Null when the chain's author calls. */
  grant: CapGrant | null;
  /** In `post_commit`, Holochain still reports the head from before the commit. */
  earlierHead?: ChainHead;
}

export type Handlers<In extends Invocation> = {
  [Name in HostFunctionName]?: (invocation: In, input: HostInput<Name>) => Eventual<HostOutput<Name>>;
};
