import { BrowserCode, inlinePage } from "../platform/index.js";
import type { Trace } from "./format.js";
import { DATA_OPENING } from "./read.js";

export const VIEWER = new BrowserCode("viewer.html", () =>
  inlinePage(new URL("viewer/style.css", import.meta.url), new URL("viewer/main.ts", import.meta.url)),
);

/** One page that holds the trace and its viewer, and asks the network for nothing. */
export async function htmlOf(trace: Trace): Promise<string> {
  return [
    "<!doctype html>",
    '<html lang="en">',
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    "<title>Fermata trace</title>",
    await VIEWER.text(),
    "<noscript>This trace needs JavaScript. In a terminal, <code>fermata show</code> prints it.</noscript>",
    // Without "<", no text can close the element or open a comment.
    `${DATA_OPENING}${JSON.stringify(trace).replaceAll("<", "\\u003c")}</script>`,
    "",
  ].join("\n");
}
