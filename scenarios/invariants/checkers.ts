import type { Simulation } from "../../packages/backends/simulation/index.js";
import { opsIn, type Message, type NodeId } from "../../packages/network/index.js";
import type { CellId, ChainOp } from "../../packages/protocol/index.js";

/** What the test did, and therefore knows without trusting any conductor. */
export interface Facts {
  dna: CellId["dna"];
  /** The honest players' cells, by node. */
  honest: Map<NodeId, CellId>;
  /** The actions whose calls were answered, by the node that wrote them. */
  acknowledged: Map<string, NodeId>;
  /** Actions that break the DNA's rules. */
  invalid: Set<string>;
}

/** Judges a run from outside: by the messages that travel, and by what the nodes have once all faults are healed. */
export interface Checker {
  readonly name: string;
  /** Each returns what is wrong, if anything is. */
  onMessage?(message: Message): string | undefined;
  atEnd?(simulation: Simulation): string | undefined;
}

export function allCheckers(facts: Facts): Checker[] {
  return [linearChains(facts), privateEntriesStay(), invalidIsNeverValid(facts), convergence(facts)];
}

function linearChains({ honest, acknowledged }: Facts): Checker {
  const seenAt = new Map<string, string>();
  const isHonest = (agent: string): boolean => [...honest.values()].some((cell) => cell.agent === agent);
  const note = ({ hash, action }: ChainOp["signed"]): string | undefined => {
    const place = `${action.seq} of ${action.author}`;
    const other = seenAt.get(place) ?? hash;
    seenAt.set(place, hash);
    return other !== hash && isHonest(action.author) ? `${other} and ${hash} are both action ${place}` : undefined;
  };
  return {
    name: "chains stay linear",
    onMessage: (message) => firstOf(chainOpsIn(message), (op) => note(op.signed)),
    atEnd: ({ nodes }) =>
      firstOf(nodes, ({ id, conductor }) => {
        const cell = honest.get(id);
        if (!cell) return undefined;
        const chain = (conductor?.inspect.chain(cell) ?? []).map(({ signed }) => signed);
        const broken = chain.find(
          ({ action }, seq) => action.seq !== seq || action.prev !== (chain[seq - 1]?.hash ?? null),
        );
        if (broken) return `${id}'s action ${broken.hash} does not follow the one before it`;
        const lost = [...acknowledged].find(([hash, node]) => node === id && !chain.some((one) => one.hash === hash));
        return lost ? `${id} acknowledged ${lost[0]}, which is not on its chain` : firstOf(chain, note);
      }),
  };
}

function privateEntriesStay(): Checker {
  const isPrivate = ({ signed: { action } }: ChainOp): boolean => {
    if (!("entryType" in action)) return false;
    const { entryType } = action;
    return entryType.kind === "App" ? entryType.visibility === "Private" : entryType.kind !== "Agent";
  };
  return {
    name: "private entries never travel",
    onMessage: (message) => {
      const leak = chainOpsIn(message).find((op) => op.entry !== null && isPrivate(op));
      return leak && `${message.from} sent ${message.to} the entry of ${leak.signed.hash} in a ${leak.type} op`;
    },
  };
}

function invalidIsNeverValid({ dna, honest, invalid }: Facts): Checker {
  // The chatroom judges an entry by these two, and accepts the activity op of any action.
  const carriesInvalid = (type: string, action: string | null): boolean =>
    (type === "StoreRecord" || type === "StoreEntry") && action !== null && invalid.has(action);
  return {
    name: "nothing invalid is served as valid",
    onMessage: (message) => {
      const { from, body } = message;
      if (body.type !== "get-response" || !honest.has(from)) return undefined;
      const op = chainOpsIn(message).find(
        (one) => carriesInvalid(one.type, one.signed.hash) && !body.rejected.includes(one.hash),
      );
      return op && `${from} answered a get with ${op.signed.hash}`;
    },
    atEnd: ({ nodes }) =>
      firstOf(nodes, ({ id, conductor }) => {
        const ops = honest.has(id) ? (conductor?.inspect.ops(dna) ?? []) : [];
        const op = ops.find(({ type, action, status }) => status === "Valid" && carriesInvalid(type, action));
        return op && `${id} holds the ${op.type} op of ${op.action} as valid`;
      }),
  };
}

function convergence({ dna, honest, acknowledged }: Facts): Checker {
  return {
    name: "honest nodes converge",
    atEnd: ({ nodes }) => {
      const views = nodes
        .filter(({ id }) => honest.has(id))
        .map(({ id, conductor }) => {
          const ops = (conductor?.inspect.ops(dna) ?? []).filter(({ state }) => state === "integrated");
          return { id, ops, statusOf: new Map(ops.map(({ hash, status }) => [hash, status])) };
        });
      return firstOf(views, ({ id, ops }) => {
        const records = new Set<string | null>(
          ops.filter((op) => op.type === "StoreRecord" && op.status === "Valid").map((op) => op.action),
        );
        const missing = [...acknowledged.keys()].find((hash) => !records.has(hash));
        if (missing) return `${id} lacks the record ${missing}`;
        return firstOf(ops, ({ hash, type, status }) => {
          const other = views.find(({ statusOf }) => statusOf.get(hash) !== status);
          return (
            other &&
            `the ${type} op ${hash} is ${status} at ${id} and ${other.statusOf.get(hash) ?? "not integrated"} at ${other.id}`
          );
        });
      });
    },
  };
}

function chainOpsIn(message: Message): ChainOp[] {
  return opsIn(message).filter((op) => op.type !== "Warrant");
}

function firstOf<Item>(items: Iterable<Item>, judge: (item: Item) => string | undefined): string | undefined {
  for (const item of items) {
    const verdict = judge(item);
    if (verdict) return verdict;
  }
  return undefined;
}
