import type { NodeId } from "../../network/index.js";
import type { CallSite, LogEntry } from "../events.js";
import type { Json, Lane, TracedOp, TracedRecord, TraceEvent } from "../format.js";
import { Names, recordName } from "../names.js";
import { clipped, listed } from "../wording.js";
import { PAYLOAD_LIMITS, PayloadReader } from "./payload.js";
import { preview } from "./preview.js";
import { Secrets } from "./secrets.js";
import { Sources } from "./sources.js";

export type NewEvent = Omit<TraceEvent, "atUs" | "lane" | "causes" | "source"> & {
  causes?: (number | undefined)[];
  site?: CallSite;
};

export interface Content {
  data: Json;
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
  /** The entry that is being told. */
  entry: Pick<LogEntry, "atUs" | "node"> = { atUs: 0, node: null };
  readonly #startUs: number;
  readonly #laneOf = new Map<NodeId, number>();
  readonly #recordOf = new Map<string, number>();
  readonly #opOf = new Map<string, number>();

  constructor(entries: readonly LogEntry[], secrets: readonly Uint8Array[]) {
    this.names = new Names(entries);
    this.secrets = new Secrets(secrets, entries);
    this.sources = new Sources(this.secrets);
    this.#startUs = entries[0]?.atUs ?? 0;
    // Lanes stand in the order of their players, whichever process was up first.
    for (const { node, event } of entries) if (node !== null && event.type === "player") this.lane(node);
    // A signal can name a record before it is committed.
    for (const { event } of entries) {
      if (event.type !== "commit") continue;
      for (const committed of event.records) {
        const { hash, action } = committed;
        const record = this.records.length;
        const entryHash = "entryHash" in action && action.entryType.kind !== "Agent" ? action.entryHash : undefined;
        const { author, seq } = action;
        const name = recordName(committed);
        this.records.push({ hash, name, author, dna: event.cell.dna, seq, ...(entryHash && { entryHash }), commit: 0 });
        this.#recordOf.set(hash, record);
        for (const { hash, type, basis } of committed.ops) {
          this.#opOf.set(hash, this.ops.push({ hash, type, basis, record }) - 1);
        }
      }
    }
  }

  add({ causes, site, ...fields }: NewEvent): number {
    const { atUs, node } = this.entry;
    const { kind, text, ...rest } = fields;
    const event: TraceEvent = { kind, atUs: atUs - this.#startUs, text: clipped(text, 300) };
    if (node !== null) event.lane = this.lane(node);
    const known = [...new Set(causes)].filter((cause) => cause !== undefined);
    for (const [key, value] of Object.entries({ ...rest, causes: known, source: this.sources.find(site) })) {
      const isEmpty = value === undefined || (key !== "data" && Array.isArray(value) && value.length === 0);
      if (!isEmpty) Object.assign(event, { [key]: value });
    }
    return this.events.push(event) - 1;
  }

  /** Adds the event that ends an earlier one. */
  end(began: number | undefined, event: NewEvent): number {
    const index = this.add({ ...event, causes: [began, ...(event.causes ?? [])] });
    if (began !== undefined) this.events[began].end = index;
    return index;
  }

  lane(node: NodeId): number {
    const lane = this.#laneOf.get(node) ?? this.lanes.push({ name: this.names.node(node), node }) - 1;
    this.#laneOf.set(node, lane);
    return lane;
  }

  /** An op of no known record is a warrant, or older than the log. */
  op(hash: string): number {
    const op = this.#opOf.get(hash) ?? this.ops.push({ hash, type: "Op" }) - 1;
    this.#opOf.set(hash, op);
    return op;
  }

  recordsOf(hashes: Iterable<string>): number[] {
    const records = [...hashes].map((hash) => this.#recordOf.get(this.names.recordOf(hash)?.hash ?? ""));
    return [...new Set(records)].filter((record) => record !== undefined);
  }

  /** "alice's Message #5 and link #6" */
  listOps(hashes: readonly string[]): string {
    const labels = [...new Set(hashes.map((hash) => this.names.label(hash)))];
    const ownerOf = (label = ""): string => /^.*?'s /.exec(label)?.[0] ?? "";
    return listed(
      labels.map((label, at) =>
        ownerOf(label) === ownerOf(labels[at - 1]) ? label.slice(ownerOf(label).length) : label,
      ),
    );
  }

  content(msgpack: Uint8Array): Content {
    const reader = new PayloadReader(this.secrets);
    const data = reader.read(msgpack);
    return { data, preview: preview(data, this.names), records: this.recordsOf(reader.hashes) };
  }

  plain(value: unknown): Json {
    return new PayloadReader(this.secrets).plain(value);
  }

  /** Text that came from a zome or a test. */
  text(text: string): string {
    return clipped(this.secrets.scrub(text), PAYLOAD_LIMITS.characters);
  }
}
