import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { ROOT } from "./children.js";

const VERSION = "0.19.0";
const BINARIES = ["holochain", "hc", "kitsune2-bootstrap-srv"];

/** Tryorama's module, if Holochain 0.6 is on PATH; otherwise the reason why not. */
export async function findTryorama(): Promise<{ module: string; version: string } | { lack: string }> {
  const versions = await Promise.all(BINARIES.map((binary) => execa(binary, ["--version"], { reject: false })));
  const missing = BINARIES.filter((_, index) => versions[index].failed);
  if (missing.length > 0) return { lack: `${missing.join(", ")} not on PATH` };
  const [{ stdout: version }] = versions;
  if (!/ 0\.6\.[1-9]/.test(version))
    return { lack: `the chatroom needs Holochain 0.6.1 or a later 0.6, and PATH has ${version}` };
  return { module: await installTryorama(), version };
}

/** Tryorama asks for a WebRTC transport, which Holochain has had no more since 0.6.1. Both go to its local server. */
async function installTryorama(): Promise<string> {
  const folder = join(ROOT, ".cache", "tryorama");
  const lib = join(folder, "node_modules", "@holochain", "tryorama", "lib");
  if (!existsSync(lib)) {
    await mkdir(folder, { recursive: true });
    await writeFile(join(folder, "package.json"), "{}");
    await execa("npm", ["install", "--ignore-scripts", `@holochain/tryorama@${VERSION}`], { cwd: folder });
  }
  const path = join(lib, "conductor.js");
  const patched = (await readFile(path, "utf8"))
    .replace(
      /"webrtc"\);\s*args\.push\(signalingServerUrl\.href/,
      '"quic", signalingServerUrl.href.replace(/^ws/, "http")',
    )
    .replace(/tx5Transport: \{[^}]*\}/, "irohTransport: { relayAllowPlainText: true }");
  await writeFile(path, patched);
  return pathToFileURL(join(lib, "index.js")).href;
}
