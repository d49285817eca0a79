import { type Document, isAlias, isMap, isScalar, isSeq, type LineCounter, type Node } from "yaml";
import { pack, Packed } from "../../protocol/index.js";
import type { Path } from "../../schema/index.js";
import { meaningOf } from "./yaml-scalars.js";
import { parseYaml } from "./yaml-syntax.js";

const MAX_DEPTH = 127;
const MAX_VALUES = 100_000;

/** A manifest's YAML as plain values, with the way back from a value to its place in the file. */
export class YamlDocument {
  readonly content: unknown;
  private readonly lines: LineCounter;
  private readonly document: Document;
  /** Stops anchors that expand without end. */
  private valuesLeft = MAX_VALUES;

  constructor(
    readonly file: string,
    text: string,
  ) {
    const control = text.search(/[^\t\n\x20-\x7e\x85\xa0-\ufffd]/);
    ({ document: this.document, lines: this.lines } = parseYaml(text));
    if (control >= 0) this.refuse(control, "YAML does not allow this control character. Remove it.");
    const [problem] = this.document.errors;
    if (problem?.code === "MULTIPLE_DOCS")
      this.refuse(problem.pos[0], "A second YAML document begins here, and a manifest is one. Remove it, or this ---.");
    if (problem) this.refuse(problem.pos[0], `${problem.message}.`);
    this.content = this.valueOf(this.document.contents, 0, false);
  }

  /** The message, after the place of the value or its key. For one that is missing, the place is its parent's. */
  placed(path: Path, message: string, part: "key" | "value" = "value"): string {
    const node = this.find(path, part);
    return node || path.length === 0
      ? this.at(node?.range?.[0] ?? 0, message)
      : this.placed(path.slice(0, -1), message);
  }

  /** A scalar as it was written, whatever type YAML gives it. */
  protected writtenAt(path: Path): string | undefined {
    const node = this.resolved(this.find(path, "value"));
    return isScalar(node) ? node.source : undefined;
  }

  private find(path: Path, part: "key" | "value"): Node | null | undefined {
    if (path.length === 0) return this.document.contents;
    const [parent, step] = [this.resolved(this.find(path.slice(0, -1), "value")), path.at(-1)];
    if (isSeq<Node>(parent)) return parent.items[step as number];
    return isMap<Node, Node>(parent)
      ? parent.items.find(({ key }) => isScalar(key) && key.source === step)?.[part]
      : undefined;
  }

  /** Properties enter the DNA's hash, so within them a float stays one, and keys keep their order and their types. */
  private valueOf(given: unknown, depth: number, isProperty: boolean): unknown {
    const node = this.resolved(given);
    const offset = (given as Node | null)?.range?.[0] ?? 0;
    if (depth > MAX_DEPTH && !isScalar(node))
      this.refuse(offset, `Properties may be nested ${MAX_DEPTH} deep at most.`);
    if (this.valuesLeft-- === 0) this.refuse(offset, `Properties may hold ${MAX_VALUES} values at most.`);
    const { tag, anchor } = Object(node) as Node;
    if (tag?.startsWith("!")) this.refuse(offset, `Holochain reads no tag of your own, such as ${tag}. Remove it.`);
    if (anchor && /[^\w-]/.test(anchor))
      this.refuse(offset, "An anchor's name may hold only a-z, A-Z, digits, - and _.");
    const inner = (item: unknown, isExact = isProperty): unknown => this.valueOf(item, depth + 1, isExact);
    if (isSeq(node)) return node.items.map((item) => inner(item));
    if (isMap<Node>(node)) {
      const seen = new Set<string>();
      const pairs = node.items.map(({ key, value }): [unknown, unknown] => {
        const name = inner(key);
        if (seen.size === seen.add(pack(name).join()).size)
          this.refuse(key.range?.[0] ?? offset, "Map keys must be unique.");
        return [name, inner(value, isProperty || name === "properties")];
      });
      return isProperty ? new Map(pairs) : Object.fromEntries(pairs);
    }
    const scalar = isScalar(node) ? meaningOf(node) : null;
    if (scalar === undefined) this.refuse(offset, "This value is not of the type that its tag names.");
    if (typeof scalar === "string" && /\p{Cs}/u.test(scalar))
      this.refuse(offset, "Write a character above \\uFFFF as \\U and eight digits.");
    if (typeof scalar === "number") return isProperty ? Packed.float(scalar) : scalar;
    if (typeof scalar !== "bigint") return scalar;
    if (scalar >= 2n ** 64n || scalar < -(2n ** 63n))
      this.refuse(offset, `${scalar} does not fit in 64 bits. Put it in quotes.`);
    return isProperty ? scalar : Number(scalar);
  }

  private resolved(node: unknown): unknown {
    if (!isAlias(node)) return node;
    return node.resolve(this.document) ?? this.refuse(node.range![0], `There is no anchor &${node.source}.`);
  }

  private refuse(offset: number, message: string): never {
    throw new Error(this.at(offset, message));
  }

  private at(offset: number, message: string): string {
    const { line, col } = this.lines.linePos(offset);
    return `${this.file}:${Math.max(line, 1)}:${Math.max(col, 1)}: ${message}`;
  }
}
