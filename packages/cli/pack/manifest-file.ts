import { readFileSync, statSync } from "node:fs";
import { BundleError } from "../../protocol/index.js";
import { parse, type Path, type Schema } from "../../schema/index.js";
import { decodeText } from "../../trace/index.js";
import { YamlDocument } from "./yaml-document.js";

const MAX_MANIFEST_BYTES = 1 << 20;

/** A YAML manifest. Whatever is wrong in it is reported with its file, line and column. */
export class ManifestFile extends YamlDocument {
  constructor(file: string) {
    const stats = statSync(file);
    if (!stats.isFile()) throw new Error(`${file}: A manifest must be a plain file.`);
    if (stats.size > MAX_MANIFEST_BYTES) throw new Error(`${file}: A manifest may be 1 MiB at most.`);
    super(file, decodeText(readFileSync(file), file));
  }

  /** `checkRules` may throw a BundleError. */
  read<Manifest>(schema: Schema<Manifest>, checkRules?: (manifest: Manifest) => void): Manifest {
    const manifest = parse(schema, this.content, ({ path, value, complaint, expected, known }) => {
      if (known) return new Error(this.strayAt(path, known));
      return new Error(
        this.placed(path, expected ? this.refusal(path, expected, value) : `${nameOf(path)} ${complaint}.`),
      );
    });
    try {
      checkRules?.(manifest);
    } catch (error) {
      if (!(error instanceof BundleError)) throw error;
      this.fail(error.path, error.message[0].toUpperCase() + error.message.slice(1));
    }
    return manifest;
  }

  /** A message for each field that was left out of what `read` gave. */
  strays(read: unknown, given = this.content, path: Path = []): string[] {
    if (read === given || typeof given !== "object" || given === null) return [];
    const fields = Object(read) as Record<string, unknown>;
    return Object.entries(given).flatMap(([key, item]) => {
      const inner = [...path, Array.isArray(given) ? Number(key) : key];
      return Object.hasOwn(fields, key)
        ? this.strays(fields[key], item, inner)
        : this.strayAt(inner, Object.keys(fields).join(", "));
    });
  }

  fail(path: Path, cause: string): never {
    throw new Error(this.placed(path, cause));
  }

  private strayAt(path: Path, known: string): string {
    return this.placed(path, `Unknown field ${JSON.stringify(path.at(-1))}. The fields here are ${known}.`, "key");
  }

  private refusal(path: Path, expected: string, value: unknown): string {
    const [name, shown] = [nameOf(path), JSON.stringify(this.writtenAt(path))];
    if (value === null || value === undefined) return `${name} is missing. It should be ${expected}.`;
    if (!shown) return `${name} should be ${expected}.`;
    if (name === "strategy") return `Unknown strategy ${shown}. Use create, clone_only or use_existing.`;
    if (name !== "manifest_version")
      return `${name} should be ${expected}${expected === "text" ? ` (write ${shown}, in quotes)` : ""}.`;
    const origin = value === "1" ? " Version 1 is that of Holochain 0.5 and earlier." : "";
    return `manifest_version is ${shown}, but Holochain 0.6 and 0.7 read only "0".${origin}`;
  }
}

function nameOf(path: Path): string {
  const last = path.at(-1) ?? "The manifest";
  return typeof last === "string" ? last : `An item of ${path.at(-2)}`;
}
