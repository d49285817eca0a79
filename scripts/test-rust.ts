// Checks the Rust crate's format, and lints and tests it for each line: `npm run test:rust [-- 0.6 | 0.7]`.
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { builtPackage } from "../fixtures/node.js";
import { root } from "./build/manifest.js";

const chosen = process.argv.slice(2);
const command = join(builtPackage(), "dist", "cli.js");
chmodSync(command, 0o755);

const cargo = execa({
  cwd: join(root, "packages", "sweettest"),
  stdio: "inherit",
  reject: false,
  env: {
    FERMATA_BIN: command,
    // Other checks walk through `packages` meanwhile.
    CARGO_TARGET_DIR: process.env.CARGO_TARGET_DIR ?? join(root, ".cache", "cargo"),
    // As the compiler of this crate, clippy lints in the tests' build. `cargo clippy` would go through every dependency again.
    RUSTC_WORKSPACE_WRAPPER: "clippy-driver",
    CLIPPY_ARGS: "-Dwarnings",
  },
});

const steps = [
  ["fmt", "--check"],
  ...(chosen.length > 0 ? chosen : ["0.6", "0.7"]).map((line) => [
    ...["test", "--locked", "--quiet", "--test", "suite"],
    `--features=holochain-${line.replace(".", "-")}`,
  ]),
];
for (const step of steps) {
  const { failed, shortMessage } = await cargo("cargo", step);
  if (!failed) continue;
  console.error(shortMessage);
  process.exit(1);
}
