import { Names } from "../../trace/index.js";
import type { History, Written } from "../history/history.js";
import type { Miss } from "../history/reads.js";

const MOST_NAMED = 3;

/** Says what a run's records are, in the app's words. */
export class RecordWords {
  readonly #names: Names;

  constructor(private readonly history: History) {
    this.#names = Names.of(history.log);
  }

  /** "the Post record", "the link from an anchor to the Post record". */
  of({ hash, action }: Written): string {
    switch (action.type) {
      case "CreateLink":
        return `the link from ${this.#end(action.base)} to ${this.#end(action.target)}`;
      case "DeleteLink":
        return `the delete of ${this.#whole(action.createLink)}`;
      case "Delete":
        return `the delete of ${this.#whole(action.deletesAction)}`;
      default:
        return this.#names.phrase(hash) ?? "a record";
    }
  }

  /** The same, with the function that made it. */
  withMaker(record: Written): string {
    const { node, call } = record.commit;
    return `${this.of(record)}${call ? `, which ${node}'s ${call.fn} had made` : ""}`;
  }

  /** A sentence for each read, naming what it missed. */
  ofMisses(misses: Miss[]): string[] {
    const byRead = new Map<string, Written[]>();
    for (const { read, op } of misses) {
      const opening = `in ${read.call.fn}, ${read.node}'s ${read.fn} missed`;
      byRead.set(opening, [...(byRead.get(opening) ?? []), op.record]);
    }
    return Array.from(
      byRead,
      ([opening, records]) =>
        `${opening} ${listed(
          records.map((one) => this.withMaker(one)),
          "; and ",
        )}`,
    );
  }

  #whole(hash: string): string {
    const record = this.history.records.get(hash);
    return record ? this.of(record) : "a record";
  }

  /** A hash that no record has is one that the app works out, as it does for a path. */
  #end(hash: string): string {
    return this.#names.phrase(hash) ?? "an anchor";
  }
}

export function listed(phrases: string[], separator = ", "): string {
  const distinct = [...new Set(phrases)];
  return [...distinct.slice(0, MOST_NAMED), ...(distinct.length > MOST_NAMED ? ["more"] : [])].join(separator);
}
