import { readFileSync, statSync } from "node:fs";
import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import type { Document, ErrorCode, Node, Scalar } from "yaml";
import type { Value } from "./bundle-bytes.js";
import { decodeText } from "./decode-text.js";

const MAX_MANIFEST_BYTES = 1 << 20;
const MAX_DEPTH = 100;
const MAX_VALUES = 100_000;

const EXPLANATIONS: { [Code in ErrorCode]?: string } = {
  MULTIPLE_DOCS: "A second YAML document begins here, and a manifest is one. Remove it, or this ---.",
};

interface Source {
  file: string;
  document: Document;
  lines: LineCounter;
}

/** A place in a YAML manifest. Whatever is wrong there is reported with its file, line and column. */
export class ManifestNode {
  private readonly node: unknown;

  private constructor(
    private readonly source: Source,
    node: unknown,
    private readonly name: string,
    private readonly offset: number,
  ) {
    this.node = isAlias(node)
      ? (node.resolve(source.document) ?? this.fail(`There is no anchor &${node.source}.`))
      : node;
  }

  static read(file: string): ManifestNode {
    const stats = statSync(file);
    if (!stats.isFile()) throw new Error(`${file}: A manifest must be a plain file.`);
    if (stats.size > MAX_MANIFEST_BYTES) throw new Error(`${file}: A manifest may be 1 MiB at most.`);
    const lines = new LineCounter();
    const text = decodeText(readFileSync(file), file);
    const document = parseDocument(text, {
      lineCounter: lines,
      intAsBigInt: true,
      prettyErrors: false,
      schema: "core",
      // !!timestamp, !!binary and !!set would give values that Holochain does not read so.
      resolveKnownTags: false,
    });
    const source = { file, document, lines };
    const problem = document.errors[0] ?? document.warnings[0];
    if (problem)
      new ManifestNode(source, null, "", problem.pos[0]).fail(EXPLANATIONS[problem.code] ?? `${problem.message}.`);
    return new ManifestNode(source, document.contents, "The manifest", 0);
  }

  get file(): string {
    return this.source.file;
  }

  get optional(): ManifestNode | undefined {
    return this.node === null || this.node === undefined || this.scalar === null ? undefined : this;
  }

  /** Refuses any field but these, as Holochain does. */
  only(...known: string[]): this {
    const [stray] = this.strays(...known);
    if (stray) throw new Error(stray);
    return this;
  }

  /** A message for each field that is none of these. */
  strays(...known: string[]): string[] {
    return this.pairs()
      .filter(([key]) => !known.includes(String(key.scalar)))
      .map(([key]) =>
        key.placed(`Unknown field ${JSON.stringify(String(key.scalar))}. The fields here are ${known.join(", ")}.`),
      );
  }

  at(key: string): ManifestNode {
    const node = this.pairs().find(([name]) => name.scalar === key)?.[1].node;
    return this.child(node, key);
  }

  text(): string {
    if (typeof this.scalar === "string") return this.scalar;
    const isPlain = this.optional && isScalar(this.node);
    return this.refuse(isPlain ? `text (write "${(this.node as Scalar).source}", in quotes)` : "text");
  }

  /** A scalar as it was written, whatever type YAML gives it. */
  written(): string {
    return this.optional && isScalar(this.node) ? (this.node.source ?? "") : this.refuse("text");
  }

  flag(): boolean {
    return typeof this.scalar === "boolean" ? this.scalar : this.refuse("true or false");
  }

  count(): bigint {
    const { scalar } = this;
    return typeof scalar === "bigint" && scalar >= 0n && scalar < 2n ** 32n
      ? scalar
      : this.refuse("a whole number, 0 or more");
  }

  list(): ManifestNode[] {
    if (!isSeq(this.node)) return this.refuse("a list");
    return this.node.items.map((item) => this.child(item, `An item of ${this.name}`));
  }

  /** Free-form content. The budget stops anchors that expand without end. */
  value(depth = 0, budget = { left: MAX_VALUES }): Value {
    if (depth > MAX_DEPTH) this.fail(`Properties may be nested ${MAX_DEPTH} deep at most.`);
    if (budget.left-- === 0) this.fail(`Properties may hold ${MAX_VALUES} values at most.`);
    const inner = (node: ManifestNode): Value => node.value(depth + 1, budget);
    if (isSeq(this.node)) return this.list().map(inner);
    if (isMap(this.node)) return new Map(this.pairs().map(([key, item]) => [inner(key), inner(item)]));
    const scalar = (this.scalar ?? null) as Value;
    if (typeof scalar === "bigint" && (scalar >= 2n ** 64n || scalar < -(2n ** 63n))) {
      this.fail(`${scalar} does not fit in 64 bits. Put it in quotes.`);
    }
    return scalar;
  }

  fail(cause: string): never {
    throw new Error(this.placed(cause));
  }

  private placed(message: string): string {
    const { line, col } = this.source.lines.linePos(this.offset);
    return `${this.source.file}:${Math.max(line, 1)}:${Math.max(col, 1)}: ${message}`;
  }

  private get scalar(): unknown {
    return isScalar(this.node) ? asHolochainReads(this.node) : undefined;
  }

  private refuse(expected: string): never {
    return this.fail(
      this.optional ? `${this.name} should be ${expected}.` : `${this.name} is missing. It should be ${expected}.`,
    );
  }

  private pairs(): [key: ManifestNode, value: ManifestNode][] {
    if (!isMap(this.node)) return this.refuse('a set of "name: value" fields');
    return this.node.items.map(({ key, value }) => [this.child(key, "A key"), this.child(value, "A value")]);
  }

  private child(node: unknown, name: string): ManifestNode {
    return new ManifestNode(this.source, node, name, (node as Node | undefined)?.range?.[0] ?? this.offset);
  }
}

/** Holochain's YAML reader takes 007 for text, and 0b101 and -0x1F for numbers. */
function asHolochainReads({ value, source = "", type, tag }: Scalar): unknown {
  if (type !== "PLAIN" || tag) return value;
  if (/^[-+]?0\d+$/.test(source)) return source;
  const [, sign, digits] = /^([-+]?)(0b[01]+|0o[0-7]+|0x[\da-fA-F]+)$/.exec(source) ?? [];
  return digits ? BigInt(digits) * (sign === "-" ? -1n : 1n) : value;
}
