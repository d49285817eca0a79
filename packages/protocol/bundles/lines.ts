import { LINES } from "../codec/codec.js";
import type { Line } from "../model/apps.js";
import { BundleError } from "./archive.js";

const NEXT_LINE = "0.8";

/** The line that these zomes were built for. Throws if Fermata does not run it. */
export function lineOfZomes(zomes: Iterable<Uint8Array>): Line {
  const modules = [...zomes].map((wasm) => Buffer.from(wasm.buffer, wasm.byteOffset, wasm.length));
  const named = modules.flatMap((wasm) => namedLine(wasm) ?? []);
  return commonLine(named.length > 0 ? named : modules.flatMap((wasm) => guessedLine(wasm) ?? []));
}

/** 0.7.0 and 0.7.1 differ in grants alone, so an app with zomes of both runs as the newer. */
export function commonLine(lines: string[]): Line {
  const foreign = lines.find((line) => !LINES.includes(line as Line));
  if (foreign !== undefined) throw foreignLineError(foreign);
  const found = LINES.filter((line) => lines.includes(line));
  if (new Set(found.map((line) => line.slice(0, 3))).size > 1) {
    throw new BundleError(
      `it mixes zomes for Holochain ${found.join(" and ")}. Build them all with one version of hdk.`,
    );
  }
  return found.at(-1) ?? LINES[0];
}

export function foreignLineError(line: string): BundleError {
  const runAs =
    line === NEXT_LINE
      ? `, or run it as 0.7.1, which is all but the same: give { line: "0.7.1" }, FERMATA_LINE=0.7.1 or --line 0.7.1`
      : "";
  return new BundleError(
    `it was built for Holochain ${line}, and Fermata runs ${LINES.join(", ")}. Build it with hdk 0.6 or 0.7${runAs}.`,
  );
}

// Each crate's minor version, less that of the Holochain it belongs to.
const CRATES: [prefix: string, minorOffset: number][] = [
  ["holochain_integrity_types-", 0],
  ["holochain_zome_types-", 0],
  ["hdi-", 1],
  ["hdk-", 0],
];

/** Panic messages hold the paths of the crates' sources, and cargo puts the version in each. */
export function namedLine(wasm: Buffer): string | null {
  for (const [prefix, minorOffset] of CRATES) {
    for (let at = wasm.indexOf(prefix); at >= 0; at = wasm.indexOf(prefix, at + 1)) {
      const around = wasm.toString("latin1", Math.max(0, at - 1), at + prefix.length + 16);
      const version = /^[/\\][a-z_]+-(\d+)\.(\d+)\.(\d+)/.exec(around);
      if (version === null) continue;
      // The development releases of Holochain 0.8 came to number all of these crates as hdi is numbered.
      if (around.includes("-0.9.0-dev")) return NEXT_LINE;
      const [major, minor, patch] = version.slice(1).map(Number);
      const line = `${major}.${Math.max(0, minor - minorOffset)}`;
      return line === "0.7" ? `0.7.${Math.min(patch, 1)}` : line;
    }
  }
  return null;
}

/** Without paths (stripped, or built from git), the names of serde's fields and types still tell. */
function guessedLine(wasm: Buffer): Line | null {
  if (!wasm.includes("WasmError") && !wasm.includes("ErrorWhileError")) return null;
  if (!wasm.includes("module_path") || wasm.includes("RegisterAgentActivity") || wasm.includes("bucket_id"))
    return "0.6";
  return wasm.includes("direct_signal") ? "0.7.1" : "0.7.0";
}
