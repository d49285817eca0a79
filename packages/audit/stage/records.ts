import {
  entryHashOf,
  hashKind,
  originalOf,
  placesOf,
  unpackUserValue,
  type Action,
  type ChainRecord,
} from "../../protocol/index.js";
import { leavesOf } from "../../shapes/index.js";
import type { Name, RecordPlace } from "../model/story.js";
import type { Operation, RecordType } from "../model/subject.js";
import { addressOf, hashIn } from "../model/values.js";

/** An action on one of the app's entry or link types. */
export interface Fact {
  hash: string;
  record: ChainRecord;
  action: Action;
  player: Name;
  step: number;
  /** A delete has the type of what it deletes. */
  type: RecordType;
  operation: Operation;
  original?: Fact;
  /** An entry, or a link's `{ base, target, tag }`. */
  content: unknown;
  /** Where a read must look in order to meet it. */
  addresses: string[];
  /** A link that the HDK makes between the components of a path. Reads make them too. */
  isPath: boolean;
  /** Those that it names, and those that name it. */
  related: Set<Fact>;
  deletes: Fact[];
}

/** The records of one run, with what they mean. */
export class Records {
  readonly all: Fact[] = [];
  /** By the action's address, and the first of each entry by that entry's. */
  readonly #byAddress = new Map<string, Fact>();
  readonly #places = new Map<Fact, RecordPlace>();

  constructor(
    private readonly types: RecordType[],
    private readonly agents: ReadonlyMap<string, Name>,
  ) {}

  get(hash: string | undefined): Fact | undefined {
    return hash === undefined ? undefined : this.#byAddress.get(addressOf(hash));
  }

  agentAt(hash: string | undefined): Name | undefined {
    return hash === undefined ? undefined : this.agents.get(addressOf(hash));
  }

  placeOf(fact: Fact): RecordPlace {
    return this.#places.get(fact)!;
  }

  typeOf(role: string, kind: RecordType["kind"], zomeIndex: number, index: number): RecordType | undefined {
    return this.types.find(
      (type) => type.role === role && type.kind === kind && type.zomeIndex === zomeIndex && type.index === index,
    );
  }

  /** Leaves out genesis, grants and the like. It keeps nothing, so it serves rehearsals too. */
  describe(records: readonly ChainRecord[], player: Name, role: string, step: number): Fact[] {
    const facts: Fact[] = [];
    const find = (hash: string): Fact | undefined =>
      this.get(hash) ?? facts.find((fact) => fact.hash === hash || entryHashOf(fact.action) === hash);
    for (const record of records) {
      const { hash, action } = record.signed;
      const originalHash = originalOf(action);
      const original = originalHash && find(originalHash);
      const type = this.#typeIn(action, role) ?? (original ? original.type : undefined);
      if (!type) continue;
      const operation = action.type === "Update" ? "update" : originalHash ? "delete" : "create";
      const bases = placesOf(record.signed).flatMap(({ type, basis }) =>
        type === "RegisterAgentActivity" ? `chain ${addressOf(basis)}` : addressOf(basis),
      );
      // The tag of a path's link is its last component, as msgpack bytes.
      const isPath =
        action.type === "CreateLink" &&
        [0xc4, 0xc5].includes(action.tag[0]) &&
        hashKind(action.target) === "entry" &&
        !find(action.target) &&
        !this.agentAt(action.target);
      facts.push({
        hash,
        record,
        action,
        player,
        step,
        type,
        operation,
        original: original || undefined,
        content: contentOf(record),
        addresses: bases,
        isPath,
        related: new Set(),
        deletes: [],
      });
    }
    return facts;
  }

  /** Takes all that one player wrote in one role during one step. */
  add(records: readonly ChainRecord[], player: Name, role: string, step: number): Fact[] {
    const facts = this.describe(records, player, role, step);
    for (const fact of facts) {
      const { action, type, original } = fact;
      const isAlike = ({ signed }: ChainRecord): boolean =>
        signed.action.type === action.type &&
        (fact.operation === "delete" || this.#typeIn(signed.action, role) === type);
      const back = records.slice(records.indexOf(fact.record)).filter(isAlike).length;
      const label = fact.operation === "delete" ? "deletion" : type.kind === "link" ? "link" : type.name;
      const { zomeIndex, index } = type;
      const own = fact.operation === "delete" ? undefined : { zomeIndex, index };
      this.#places.set(fact, { step, player, role, action: action.type, type: own, back, label });

      this.all.push(fact);
      for (const hash of [fact.hash, entryHashOf(action)])
        if (hash && !this.get(hash)) this.#byAddress.set(addressOf(hash), fact);
      if (fact.operation === "delete") original?.deletes.push(fact);
      const named = leavesOf(fact.content).flatMap(({ value }) => this.get(hashIn(value)) ?? []);
      // A link relates its two ends.
      const group = [fact, ...named, ...(original ? [original, rootOf(original)] : [])];
      for (const one of type.kind === "link" ? group : [fact]) for (const other of group) relate(one, other);
    }
    return facts;
  }

  #typeIn(action: Action, role: string): RecordType | undefined {
    if (action.type === "CreateLink") return this.typeOf(role, "link", action.zomeIndex, action.linkType);
    if (!("entryType" in action) || action.entryType.kind !== "App") return undefined;
    return this.typeOf(role, "entry", action.entryType.zomeIndex, action.entryType.entryIndex);
  }
}

/** The create from which a version descends. */
export function rootOf(fact: Fact): Fact {
  return fact.original ? rootOf(fact.original) : fact;
}

function relate(one: Fact, other: Fact): void {
  one.related.add(other);
  other.related.add(one);
}

function contentOf({ signed: { action }, entry }: ChainRecord): unknown {
  if (action.type === "CreateLink") return { base: action.base, target: action.target, tag: action.tag };
  return entry?.kind === "App" ? decoded(entry.bytes) : undefined;
}

export function decoded(bytes: Uint8Array): unknown {
  try {
    return unpackUserValue(new Uint8Array(bytes));
  } catch {
    return bytes;
  }
}
