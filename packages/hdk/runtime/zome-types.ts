import {
  entryTypeOf,
  isPrivate,
  type Action,
  type ChainRecord,
  type Entry,
  type EntryType,
  type SignedLink,
} from "../../protocol/index.js";
import type { Link, RecordEntry, ZomeRecord } from "../api/records.js";
import type { ZomeSpec } from "../api/spec.js";
import { fit } from "../base/shapes.js";
import { inBytes } from "./in-bytes.js";
import { decode, encode } from "./payloads.js";

/** Translates between a zome's names and values, and the host's indexes and bytes. */
export class ZomeTypes {
  readonly #spec: ZomeSpec;
  readonly #entries: string[];
  readonly #links: string[];

  constructor(
    { spec }: { spec: ZomeSpec },
    readonly zomeIndex: number,
  ) {
    this.#spec = spec;
    this.#entries = Object.keys(spec.entries ?? {});
    this.#links = Object.keys(spec.links ?? {});
  }

  entryType(name: string): EntryType {
    const entryIndex = this.#indexOf("entry", this.#entries, name);
    const visibility = this.#spec.entries![name].visibility === "private" ? "Private" : "Public";
    return { kind: "App", zomeIndex: this.zomeIndex, entryIndex, visibility };
  }

  linkType(name: string): number {
    return this.#indexOf("link", this.#links, name);
  }

  /** A value that does not fit its shape is left as it is, for validation to refuse. */
  async entry(name: string, value: unknown): Promise<Entry> {
    this.entryType(name);
    const fitted = await fit(this.#spec.entries![name].shape as never, value);
    return { kind: "App", bytes: encode(fitted.problem === undefined ? fitted.value : value, `The ${name} entry`) };
  }

  entryName(action: Action): string | null {
    const type = entryTypeOf(action);
    return type?.kind === "App" && type.zomeIndex === this.zomeIndex ? (this.#entries[type.entryIndex] ?? null) : null;
  }

  /** Throws unless the action wrote that type of entry. With no name, anything will do. */
  expect(name: string | undefined, { hash, action }: ChainRecord["signed"]): void {
    if (name === undefined) return;
    this.entryType(name);
    const found = this.entryName(action);
    if (found === name) return;
    const other = entryTypeOf(action) ? `an entry of ${found ? `type ${found}` : "another zome"}` : `a ${action.type}`;
    throw new TypeError(`Expected an entry of type ${name}, but ${hash} is ${other}.`);
  }

  record({ signed, entry }: ChainRecord, expected?: string): ZomeRecord {
    this.expect(expected, signed);
    return { ...inBytes(signed), entryType: this.entryName(signed.action), entry: recordEntry(signed.action, entry) };
  }

  link({ hash, action }: SignedLink): Link {
    const { base, target, tag, author, timestamp, zomeIndex, linkType } = action;
    const type = zomeIndex === this.zomeIndex ? (this.#links[linkType] ?? null) : null;
    return { type, ...inBytes({ hash, base, target, tag, author, timestamp }) };
  }

  #indexOf(kind: string, names: string[], name: string): number {
    if (names.includes(name)) return names.indexOf(name);
    const known = names.join(", ") || "none";
    throw new TypeError(`Zome ${this.#spec.name} has no ${kind} type ${JSON.stringify(name)}. It has: ${known}.`);
  }
}

export function valueOf(entry: Entry): unknown {
  if (entry.kind === "App") return decode(entry.bytes);
  return inBytes(entry.kind === "Agent" ? entry.agent : entry.kind === "CapClaim" ? entry.claim : entry.grant);
}

function recordEntry(action: Action, entry: Entry | null): RecordEntry {
  if (entry) return { status: "Present", value: valueOf(entry) };
  const type = entryTypeOf(action);
  return { status: type === null ? "NotApplicable" : isPrivate(type) ? "Hidden" : "NotStored" };
}
