import type { AppShapes } from "../model/app.js";
import { clientTypeOf } from "../model/client-types.js";
import { hashTypeNames } from "../model/hashes.js";
import { namedStructsOf } from "../model/named-structs.js";
import { writtenVariant } from "../model/parts.js";
import type { Shape, ShapeOf, Struct } from "../model/shape.js";
import { Generics } from "./generics.js";
import { docComment, propertyKey, stringLiteral, typeIdentifier } from "./names.js";

/** The names that a written module uses or may import. An app's type of such a name gets a number. */
const TAKEN =
  /^(T|Promise|Uint8Array|Pick|Caller|AppClient|Record|Link|Action|Entry|(Record|Entry)?Details|Timestamp|Signature|CapSecret|CellId|SignedActionHashed|AgentPubKey|(Entry|Action|External|Dna|Wasm|DhtOp|Warrant|AnyDht|AnyLinkable)Hash)$/;
const LINE_WIDTH = 100;
/** Stands for a generic struct's argument. No Rust type has this key. */
const PARAMETER = { kind: "ref", key: "<T>" } as const;

/** The identifier of each recursive type that surrounds a shape, by its key. */
type Scope = ReadonlyMap<string, string>;

/** Writes shapes as TypeScript, and gathers a declaration for each type that has a name. */
export class TypeWriter {
  /** The names that are used from `@holochain/client`. */
  readonly imports = new Set<string>();
  /** By identifier. */
  readonly declarations = new Map<string, string>();
  private readonly identifiers = new Map<string, string>();
  private readonly generics: Generics;

  /** @param app With it, a generic struct is declared once, and not for each of its uses. */
  constructor(app?: AppShapes) {
    this.generics = new Generics(namedStructsOf(app?.roles ?? []));
  }

  /** `hint` names a type that needs a name and has none. */
  type(shape: Shape, hint: string, scope: Scope = new Map()): string {
    return this.alternatives(shape, hint, scope).join(" | ") || "never";
  }

  /** Gives a shape a name, whatever its kind. */
  declare(name: string, shape: Shape, scope: Scope = new Map()): string {
    // Two types of one name are the same type if they are written the same.
    const body = this.body(shape, name, scope);
    return this.identify(name, body, () => body);
  }

  private alternatives(shape: Shape, hint: string, scope: Scope): string[] {
    if (shape.kind === "recursive") {
      const name = ("name" in shape.shape && shape.shape.name) || hint;
      const write = (identifier: string): string =>
        this.body(shape.shape, name, new Map([...scope, [shape.key, identifier]]));
      return [this.identify(name, JSON.stringify([shape, [...scope]]), write)];
    }
    const ofClient = clientTypeOf(shape);
    if (ofClient) return this.spelledOut({ kind: "client", name: ofClient }, hint, scope);
    const name = shape.kind !== "client" && "name" in shape ? shape.name : undefined;
    if (name === undefined) return this.spelledOut(shape, hint, scope);
    return [(shape.kind === "struct" && this.instance(name, shape, scope)) || this.declare(name, shape, scope)];
  }

  /** `Input<string>`, if the struct is generic. */
  private instance(name: string, shape: Struct, scope: Scope): string | undefined {
    const at = this.generics.parameterOf(shape);
    if (at < 0) return undefined;
    const field = shape.fields[at];
    const general = { ...shape, fields: shape.fields.with(at, { ...field, shape: PARAMETER }) };
    const body = `<T>${this.body(general, name, new Map([...scope, [PARAMETER.key, "T"]]))}`;
    return `${this.identify(name, body, () => body)}<${this.type(field.shape, `${name} ${field.name}`, scope)}>`;
  }

