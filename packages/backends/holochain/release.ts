import type { Line } from "../../protocol/index.js";

export interface Release {
  version: string;
  line: Line;
}

/** Reads what `holochain --version` prints. */
export function readRelease(printed: string): Release {
  const match = /\b0\.(\d+)\.(\d+)\S*/.exec(printed);
  const [minor, patch] = [Number(match?.[1]), Number(match?.[2])];
  if (match && minor === 6 && patch >= 1) return { version: match[0], line: "0.6" };
  if (match && minor === 7) return { version: match[0], line: patch === 0 ? "0.7.0" : "0.7.1" };
  throw new Error(
    `The holochain backend runs Holochain 0.6.1 and later, and 0.7, but the binary on PATH says "${printed.trim()}".\n` +
      HOW_TO_INSTALL,
  );
}

export function missingBinary(name: string): Error {
  return new Error(`The holochain backend needs \`${name}\` on PATH, and it is not there.\n${HOW_TO_INSTALL}`);
}

const HOW_TO_INSTALL =
  "Enter your hApp's Nix shell (`nix develop`), or install `holochain` and `kitsune2-bootstrap-srv` with Cargo:\n" +
  "  Holochain 0.6: cargo install --locked holochain@0.6.3 kitsune2_bootstrap_srv@0.4.1\n" +
  "  Holochain 0.7: cargo install --locked holochain@0.7.1 kitsune2_bootstrap_srv@0.5.1\n" +
  'The backends "processes" and "simulation" need neither.';
