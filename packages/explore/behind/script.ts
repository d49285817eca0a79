import { hashToBytes, type CellId, type Hash } from "../../protocol/index.js";
import type { Call, History, Written } from "../history/history.js";

/** Each is asked again whenever something that it reads has changed, so their number decides what a run costs. */
const MOST = { ofFunction: 6, inAll: 48 };
const HASH_PATTERN = /\x84[^]\x24[^]{36}|uhC[\w-]{50}/g;

/** A call of the test, in a form that fits every run. Hashes differ between runs, since timestamps do. */
export interface Question {
  key: string;
  dna: string;
  zome: string;
  fn: string;
  payload: Uint8Array;
  slots: Slot[];
}

/** Where a payload holds the hash of a record: the one at that place among what that call wrote. */
interface Slot {
  offset: number;
  isText: boolean;
  isEntry: boolean;
  moment: string;
  place: number;
}

/** What the test does in its calm run. */
export class Script {
  /** Every call, by its moment. */
  readonly calls = new Map<string, Question>();
  /** Those that are worth asking at other times, and of other players. */
  readonly questions: Question[];
  /** The cells that the test calls, by their players. */
  readonly cells = new Map<string, CellId[]>();
  /** The calls that wrote. */
  readonly writes: { moment: string; player: string }[] = [];
  /** Those, and all later calls of their functions, which may have written nothing only because the work was done. */
  readonly attempts: { moment: string; player: string }[] = [];
  readonly failures: Call[];
  /** How many actions each call that succeeded wrote, by its moment. */
  readonly #sizes = new Map<string, number>();

  constructor(history: History) {
    const questions = new Map<string, Question>();
    const writers = new Set<string>();
    this.failures = history.calls.filter(({ error }) => error !== undefined);
    for (const call of history.calls) {
      const { moment, node, cell } = call;
      if (!moment) continue;
      const question = questionOf(call, history);
      const records = writtenBy(call);
      const cells = this.cells.get(node) ?? [];
      if (!cells.some(({ dna }) => dna === cell.dna)) this.cells.set(node, [...cells, cell]);
      this.calls.set(moment, question);
      if (call.error === undefined) this.#sizes.set(moment, records.length);
      if (records.length > 0) {
        this.writes.push({ moment, player: node });
        writers.add(call.fn);
      }
      if (writers.has(call.fn)) this.attempts.push({ moment, player: node });
      // A function that reads may make the links of a path first.
      if (
        call.reads.length + Number(records.length === 0) > 0 &&
        records.every(({ action }) => action.type === "CreateLink")
      )
        questions.set(question.key, question);
    }
    this.questions = fewest([...questions.values()]);
  }

  /** Whether a call of another run wrote more than it did in this one, where it was not refused. */
  isExceededBy(call: Call): boolean {
    return writtenBy(call).length > (this.#sizes.get(call.moment ?? "") ?? Infinity);
  }
}

/** The question's payload with this run's hashes, and the records that it names. Undefined if one is not written yet. */
export function fill(
  { payload, slots }: Question,
  history: History,
): { payload: Uint8Array; named: [string, Written][] } | undefined {
  const filled = Uint8Array.from(payload);
  const named: [string, Written][] = [];
  for (const { offset, isText, isEntry, moment, place } of slots) {
    const writer = history.calls.find((call) => call.moment === moment);
    const record = writer && writtenBy(writer)[place];
    const hash = record && (isEntry ? "entryHash" in record.action && record.action.entryHash : record.hash);
    if (!record || !hash) return undefined;
    filled.set(isText ? Buffer.from(hash) : hashToBytes(hash as Hash), offset);
    named.push([hash, record]);
  }
  return { payload: filled, named };
}

function questionOf({ cell: { dna }, zome, fn, payload }: Call, history: History): Question {
  const slots: Slot[] = [];
  for (const { 0: match, index: offset } of Buffer.from(payload).toString("latin1").matchAll(HASH_PATTERN)) {
    const isText = match.startsWith("uhC");
    const hash = isText ? match : `u${Buffer.from(match, "latin1").toString("base64url")}`;
    const record = history.records.get(hash);
    const writer = record?.commit.call?.root;
    if (record && writer?.moment)
      slots.push({
        offset,
        isText,
        isEntry: hash !== record.hash,
        moment: writer.moment,
        place: writtenBy(writer).indexOf(record),
      });
  }
  return { key: `${dna} ${zome}/${fn} ${Buffer.from(payload).toString("base64")}`, dna, zome, fn, payload, slots };
}

function writtenBy({ commits }: Call): Written[] {
  return commits.flatMap(({ records }) => records);
}

/** The first of each function, then the second, and so on. */
function fewest(questions: Question[]): Question[] {
  const counts = new Map<string, number>();
  const ranked = questions.map((question) => {
    const rank = counts.get(question.fn) ?? 0;
    counts.set(question.fn, rank + 1);
    return { question, rank };
  });
  const kept = ranked.filter(({ rank }) => rank < MOST.ofFunction).sort((one, other) => one.rank - other.rank);
  return kept.slice(0, MOST.inAll).map(({ question }) => question);
}
