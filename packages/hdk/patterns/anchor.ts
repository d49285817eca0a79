import { checkWholeText } from "../../protocol/index.js";
import type { GetOptions } from "../api/hdk.js";
import type { EntryHash } from "../base/hashes.js";
import { Path, type Linker, type TypedPath } from "./path.js";

const ANCHOR_ROOT = Uint8Array.of(0, 0);

/** A well-known base for links, as in the Rust hdk: a path of the anchors' root, a type, and perhaps a text. */
export class Anchor {
  /** Names an anchor, and writes nothing. */
  constructor(
    /** The name of the group of anchors that it belongs to. */
    readonly type: string,
    /** Its name within that group, or null for the group's own anchor. */
    readonly text: string | null = null,
  ) {}

  /** The anchor that a path stands for. */
  static fromPath({ components }: Path): Anchor {
    if (components.length !== 2 && components.length !== 3) {
      throw new TypeError(`An anchor's path has 2 or 3 components, and this one has ${components.length}.`);
    }
    const [root, ...rest] = components;
    if (Buffer.compare(root, ANCHOR_ROOT) !== 0) throw new TypeError("The path does not begin at the anchors' root.");
    const [type, text] = rest.map((bytes) => new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes));
    return new Anchor(type, text);
  }

  /** The types of all the anchors that have been ensured. */
  static async types<Links extends string>(hdk: Linker<Links>, type: NoInfer<Links>): Promise<string[]> {
    const paths = await Path.from([ANCHOR_ROOT]).typed(hdk, type).childrenPaths();
    return paths.map((path) => Anchor.fromPath(path).type);
  }

  /** The path that it stands for. Unlike a dotted path's, its components are UTF-8. */
  toPath(): Path {
    const texts = this.text === null ? [this.type] : [this.type, this.text];
    return Path.from([
      ANCHOR_ROOT,
      ...texts.map((text) => new TextEncoder().encode(checkWholeText(text, "An anchor"))),
    ]);
  }

  /** The base on which to put its links. */
  hash(): EntryHash {
    return this.toPath().hash();
  }

  /** Its path, bound to a link type for the length of one call. */
  typed<Links extends string>(hdk: Linker<Links>, type: NoInfer<Links>, options?: GetOptions): TypedPath {
    return this.toPath().typed(hdk, type, options);
  }

  /** The texts of the ensured anchors of this type, in the order of their bytes. */
  async texts<Links extends string>(hdk: Linker<Links>, type: NoInfer<Links>): Promise<string[]> {
    const paths = await new Anchor(this.type).typed(hdk, type).childrenPaths();
    const texts = paths.flatMap((path) => Anchor.fromPath(path).text ?? []);
    return texts.sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  }
}
