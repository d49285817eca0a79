import type { HashKind } from "../../protocol/index.js";
import type { Signature } from "../model/app.js";
import { hashTypeNames } from "../model/hashes.js";
import { integerNamed, unknown, type Shape } from "../model/shape.js";

/** A path with its arguments. A tuple's path is "(", and an array's is "[" with its length as a second argument. */
interface RustType {
  path: string;
  args: RustType[];
}

const MAX_NAME_LENGTH = 2000;
const CLOSERS: Record<string, string> = { "<": ">", "(": ")", "[": "]" };
const HASHES = new Map<string, HashKind[]>([
  ["Agent", ["agent"]],
  ["Entry", ["entry"]],
  ["Action", ["action"]],
  ["External", ["external"]],
  ["Dna", ["dna"]],
  ["Wasm", ["wasm"]],
  ["DhtOp", ["op"]],
  ["Warrant", ["warrant"]],
  ["AnyDht", ["entry", "action"]],
  ["AnyLinkable", ["entry", "action", "external"]],
]);
/** Holochain's types that the client declares under the same name, for every line. */
const CLIENT_TYPES = "Record Link Action Entry Details RecordDetails EntryDetails Timestamp Signature CapSecret CellId";

/** From the return type of a function as `type_name` spells it. The types of an app's own remain unknown. */
export function resultOf(typeName: string): Pick<Signature, "result" | "rustResult"> {
  if (typeName.length > MAX_NAME_LENGTH) return { result: unknown("its name is too long to read") };
  const whole = parse(typeName.match(/[<>()[\],;]|[^<>()[\],;\s&]+/g) ?? []);
  const type = whole.path === "core::result::Result" && whole.args.length > 0 ? whole.args[0] : whole;
  return { result: shapeOf(type), rustResult: spell(type, shortName) };
}

/** `Page<Post>`, from `blog::Page<blog::types::Post>`. */
export function withoutPaths(typeName: string): string {
  return typeName.replace(/\w+::/g, "");
}

function parse(tokens: string[]): RustType {
  const path = tokens.shift() ?? "";
  const closer = Object.hasOwn(CLOSERS, path) ? CLOSERS[path] : tokens[0] === "<" ? CLOSERS[tokens.shift()!] : null;
  const args: RustType[] = [];
  while (closer && tokens.length > 0) {
    if (![closer, ",", ";"].includes(tokens[0])) args.push(parse(tokens));
    else if (tokens.shift() === closer) break;
  }
  return { path, args };
}

function spell(type: RustType, alias: (type: RustType) => string | undefined = () => undefined): string {
  const args = type.args.map((arg) => spell(arg, alias));
  if (type.path === "(") return `(${args.join(", ")})`;
  if (type.path === "[") return `[${args.join("; ")}]`;
  const name = alias(type);
  if (name !== undefined && holochainName(type)) return name;
  return (name ?? type.path) + (args.length > 0 ? `<${args.join(", ")}>` : "");
}

function shortName(type: RustType): string {
  return holochainName(type) ?? withoutPaths(type.path);
}

/** The name under which both hdk and the client know one of Holochain's own types. */
function holochainName({ path, args }: RustType): string | undefined {
  if (!/^(holo_hash|holochain_(integrity_types|zome_types|timestamp))::/.test(path)) return undefined;
  const [name, argument] = [withoutPaths(path), withoutPaths(args[0]?.path ?? "")];
  const kinds = HASHES.get(argument);
  if (kinds && /^HoloHash(B64)?$/.test(name)) return hashTypeNames(kinds)[0] + name.slice("HoloHash".length);
  if (name === "SignedHashed" && argument === "Action") return "SignedActionHashed";
  return CLIENT_TYPES.split(" ").includes(name) ? name : undefined;
}

function shapeOf(type: RustType): Shape {
  const { path, args } = type;
  const known = holochainName(type);
  if (known && path.endsWith("::HoloHash")) return { kind: "hash", kinds: HASHES.get(withoutPaths(args[0].path))! };
  if (known) return known.endsWith("B64") ? { kind: "string" } : { kind: "client", name: known };

  const [first, second] = args.map(shapeOf);
  if (path === "(") return first ? { kind: "tuple", items: args.map(shapeOf) } : { kind: "null" };
  if (path === "[" && first) return { kind: "list", of: first };
  if (path === "bool") return { kind: "boolean" };
  if (path === "f32" || path === "f64") return { kind: "float" };
  if (["str", "char", "alloc::string::String"].includes(path)) return { kind: "string" };
  if (path === "serde_bytes::bytebuf::ByteBuf") return { kind: "bytes" };
  const name = /^(core|alloc|std)::/.test(path) && first ? withoutPaths(path) : "";
  if (name === "Option") return { kind: "option", of: first };
  if (name === "Box") return first;
  if (/^(Vec|VecDeque|BTreeSet|HashSet)$/.test(name)) return { kind: "list", of: first };
  // Whatever the keys are in Rust, the client makes text of them.
  if (/^(BTreeMap|HashMap)$/.test(name) && second) return { kind: "map", key: { kind: "string" }, value: second };
  return integerNamed(path) ?? unknown("a bundle gives only the name of a result's type", { rust: spell(type) });
}
