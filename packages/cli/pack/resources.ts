import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { packBundle } from "../../protocol/index.js";
import type { Path } from "../../schema/index.js";
import type { ManifestFile } from "./manifest-file.js";

/** The files that go into a bundle, which knows them by their names without folders. */
export class Resources {
  readonly bytes = new Map<string, Uint8Array>();

  constructor(private readonly source: ManifestFile) {}

  /** A manifest written on Windows may separate folders with backslashes. */
  locate(written: string): string {
    const [exact, mended] = [written, written.replaceAll("\\", "/")].map((path) =>
      resolve(dirname(this.source.file), path),
    );
    return existsSync(exact) ? exact : mended;
  }

  read(place: Path, file: string, fix: string): Uint8Array {
    try {
      return readFileSync(file);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      return this.source.fail(
        place,
        code === "ENOENT" ? `There is no file at ${file}. ${fix}` : `Cannot read ${file}: ${message}`,
      );
    }
  }

  /** Gives the name by which the packed manifest refers to it. */
  add(place: Path, file: string, bytes: Uint8Array): string {
    const twin = [...this.bytes.keys()].find((other) => other !== file && basename(other) === basename(file));
    if (twin)
      this.source.fail(place, `${file} and ${twin} have the same name, and a bundle keeps no folders. Rename one.`);
    this.bytes.set(file, bytes);
    return basename(file);
  }

  packWith(manifest: object): Uint8Array {
    return packBundle({
      manifest,
      resources: Object.fromEntries([...this.bytes].map(([file, bytes]) => [basename(file), bytes])),
    });
  }
}
