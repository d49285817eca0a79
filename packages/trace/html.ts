import { readFile } from "node:fs/promises";
import type { Trace } from "./format.js";
import { DATA_OPENING } from "./read.js";

let viewer: Promise<string> | undefined;

/** One page that holds the trace and its viewer, and asks the network for nothing. */
export async function htmlOf(trace: Trace): Promise<string> {
  viewer ??= loadViewer();
  return [
    "<!doctype html>",
    '<html lang="en">',
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    "<title>Fermata trace</title>",
    await viewer,
    "<noscript>This trace needs JavaScript. In a terminal, <code>fermata show</code> prints it.</noscript>",
    // Without "<", no text can close the element or open a comment.
    `${DATA_OPENING}${JSON.stringify(trace).replaceAll("<", "\\u003c")}</script>`,
    "",
  ].join("\n");
}

/** The build leaves the viewer beside this file. In a checkout it is bundled on first use. */
async function loadViewer(): Promise<string> {
  if (!import.meta.url.endsWith(".ts")) return readFile(new URL("viewer.html", import.meta.url), "utf8");
  // The name is computed so that no bundler follows it: the package has neither that file nor esbuild.
  const bundler = new URL("bundle-viewer.js", import.meta.url).href;
  const { bundleViewer } = (await import(bundler)) as typeof import("./bundle-viewer.js");
  return bundleViewer();
}
