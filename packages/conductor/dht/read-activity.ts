import type {
  Behaviour,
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
import { debugTimestamp } from "../wording/rust-debug.js";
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
    if (stretch.length === filter.take || filter.untilHashes.includes(next.hash)) return stretch;
    if (next.action.prev === null)
      return filter.untilHashes.length > 0 && view.behaviour.explainsMissingActivity ? null : stretch;
  }
  return null;
}

/** Why a stretch is not there. A final fault lies in the filter, so that waiting would not mend it. */
export function activityFault(
  view: LocalView,
  author: AgentKey,
  filter: ChainFilter,
  isFromNetwork: boolean,
): { fault: string; isFinal?: true } {
  const incomplete = { fault: "chain is incomplete" };
  const { explainsMissingActivity } = view.behaviour;
  const [top, until] = [filter.top, filter.untilHashes[0]].map((hash) => {
    const action = view.activity(hash ?? null)?.action;
    return action?.author === author ? action : undefined;
  });
  if (!top && (explainsMissingActivity || isFromNetwork)) return { fault: `is missing action ${filter.top}` };
  if (!top || !explainsMissingActivity) return incomplete;
  if (filter.untilTimestamp !== null) {
    const time = debugTimestamp(filter.untilTimestamp).slice("Timestamp(".length, -1);
    if (filter.untilTimestamp <= top.timestamp) return { fault: `is missing until timestamp ${time}` };
    return { fault: `until_timestamp ${time} is greater than chain_top timestamp`, isFinal: true };
  }
  if (until && until.seq > top.seq) {
    return { fault: `until_hash ${filter.untilHashes[0]} has action sequence after chain_top`, isFinal: true };
  }
  return filter.untilHashes.length > 0 && !until
    ? { fault: `is missing until hash ${filter.untilHashes[0]}` }
    : incomplete;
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
