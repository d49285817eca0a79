import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { ProbeLine } from "../../../fixtures/probe/probe.js";
import { RELEASES } from "../../conformance/records/files.js";
import type { Condition } from "./conditions.js";
import { sum, type Counts, type Litmus } from "./litmus.js";

const FORMAT = 1;

/** What the real conductor did with one program. */
export type Seen = Partial<Record<Condition, Counts>>;

/** One file for each topic, in a folder for each release. */
export class Records {
  readonly #folder: URL;

  constructor(line: ProbeLine, root = new URL("../../../fixtures/litmus/", import.meta.url)) {
    this.#folder = new URL(`${RELEASES[line]}/`, root);
  }

  of({ topic, name }: Litmus): Seen {
    return this.#read(topic)[name] ?? {};
  }

  /** Over all conditions. */
  countsOf(litmus: Litmus): Counts {
    return sum(...Object.values(this.of(litmus)));
  }

  /** Writes at once, so that a recording can be broken off at any time. */
  add(litmus: Litmus, condition: Condition, outcome: string): void {
    const seen = this.of(litmus);
    this.replace(litmus, { ...seen, [condition]: sum(seen[condition] ?? {}, { [outcome]: 1 }) });
  }

  /** One test a line, so that a change reads well in a diff. */
  replace({ topic, name }: Litmus, seen: Seen): void {
    const tests = Object.entries({ ...this.#read(topic), [name]: seen });
    const lines = tests.map(([key, value]) => `  ${JSON.stringify(key)}: ${JSON.stringify(value)}`).sort();
    mkdirSync(this.#folder, { recursive: true });
    writeFileSync(this.#fileOf(topic), `{"format": ${FORMAT}, "tests": {\n${lines.join(",\n")}\n}}\n`);
  }

  #read(topic: string): Record<string, Seen> {
    const file = this.#fileOf(topic);
    if (!existsSync(file)) return {};
    const { format, tests } = JSON.parse(readFileSync(file, "utf8"));
    if (format === FORMAT) return tests;
    throw new Error(`${file} has format ${format}, and only format ${FORMAT} can be read. Delete it and record again.`);
  }

  #fileOf(topic: string): string {
    return fileURLToPath(new URL(`${topic}.json`, this.#folder));
  }
}
