import { build } from "esbuild";
import { createHash } from "node:crypto";
import { fileURLToPath } from "node:url";

/** The viewer's style and script as HTML, with a policy that lets nothing else run or load. */
export async function bundleViewer(): Promise<string> {
  const [style, script] = await Promise.all([bundle("viewer/style.css"), bundle("viewer/main.ts")]);
  const policy = `default-src 'none'; style-src '${digest(style)}'; script-src '${digest(script)}'`;
  return [
    `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
    `<style>${style}</style>`,
    `<script type="module">${script}</script>`,
  ].join("\n");
}

async function bundle(entry: string): Promise<string> {
  const entryPoints = [fileURLToPath(new URL(entry, import.meta.url))];
  const { outputFiles } = await build({
    entryPoints,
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
