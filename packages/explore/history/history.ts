import type { CallOrigin, CommittedRecord, ConductorEvent } from "../../conductor/index.js";
import type { CellId, LinkableHash, OpHash, OpType } from "../../protocol/index.js";
import { digestOf, type EventLog, type LogEntry } from "../../trace/index.js";

/** Where in the log something happened, and on which conductor. */
interface Placed {
  node: string;
  index: number;
  atUs: number;
}

/** One run of a zome function or callback. */
export interface Call extends Placed {
  cell: CellId;
  origin: CallOrigin;
  zome: string;
  fn: string;
  payload: Uint8Array;
  /** The call that waits for this one, through any others; or itself. */
  root: Call;
  /** Of a call by the test: "alice send_message #2". */
  moment?: string;
  /** These two include those of the calls that it waits for, if it is a root. */
  reads: Read[];
  commits: Commit[];
  result?: Uint8Array;
  error?: string;
}

export type Read = Placed & Omit<Extract<ConductorEvent, { type: "get" }>, "call"> & { call: Call };

export interface Commit extends Placed {
  /** Absent for genesis, and for what the Admin API writes. */
  call?: Call;
  records: Written[];
}

export type Written = CommittedRecord & { commit: Commit };

export interface PublishedOp {
  hash: OpHash;
  type: OpType;
  basis: LinkableHash;
  record: Written;
}

/** A signal that a zome emitted, or one from another node as it was delivered. */
export type Signal = Placed & { payload: Uint8Array; from?: string };

/** Who called, read and wrote what in a simulated run, and when each op reached each node. */
export class History {
  readonly calls: Call[] = [];
  readonly commits: Commit[] = [];
  readonly signals: Signal[] = [];
  /** Each `dhtSync` that ended, with the words that name its nodes. */
  readonly syncs: { index: number; words: string[] }[] = [];
  readonly ops = new Map<string, PublishedOp>();
  /** By action hash, and the first of each entry by that entry's. */
  readonly records = new Map<string, Written>();
  readonly #opsByBasis = new Map<string, PublishedOp[]>();
  /** The following are by a node's name, a space, and an id. */
  readonly #arrivals = new Map<string, number>();
  readonly #calls = new Map<string, Call>();
  readonly #senders = new Map<string, Call | undefined>();
  readonly #counts = new Map<string, number>();
  readonly #unstarted = new Map<number, { name: string; moment: string }>();
  readonly #waits = new Map<number, string>();
  #length = 0;

  constructor(readonly log: EventLog) {
    this.update();
  }

  /** How many of the log's entries it has read. */
  get length(): number {
    return this.#length;
  }

  /** Reads what has been logged since. */
  update(): void {
    const { entries } = this.log.streams[0];
    for (; this.#length < entries.length; this.#length++) this.#read(entries[this.#length], this.#length);
  }

  /** By an entry's address, so an agent's key gives the ops of the links on it too. */
  opsAt(basis: string): PublishedOp[] {
    return this.#opsByBasis.get(addressOf(basis)) ?? [];
  }

  /** Where in the log the node integrated or fetched the op; Infinity if it has not. */
  arrivalOf(node: string, op: PublishedOp): number {
    const { commit } = op.record;
    return commit.node === node ? commit.index : (this.#arrivals.get(`${node} ${op.hash}`) ?? Infinity);
  }

  #read({ event, node: at, atUs }: LogEntry, index: number): void {
    const node = at ?? "";
    const place = { node, index, atUs };
    const call = "call" in event ? this.#calls.get(`${node} ${event.call}`) : undefined;
    switch (event.type) {
      case "client-call": {
        const name = `${node} ${event.fn}`;
        const count = (this.#counts.get(name) ?? 0) + 1;
        this.#counts.set(name, count);
        return void this.#unstarted.set(event.id, { name, moment: count === 1 ? name : `${name} #${count}` });
      }
      case "client-call-ended":
        return void this.#unstarted.delete(event.id);
      case "call-started":
        return this.#start(event, place);
      case "call-ended":
        return void (call && Object.assign(call, { result: event.result, error: event.error }));
      case "get":
        return void call?.root.reads.push({ ...event, ...place, call });
      case "commit":
        return this.#commit(event.records, { ...place, call, records: [] });
      case "signal":
        return void this.signals.push({ ...place, payload: event.payload });
      case "message-sent":
        return void this.#senders.set(event.message, call);
      case "ops-integrated":
        return this.#arrive(event.ops, place);
      case "message": {
        if (event.outcome !== "delivered") return;
        const { type, ops = [], payload, from } = digestOf(event.message);
        if (type === "get-response") this.#arrive(ops, place);
        if (type.endsWith("signal") && payload) this.signals.push({ ...place, payload, from });
        return;
      }
      case "wait":
        return void this.#waits.set(event.id, event.what);
      case "wait-ended": {
        const what = this.#waits.get(event.id) ?? "";
        if (what.endsWith(" to sync") && !event.error) this.syncs.push({ index, words: what.split(/,? /) });
      }
    }
  }

  #start(event: Extract<ConductorEvent, { type: "call-started" }>, place: Placed): void {
    const { cell, origin, zome, fn, payload, parent, message = "" } = event;
    const call = { ...place, cell, origin, zome, fn, payload, reads: [], commits: [] } as unknown as Call;
    const caller = origin === "zome" ? this.#calls.get(`${place.node} ${parent}`) : undefined;
    call.root = (origin === "remote" ? this.#senders.get(message) : caller)?.root ?? call;
    for (const [id, { name, moment }] of origin === "client" ? this.#unstarted : []) {
      if (name !== `${place.node} ${fn}`) continue;
      call.moment = moment;
      this.#unstarted.delete(id);
      break;
    }
    this.#calls.set(`${place.node} ${event.call}`, call);
    this.calls.push(call);
  }

  #commit(records: CommittedRecord[], commit: Commit): void {
    this.commits.push(commit);
    commit.call?.root.commits.push(commit);
    for (const committed of records) {
      const record = { ...committed, commit };
      const { action } = record;
      commit.records.push(record);
      this.records.set(record.hash, record);
      if ("entryHash" in action && action.entryType.kind !== "Agent" && !this.records.has(action.entryHash))
        this.records.set(action.entryHash, record);
      for (const address of record.ops) {
        const op = { ...address, record };
        const neighbours = this.opsAt(op.basis);
        neighbours.push(op);
        this.#opsByBasis.set(addressOf(op.basis), neighbours);
        this.ops.set(op.hash, op);
      }
    }
  }

  #arrive(ops: OpHash[], { node, index }: Placed): void {
    for (const op of ops) if (!this.#arrivals.has(`${node} ${op}`)) this.#arrivals.set(`${node} ${op}`, index);
  }
}

/** A hash without the prefix that says its kind. */
function addressOf(hash: string): string {
  return hash.slice(5);
}
