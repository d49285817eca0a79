// Installs what the lock file lists, unless that is done. Plain JavaScript, since it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { existsSync, lstatSync, readFileSync } from "node:fs";
import process from "node:process";

if (!isInstalled()) {
  process.stderr.write("Installing dependencies…\n");
  const command = "npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error";
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  process.exit(status ?? 1);
}

function isInstalled() {
  if (!existsSync("node_modules/.package-lock.json")) return false;
  // A link leads to somebody else's installation, which `npm ci` would empty.
  if (lstatSync("node_modules").isSymbolicLink()) return true;
  const installed = packagesOf("node_modules/.package-lock.json");
  return Object.entries(packagesOf("package-lock.json")).every(
    ([path, { version, optional }]) => path === "" || optional || installed[path]?.version === version,
  );
}

function packagesOf(lockFile) {
  return JSON.parse(readFileSync(lockFile, "utf8")).packages;
}
