import type { NodeId } from "../../network/index.js";
import type { CallSite, LogEntry, LogEvent } from "../events.js";
import type { Disguise, Json, Lane, TracedOp, TracedRecord, TraceEvent } from "../format.js";
import { Names, recordName } from "../names.js";
import { clipped, listed } from "../wording.js";
import { PAYLOAD_LIMITS, PayloadReader } from "./payload.js";
import { preview } from "./preview.js";
import { Secrets } from "./secrets.js";
import { Sources } from "./sources.js";

/** How many causes an event keeps. A batch of ops can have hundreds. */
export const MAX_CAUSES = 4;

const MAX_COMPARED_BYTES = 2048;

export type NewEvent = Omit<TraceEvent, "atUs" | "lane" | "causes" | "source" | "end" | "notice"> & {
  causes?: (number | undefined)[];
  site?: CallSite;
};

/** For each type of the log's events, the function that adds it to the draft. */
export type Tellers<Types extends LogEvent["type"]> = {
  [Type in Types]: (event: Extract<LogEvent, { type: Type }>) => unknown;
};

export interface Content {
  data: Json;
  disguises: Disguise[];
  preview: string;
  /** The records that it names. */
  records: number[];
}

/** A run while it is being written: its tables, and which event stands for each id of the log. */
export class Draft {
  readonly names: Names;
  readonly secrets: Secrets;
  readonly sources: Sources;
  readonly lanes: Lane[] = [];
  readonly records: TracedRecord[] = [];
  readonly ops: TracedOp[] = [];
  readonly events: TraceEvent[] = [];
  /** By "call <id>", "fault <id>" and the like. */
  readonly eventOf = new Map<string, number>();
  readonly faultOfRule = new Map<string | undefined, number>();
  /** The entry that is being told. */
  entry: Pick<LogEntry, "atUs" | "node"> = { atUs: 0, node: null };
  readonly #startUs: number;
  readonly #laneOf = new Map<NodeId, number>();
  readonly #recordOf = new Map<string, number>();
  readonly #contents = new Map<string | Uint8Array, Content>();
  readonly #opOf = new Map<string, number>();

  constructor(entries: readonly LogEntry[], secrets: readonly Uint8Array[], firstNodes: readonly NodeId[] = []) {
    this.names = new Names(entries);
    this.secrets = new Secrets(secrets, entries);
    this.sources = new Sources(this.secrets);
    this.#startUs = entries[0]?.atUs ?? 0;
    for (const node of firstNodes) this.lane(node);
    // Lanes stand in the order of their players, whichever process was up first.
    for (const { node, event } of entries) if (node !== null && event.type === "player") this.lane(node);
    // A signal can name a record before it is committed.
    for (const { event } of entries) {
      if (event.type !== "commit") continue;
      for (const committed of event.records) {
        const { hash, action } = committed;
        // Two conductors that share an agent can write the very same action.
        if (this.#recordOf.has(hash)) continue;
        const record = this.records.length;
        const entryHash = "entryHash" in action && action.entryType.kind !== "Agent" ? action.entryHash : undefined;
        const { author, seq } = action;
        const name = recordName(committed);
        this.records.push({
          hash,
          name,
          author,
          dna: event.cell.dna,
          seq,
          ...(entryHash && { entryHash }),
          commit: -1,
        });
        this.#recordOf.set(hash, record);
        for (const { hash, type, basis } of committed.ops) {
          this.#opOf.set(hash, this.ops.push({ hash, type, basis, record }) - 1);
        }
      }
    }
  }

  /** Runs for every event, so it copies field by field: spreading would double the time that writing takes. */
  add(told: NewEvent): number {
    const { atUs, node } = this.entry;
    const event: TraceEvent = { kind: told.kind, atUs: atUs - this.#startUs, text: clipped(told.text, 300) };
    if (node !== null) event.lane = this.lane(node);
    if (told.via !== undefined) event.via = told.via;
    if (told.peer !== undefined) event.peer = told.peer;
    const causes = told.causes?.filter(
      (cause, at, all): cause is number => cause !== undefined && all.indexOf(cause) === at,
    );
    if (causes?.length) event.causes = causes;
    if (told.ops?.length) event.ops = told.ops;
    if (told.rule !== undefined) event.rule = told.rule;
    if (told.records?.length) event.records = told.records;
    if (told.data !== undefined) event.data = told.data;
    if (told.disguises?.length) event.disguises = told.disguises;
    if (told.lanes?.length) event.lanes = told.lanes;
    if (told.asked) event.asked = told.asked;
    if (told.error !== undefined) event.error = told.error;
    const source = told.site && this.sources.find(told.site);
    if (source !== undefined) event.source = source;
    return this.events.push(event) - 1;
  }

  /** Adds the event that ends an earlier one. */
  end(began: number | undefined, event: NewEvent): number {
    const index = this.add({ ...event, causes: [began, ...(event.causes ?? [])] });
    if (began !== undefined) this.events[began].end = index;
    return index;
  }

  lane(node: NodeId): number {
    let lane = this.#laneOf.get(node);
    if (lane === undefined) this.#laneOf.set(node, (lane = this.lanes.push({ name: this.names.node(node), node }) - 1));
    return lane;
  }

  /** An op of no known record is a warrant, or older than the log. */
  op(hash: string): number {
    let op = this.#opOf.get(hash);
    if (op === undefined) this.#opOf.set(hash, (op = this.ops.push({ hash, type: "Op" }) - 1));
    return op;
  }

  /** The event that committed an op, once it has been told. */
  commitOf(op: number): number | undefined {
    const { record } = this.ops[op];
    return record === undefined || this.records[record].commit < 0 ? undefined : this.records[record].commit;
  }

  recordsOf(hashes: Iterable<string>): number[] {
    const records = [...hashes].map((hash) => this.#recordOf.get(this.names.recordOf(hash)?.hash ?? ""));
    return [...new Set(records)].filter((record) => record !== undefined);
  }

  /** "alice's Message #5 and link #6" */
  listOps(ops: readonly number[]): string {
    const labels: string[] = [];
    const seen = new Set<number>();
    let lastAuthor: string | undefined;
    for (const op of ops) {
      const { hash, record = -1 - op } = this.ops[op];
      if (seen.has(record)) continue;
      seen.add(record);
      const known = record < 0 ? undefined : this.records[record];
      labels.push(known && known.author === lastAuthor ? `${known.name} #${known.seq}` : this.names.label(hash));
      lastAuthor = known?.author;
    }
    return listed(labels);
  }

  /** One signal passes many events, so each payload is decoded once. */
  content(msgpack: Uint8Array): Content {
    const key = msgpack.length <= MAX_COMPARED_BYTES ? Buffer.from(msgpack).toString("latin1") : msgpack;
    let content = this.#contents.get(key);
    if (!content) {
      const reader = new PayloadReader(this.secrets);
      const data = reader.read(msgpack);
      content = {
        data,
        disguises: reader.disguises,
        preview: preview(data, this.names),
        records: this.recordsOf(reader.hashes),
      };
      this.#contents.set(key, content);
    }
    return content;
  }

  plain(value: unknown): Json {
    return new PayloadReader(this.secrets).plain(value);
  }

  /** Text that came from a zome or a test. */
  text(text: string): string {
    return clipped(this.secrets.scrub(text), PAYLOAD_LIMITS.characters);
  }
}
