import type { Behaviour } from "../../protocol/behaviour.js";
import type {
  AgentActivity,
  AgentKey,
  ChainFilter,
  ChainPosition,
  ChainQuery,
  ChainStatus,
  Op,
  OpHash,
  SignedAction,
} from "../../protocol/index.js";
import { filterActions } from "../chain/chain-query.js";
import type { LocalView } from "./local-view.js";

/** An authority's ops about one agent. */
export interface ActivityOps {
  ops: readonly Op[];
  isRejected(op: OpHash): boolean;
  isFromNetwork: boolean;
}

export function agentActivity(
  source: ActivityOps,
  { query, isFull }: { query: ChainQuery; isFull: boolean },
  behaviour: Behaviour,
): AgentActivity {
  const actions = (isRejected: boolean): SignedAction[] =>
    bySeq(
      source.ops.flatMap((op) =>
        op.type !== "Warrant" && source.isRejected(op.hash) === isRejected ? [op.signed] : [],
      ),
    );
  const [allValid, allRejected] = [actions(false), actions(true)];
  const listed = (all: SignedAction[]): SignedAction[] => {
    const filtered = isFull ? filterActions(all, query) : [];
    return source.isFromNetwork ? bySeq(filtered) : filtered;
  };
  const [valid, rejected] = [listed(allValid), listed(allRejected)];
  const isRecomputed = source.isFromNetwork && behaviour.recomputesActivityStatus;
  return {
    valid: valid.map(positionOf),
    rejected: rejected.map(positionOf),
    status: isRecomputed ? statusOf(valid, rejected, behaviour) : statusOf(allValid, allRejected, behaviour),
    highestObserved: highestOf([...allValid.slice(-1), ...allRejected.slice(-1)]),
    warrants: source.ops.flatMap((op) => (op.type === "Warrant" ? [op.signed] : [])),
  };
}

/** The stretch of a chain that a filter names, newest first; null while any of it is missing. */
export function chainStretch(view: LocalView, author: AgentKey, filter: ChainFilter): SignedAction[] | null {
  const stretch: SignedAction[] = [];
  for (let next = view.activity(filter.top); next?.action.author === author; next = view.activity(next.action.prev)) {
    if (filter.untilTimestamp !== null && next.action.timestamp < filter.untilTimestamp) {
      return stretch.length > 0 ? stretch : null;
    }
    stretch.push(next);
    const isLast =
      next.action.prev === null || stretch.length === filter.take || filter.untilHashes.includes(next.hash);
    if (isLast) return stretch;
  }
  return null;
}

function statusOf(valid: SignedAction[], rejected: SignedAction[], behaviour: Behaviour): ChainStatus {
  const fork = valid.findIndex((signed, index) => index > 0 && signed.action.seq === valid[index - 1].action.seq);
  if (fork >= 0)
    return { kind: "Forked", seq: valid[fork].action.seq, first: valid[fork].hash, second: valid[fork - 1].hash };
  if (rejected.length > 0) return { kind: "Invalid", head: positionOf(rejected[0]) };
  const head = valid.at(-1);
  if (!head) return { kind: "Empty" };
  const isClosed = behaviour.reportsClosedChains && head.action.type === "CloseChain";
  return { kind: isClosed ? "Closed" : "Valid", head: positionOf(head) };
}

function highestOf(heads: SignedAction[]): AgentActivity["highestObserved"] {
  if (heads.length === 0) return null;
  const seq = Math.max(...heads.map(({ action }) => action.seq));
  return { seq, hashes: heads.filter(({ action }) => action.seq === seq).map(({ hash }) => hash) };
}

function bySeq(actions: SignedAction[]): SignedAction[] {
  return actions.sort((a, b) => a.action.seq - b.action.seq || a.action.timestamp - b.action.timestamp);
}

function positionOf({ hash, action }: SignedAction): ChainPosition {
  return { seq: action.seq, hash };
}
