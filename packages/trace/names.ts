import type { CommittedRecord } from "../conductor/index.js";
import type { NodeId } from "../network/index.js";
import type { Action } from "../protocol/index.js";
import type { LogEntry } from "./events.js";
import type { EventLog } from "./log.js";
import { shortHash } from "./wording.js";

/** Says what the hashes of a run stand for, in the app's words. */
export class Names {
  /** Agents and DNAs, and each entry by the first record that has it. */
  readonly known = new Map<string, string>();
  readonly #records = new Map<string, CommittedRecord>();
  readonly #entries = new Map<string, CommittedRecord>();
  readonly #labels = new Map<CommittedRecord, string>();
  readonly #playersAt = new Map<NodeId, Set<string>>();

  static of(log: EventLog): Names {
    return new Names(log.streams.flatMap(({ entries }) => entries));
  }

  constructor(entries: readonly LogEntry[]) {
    for (const { node, event } of entries) {
      if (event.type === "player") {
        this.known.set(event.agent, event.name);
        if (node !== null) this.#playersAt.set(node, (this.#playersAt.get(node) ?? new Set()).add(event.agent));
      } else if (event.type === "cell-started") {
        this.known.set(event.cell.dna, event.dnaName);
      } else if (event.type === "commit") {
        for (const record of event.records) this.#learn(record);
      }
    }
    this.#nameOtherAgents(entries);
    for (const [hash, record] of this.#entries) {
      this.known.set(hash, `entry of ${this.label(record.hash)}`);
    }
  }

  /** "alice", or the node's own name while it has no player. */
  node(node: NodeId): string {
    const agents = [...(this.#playersAt.get(node) ?? [])];
    return [...new Set(agents.map((agent) => this.label(agent)))].join(" & ") || node;
  }

  /** For a sentence, given an action, entry or op: "the Message record", "the link". Null if it is not known. */
  phrase(hash: string): string | null {
    const record = this.recordOf(hash);
    if (!record) return this.known.get(hash) ?? null;
    return `the ${recordName(record)}${record.action.type === "Create" ? " record" : ""}`;
  }

  /** Tells one from another: "alice's Message #5", "bob", "uhCkk…3xYz". */
  label(hash: string): string {
    const record = this.#records.get(hash);
    if (!record) return this.known.get(hash) ?? shortHash(hash);
    let label = this.#labels.get(record);
    label ??= `${this.label(record.action.author)}'s ${recordName(record)} #${record.action.seq}`;
    this.#labels.set(record, label);
    return label;
  }

  /** The record that an action, entry or op hash belongs to. */
  recordOf(hash: string): CommittedRecord | undefined {
    return this.#records.get(hash) ?? this.#entries.get(hash);
  }

  /** An app that was installed through a conductor or its admin socket has no player. Its agent goes by the node. */
  #nameOtherAgents(entries: readonly LogEntry[]): void {
    const taken = new Set([...this.#playersAt.values()].flatMap((agents) => [...agents].map((one) => this.label(one))));
    for (const { node, event } of entries) {
      if (event.type !== "cell-started" || node === null || this.known.has(event.cell.agent)) continue;
      let name = node;
      for (let count = 2; taken.has(name); count++) name = `${node} (${count})`;
      taken.add(name);
      this.known.set(event.cell.agent, name);
    }
  }

  #learn(record: CommittedRecord): void {
    this.#records.set(record.hash, record);
    for (const op of record.ops) this.#records.set(op.hash, record);
    const { action } = record;
    if ("entryHash" in action && action.entryType.kind !== "Agent" && !this.#entries.has(action.entryHash)) {
      this.#entries.set(action.entryHash, record);
    }
  }
}

const ACTION_NAMES: { readonly [Type in Exclude<Action["type"], "Create" | "Update">]: string } = {
  Dna: "DNA action",
  AgentValidationPkg: "membrane proof",
  InitZomesComplete: "end of init",
  Delete: "delete",
  CreateLink: "link",
  DeleteLink: "link delete",
  CloseChain: "chain closing",
  OpenChain: "chain opening",
};

export function recordName({ action, entryName }: CommittedRecord): string {
  if (action.type !== "Create" && action.type !== "Update") return ACTION_NAMES[action.type];
  // The HDI turns a variant's name into snake case, and people know it by the variant.
  const name = (entryName ?? action.entryType.kind).replace(/(?:^|_)([a-z\d])/g, (_, first: string) =>
    first.toUpperCase(),
  );
  return action.type === "Update" ? `${name} update` : name;
}
