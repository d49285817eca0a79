import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { IS_BUILT } from "./build-id.js";

/** Text for a browser. The build writes it to `file` in `dist`, and a checkout makes it on first use. */
export class BrowserCode {
  #text?: Promise<string>;

  constructor(
    readonly file: string,
    private readonly make: () => Promise<string>,
  ) {}

  text(): Promise<string> {
    return (this.#text ??= IS_BUILT ? readFile(new URL(this.file, import.meta.url), "utf8") : this.make());
  }
}

/** A style sheet and a script as HTML, under a policy that lets nothing else run or load but what `allowed` names. */
export async function inlinePage(styleEntry: URL, scriptEntry: URL, allowed: string[] = []): Promise<string> {
  const [style, script] = await Promise.all([bundleForBrowser(styleEntry), bundleForBrowser(scriptEntry)]);
  const policy = ["default-src 'none'", `style-src '${digest(style)}'`, `script-src '${digest(script)}'`, ...allowed];
  return [
    `<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">`,
    `<style>${style}</style>`,
    `<script type="module">${script}</script>`,
  ].join("\n");
}

/** Works only in a checkout: the package has neither the sources nor esbuild. */
export async function bundleForBrowser(entry: URL): Promise<string> {
  const { build } = createRequire(import.meta.url)("esbuild") as typeof import("esbuild");
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(entry)],
    bundle: true,
    minify: true,
    write: false,
    format: "esm",
    target: "es2022",
  });
  return outputFiles[0].text.trim();
}

function digest(text: string): string {
  return `sha256-${createHash("sha256").update(text).digest("base64")}`;
}
