import { spawn } from "node:child_process";

// Each line of input lists all that is left to clear up. The input ends when the test's process does, even by SIGKILL.
const GUARD = `
let left = { pids: [], folders: [] };
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});
require("node:readline").createInterface(process.stdin)
  .on("line", (line) => (left = JSON.parse(line)))
  .on("close", () => {
    for (const pid of left.pids) try { process.kill(pid, "SIGKILL"); } catch {}
    for (const folder of left.folders) require("node:fs").rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });`;

/** Holochain's binaries do not notice that their parent has died, so a small process stays behind to clear up. */
export class Guard {
  readonly #left = { pids: new Set<number>(), folders: new Set<string>() };
  readonly #process = spawn(process.execPath, ["--input-type=commonjs", "--eval", GUARD], {
    stdio: ["pipe", "ignore", "ignore"],
    env: { ...process.env, NODE_OPTIONS: undefined },
    windowsHide: true,
  });
  readonly #ended = new Promise((resolve) => this.#process.on("close", resolve).on("error", resolve));

  constructor() {
    this.#process.stdin?.on("error", () => {});
  }

  watchProcess(pid: number): () => void {
    return this.#watch(this.#left.pids, pid);
  }

  watchFolder(folder: string): () => void {
    return this.#watch(this.#left.folders, folder);
  }

  async close(): Promise<void> {
    this.#process.stdin?.end();
    await this.#ended;
  }

  #watch<Thing>(things: Set<Thing>, thing: Thing): () => void {
    things.add(thing);
    this.#tell();
    return () => {
      things.delete(thing);
      this.#tell();
    };
  }

  #tell(): void {
    const { pids, folders } = this.#left;
    const { stdin } = this.#process;
    if (stdin?.writable) stdin.write(`${JSON.stringify({ pids: [...pids], folders: [...folders] })}\n`);
  }
}