  private spelledOut(shape: Shape, hint: string, scope: Scope): string[] {
    const inner = (part: Shape): string[] => this.alternatives(part, hint, scope);
    const joined = (parts: string[]): string[] => (parts.includes("unknown") ? ["unknown"] : [...new Set(parts)]);
    switch (shape.kind) {
      case "unknown":
        return shape.seen ? inner(shape.seen) : (shape.among ?? ["unknown"]);
      case "any":
        return ["unknown"];
      case "null":
      case "boolean":
      case "string":
        return [shape.kind];
      case "float":
      case "integer":
        return ["number"];
      case "literal":
        return [typeof shape.value === "string" ? stringLiteral(shape.value) : String(shape.value)];
      case "bytes":
        return ["Uint8Array"];
      case "hash":
      case "client": {
        const names = shape.kind === "hash" ? hashTypeNames(shape.kinds) : [shape.name];
        for (const name of names) this.imports.add(name);
        return names;
      }
      case "option":
        return joined([...inner(shape.of), "null"]);
      case "list": {
        const items = inner(shape.of);
        const item = items.join(" | ") || "never";
        const list = shape.length === undefined ? (items.length > 1 ? `(${item})[]` : `${item}[]`) : null;
        return [...(shape.takesBytes ? ["Uint8Array"] : []), list ?? `[${Array(shape.length).fill(item).join(", ")}]`];
      }
      case "tuple":
        return [`[${shape.items.map((item) => this.type(item, hint, scope)).join(", ")}]`];
      case "map":
        return [this.map(shape, hint, scope)];
      case "struct": {
        const members = this.members(shape, hint, scope).map(({ text }) => text);
        return [`{ ${members.join("; ")} }`];
      }
      case "enum":
        return shape.variants.flatMap((variant) => inner(writtenVariant(shape, variant)));
      case "union":
        return joined(shape.options.flatMap(inner));
      case "ref":
        return [scope.get(shape.key)!];
      case "recursive":
        return inner(shape);
    }
  }

  /** The client writes every key as text, so a map with other keys can only be sent empty. */
  private map({ key, value }: ShapeOf<"map">, hint: string, scope: Scope): string {
    const isNamed =
      key.kind === "enum"
        ? key.tag === undefined && key.variants.every(({ shape }) => !shape)
        : key.kind === "union" && key.options.every(({ kind }) => kind === "literal");
    if (isNamed) return `{ [Key in ${this.type(key, hint, scope)}]?: ${this.type(value, hint, scope)} }`;
    const takesText = key.kind === "hash" ? key.takesText : key.kind === "string" || key.kind === "unknown";
    return `{ [key: string]: ${takesText ? this.type(value, hint, scope) : "never"} }`;
  }

  private members({ fields, others }: Struct, hint: string, scope: Scope): { text: string; note?: string }[] {
    const members = fields.map(({ name, shape, isOptional }) => ({
      text: `${propertyKey(name)}${isOptional ? "?" : ""}: ${this.type(shape, `${hint} ${name}`, scope)}`,
      note: shape.kind === "unknown" && !shape.seen ? `Not learned: ${shape.why}.` : undefined,
    }));
    if (others === "unlearned") return [...members, { text: "[other: string]: unknown" }];
    // Without a member, the type would take anything but null.
    return members.length > 0 ? members : [{ text: "[other: string]: never" }];
  }

  /** All of a declaration that follows its name. */
  private body(shape: Shape, name: string, scope: Scope): string {
    if (shape.kind === "struct") {
      const members = this.members(shape, name, scope);
      const lines = members.flatMap(({ text, note }) => [...(note ? [docComment(note)] : []), `${text};`]);
      return ` {\n${lines.map((line) => `  ${line}\n`).join("")}}`;
    }
    const alternatives = this.spelledOut(shape, name, scope);
    const line = alternatives.join(" | ") || "never";
    const isShort = name.length + line.length <= LINE_WIDTH || alternatives.length === 1;
    return isShort ? ` = ${line};` : ` =${alternatives.map((one) => `\n  | ${one}`).join("")};`;
  }

  private identify(name: string, content: string, write: (identifier: string) => string): string {
    const stem = typeIdentifier(name);
    const known = this.identifiers.get(`${stem} ${content}`);
    if (known !== undefined) return known;
    let identifier = stem;
    for (let n = 2; TAKEN.test(identifier) || this.declarations.has(identifier); n++) identifier = `${stem}${n}`;
    this.identifiers.set(`${stem} ${content}`, identifier);
    // Taken before it is written, since it may contain a type of the same name.
    this.declarations.set(identifier, "");
    const body = write(identifier);
    this.declarations.set(identifier, `${body.startsWith(" =") ? "type" : "interface"} ${identifier}${body}`);
    return identifier;
  }
}
