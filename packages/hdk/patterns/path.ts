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

  hash(): EntryHash {
    return hashAppEntry(pack(this.components));
  }

  /** Of the link that leads here. */
  tag(): Uint8Array {
    const leaf = this.leaf();
    return leaf ? pack(leaf) : new Uint8Array();
  }

  leaf(): Uint8Array | null {
    return this.components.at(-1) ?? null;
  }

  leafText(): string | null {
    const leaf = this.leaf();
    return leaf && textOf(leaf);
  }

  isRoot(): boolean {
    return this.components.length === 1;
  }

  parent(): Path | null {
    return this.components.length > 1 ? new Path(this.components.slice(0, -1)) : null;
  }

  append(component: string | Uint8Array): Path {
    return new Path([...this.components, component]);
  }

  /** Throws if a component is not text. */
  toString(): string {
    return this.components.map(textOf).join(".");
  }

  /** Binds it to a link type, for the length of one call. */
  typed<Links extends string>(hdk: Linker<Links>, type: NoInfer<Links>, options: GetOptions = {}): TypedPath {
    return new TypedPath(this.components, { hdk: hdk as Linker<string>, type, options });
  }
}

interface Binding {
  hdk: Linker<string>;
  type: string;
  options: GetOptions;
}

export class TypedPath extends Path {
  readonly #binding: Binding;

  constructor(components: readonly (string | Uint8Array)[], binding: Binding) {
    super(components);
    this.#binding = binding;
  }

  override parent(): TypedPath | null {
    return this.components.length > 1 ? new TypedPath(this.components.slice(0, -1), this.#binding) : null;
  }

  override append(component: string | Uint8Array): TypedPath {
    return new TypedPath([...this.components, component], this.#binding);
  }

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
