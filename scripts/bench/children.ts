import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build, type Plugin } from "esbuild";
import { execaNode } from "execa";
import { SAMPLE_PREFIX } from "./measure.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const FERMATA = pathToFileURL(join(ROOT, "dist", "index.js")).href;

/** A fixture finds its bundle beside its own source. */
const KEEP_OWN_URLS: Plugin = {
  name: "keep-own-urls",
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
      contents: (await readFile(path, "utf8")).replaceAll("import.meta.url", JSON.stringify(pathToFileURL(path))),
      loader: "ts",
    })),
};

export type Samples = Map<string, number[]>;

/** Makes one of this folder's scripts a file for plain Node, with no loader to add to its time or memory. */
export async function bundled(script: string): Promise<string> {
  const outfile = join(ROOT, ".cache", "bench", `${script}.js`);
  await build({
    entryPoints: [join(ROOT, "scripts", "bench", `${script}.ts`)],
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    plugins: [KEEP_OWN_URLS],
  });
  return outfile;
}

/** Runs one of this folder's measuring scripts, and adds what it reports to the samples. */
export async function sample(
  script: string,
  args: string[],
  env: Record<string, string> = {},
  into: Samples = new Map(),
): Promise<Samples> {
  const { stdout } = await execaNode(await bundled(script), args, {
    env,
    nodeOptions: ["--expose-gc", "--max-old-space-size=8192"],
    ipc: false,
    stderr: "inherit",
  });
  for (const line of stdout.split("\n").filter((one) => one.startsWith(SAMPLE_PREFIX))) {
    const [, name, value] = line.split("\t");
    into.set(name, [...(into.get(name) ?? []), Number(value)]);
  }
  return into;
}

export function quantile(values: number[] = [], share: number = 0.5): number {
  const sorted = values.toSorted((a, b) => a - b);
  const place = (sorted.length - 1) * share;
  return sorted[Math.floor(place)] + (place % 1) * (sorted[Math.ceil(place)] - sorted[Math.floor(place)]);
}

export function figure(value: number): string {
  return value.toLocaleString("en-US", value >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
}

export function printTable(headings: string[], rows: string[][]): void {
  for (const cells of [headings, headings.map(() => "---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
  console.log();
}
