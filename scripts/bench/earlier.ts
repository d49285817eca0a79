import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa, execaNode } from "execa";
import { FERMATA, figure, quantile, ROOT, sample, type Samples } from "./children.js";

/** The same measurements of today's code and of an earlier commit's. */
export interface Pair {
  now: Samples;
  before: Samples;
}

/** An earlier commit, built under `.cache`. It finds today's client, which a measuring script loads before the clock runs. */
export class Earlier {
  private turn = 0;

  static async build(commit: string): Promise<Earlier> {
    const found = await execa("git", ["rev-parse", "--verify", `${commit}^{commit}`], { cwd: ROOT, reject: false });
    if (found.failed) throw new Error(`Git has no commit ${commit} here. Fetch it, or name another with --against.`);
    const folder = join(ROOT, ".cache", "bench", found.stdout);
    const mark = join(folder, "dist", "built");
    if (!existsSync(mark)) {
      console.error(`Building ${commit}, once.`);
      mkdirSync(folder, { recursive: true });
      await execa("git", ["archive", found.stdout], { cwd: ROOT, buffer: false }).pipe("tar", ["-x"], { cwd: folder });
      await execa("npm", ["ci", "--ignore-scripts", "--no-audit", "--no-fund"], { cwd: folder });
      rmSync(join(folder, "node_modules", "@holochain"), { recursive: true });
      await execaNode(join(folder, "scripts", "build.ts"), { cwd: folder, nodeOptions: ["--import", "tsx"] });
      writeFileSync(mark, "");
    }
    const earlier = new Earlier(commit, pathToFileURL(join(folder, "dist", "index.js")).href);
    // Fills each build's disk cache, as a suite's first file does.
    await earlier.compare("side-by-side", ["start"], { FERMATA_BACKEND: "processes" });
    return earlier;
  }

  private constructor(
    readonly commit: string,
    readonly module: string,
  ) {}

  /** Runs a measuring script on each. Which goes first alternates, so that a change in the machine's load touches both. */
  async compare(
    script: string,
    args: string[],
    env: Record<string, string> = {},
    into: Pair = { now: new Map(), before: new Map() },
  ): Promise<Pair> {
    const runs = [
      () => sample(script, [FERMATA, ...args], env, into.now),
      () => sample(script, [this.module, ...args], env, into.before),
    ];
    for (const run of this.turn++ % 2 === 0 ? runs : runs.reverse()) await run();
    return into;
  }
}

/** Today's median, the earlier one, and how many times better today's is. */
export function compared({ now, before }: Pair, name: string, better: "less" | "more" = "less"): string[] {
  const [ours, theirs] = [quantile(now.get(name)), quantile(before.get(name))];
  return [figure(ours), figure(theirs), times(better === "less" ? theirs / ours : ours / theirs)];
}

export function times(ratio: number): string {
  return `${ratio.toFixed(2)}×`;
}
