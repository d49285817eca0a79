import { codecFor, hashToBytes, pack, unpack } from "../../protocol/index.js";
import type { GetOptions, Reads, Writes } from "../api/hdk.js";
import type { Link, LinkDetails } from "../api/records.js";
import { sameHash, type EntryHash } from "../base/hashes.js";
import { componentOf, parsePath, textOf } from "./path-text.js";

/** As much of `hdk` as paths use. */
export type Linker<Links extends string> = Pick<Writes<never, Links>, "createLink"> &
  Pick<Reads<never, Links>, "getLinks" | "getLinkDetails">;

const ROOT_BYTES = Uint8Array.of(0, 1);

/** A place in a tree of links, with the hashes and tags that the Rust hdk gives it. */
export class Path {
  /** Its parts, from the root down. */
  readonly components: readonly Uint8Array[];

  /** Dotted text, which may ask for sharding, or a list of components that are each taken whole. */
  static from(path: string | readonly (string | Uint8Array)[]): Path {
    return new Path(typeof path === "string" ? parsePath(path) : path);
  }

  /** The base of the links to every path of one component. */
  static rootHash(): EntryHash {
    return hashAppEntry(ROOT_BYTES);
  }

  protected constructor(components: readonly (string | Uint8Array)[]) {
    if (!Array.isArray(components)) throw new TypeError("A path is dotted text, or a list of text and bytes.");
    this.components = components.map(componentOf);
  }

  /** The base on which to put its links. */
  hash(): EntryHash {
    return hashAppEntry(pack(this.components));
  }

  /** The tag of the link that leads here from its parent. */
  tag(): Uint8Array {
    const leaf = this.leaf();
    return leaf ? pack(leaf) : new Uint8Array();
  }

  /** Its last component, or null if it has none. */
  leaf(): Uint8Array | null {
    return this.components.at(-1) ?? null;
  }

  /** Its last component as text. */
  leafText(): string | null {
    const leaf = this.leaf();
    return leaf && textOf(leaf);
  }

  /** Whether it has just one component. */
  isRoot(): boolean {
    return this.components.length === 1;
  }

  /** The path without its last component, or null for a root. */
  parent(): Path | null {
    return this.components.length > 1 ? new Path(this.components.slice(0, -1)) : null;
  }

  /** A new path with one more component. */
  append(component: string | Uint8Array): Path {
    return new Path([...this.components, component]);
  }

  /** Its components as dotted text. Throws if one is not text. */
  toString(): string {
    return this.components.map(textOf).join(".");
  }

  /** Binds it to a link type, for the length of one call. */
  typed<Links extends string>(hdk: Linker<Links>, type: NoInfer<Links>, options: GetOptions = {}): TypedPath {
    return new TypedPath(this.components, { hdk: hdk as Linker<string>, type, options });
  }
}

/** What a typed path reads and writes with. */
interface Binding {
  /** The `hdk` of the current call. */
  hdk: Linker<string>;
  /** The link type of the tree. */
  type: string;
  /** Where its reads may look. */
  options: GetOptions;
}

/** A path that is bound to a zome's `hdk` and a link type, so that it can read and write its tree. */
export class TypedPath extends Path {
  readonly #binding: Binding;

  /** Use `path.typed(hdk, linkType)` to make one. */
  constructor(components: readonly (string | Uint8Array)[], binding: Binding) {
    super(components);
    this.#binding = binding;
  }

  /** The path without its last component, bound in the same way, or null for a root. */
  override parent(): TypedPath | null {
    return this.components.length > 1 ? new TypedPath(this.components.slice(0, -1), this.#binding) : null;
  }

  /** A new path with one more component, bound in the same way. */
  override append(component: string | Uint8Array): TypedPath {
    return new TypedPath([...this.components, component], this.#binding);
  }

  /** Whether the link that leads here can be seen. */
  async exists(): Promise<boolean> {
    if (this.components.length === 0) return false;
    const { hdk, type, options } = this.#binding;
    const hash = this.hash();
    const links = await hdk.getLinks(type, this.#base(), { ...options, tagPrefix: this.tag() });
    return links.some(({ target }) => sameHash(target, hash));
  }

  /** Writes whichever links from the root to here cannot be seen yet, and returns the path's hash. */
  async ensure(): Promise<EntryHash> {
    if (this.components.length > 0 && !(await this.exists())) {
      await this.parent()?.ensure();
      await this.#binding.hdk.createLink(this.#binding.type, this.#base(), this.hash(), { tag: this.tag() });
    }
    return this.hash();
  }

  /** One link for each tag, in the order of the tags. As in Rust, it first ensures this path, and so may write. */
  async children(): Promise<Link[]> {
    const { hdk, type, options } = this.#binding;
    const links = await hdk.getLinks(type, await this.ensure(), options);
    const sorted = links.sort((a, b) => Buffer.compare(a.tag, b.tag));
    return sorted.filter(({ tag }, index) => index === 0 || Buffer.compare(tag, sorted[index - 1].tag) !== 0);
  }

  /** Its children as paths. It first ensures this path, and so may write. */
  async childrenPaths(): Promise<TypedPath[]> {
    return (await this.children()).map(({ tag }) => (tag.length === 0 ? this : this.append(componentIn(tag))));
  }

  /** Every link, repeated and deleted ones too. */
  async childrenDetails(): Promise<LinkDetails[]> {
    const { hdk, type, options } = this.#binding;
    return hdk.getLinkDetails(type, await this.ensure(), options);
  }

  #base(): EntryHash {
    return this.parent()?.hash() ?? Path.rootHash();
  }
}

/** Every line hashes an app entry alike. */
function hashAppEntry(bytes: Uint8Array): EntryHash {
  return hashToBytes(codecFor("0.6").hashEntry({ kind: "App", bytes }));
}

function componentIn(tag: Uint8Array): Uint8Array {
  try {
    const component = unpack(tag);
    if (ArrayBuffer.isView(component)) return component as Uint8Array;
  } catch {
    // Reported below.
  }
  throw new TypeError("A link from this path has a tag that is no path's. Give paths a link type of their own.");
}
