import type { IncomingMessage } from "node:http";
import { posix } from "node:path";
import { lookup } from "mrmime";
import { plainAnswer, type Answer } from "./source.js";

export const INDEX = "index.html";

/** Gives the file at a path such as "assets/app.js", or null if there is none. */
export type FileReader = (path: string) => Promise<Uint8Array | null>;

export class OutsideError extends Error {
  override message = "That path leads outside the UI, and is refused.";
}

/** Answers from a folder or a zip. A path that names no file may be a route of a single-page app, and gets the index. */
export async function answerFromFiles(request: IncomingMessage, read: FileReader): Promise<Answer> {
  if (request.method !== "GET" && request.method !== "HEAD") {
    return plainAnswer(405, "A UI's files can only be read.", { allow: "GET, HEAD" });
  }
  try {
    const path = pathIn(request.url ?? "/");
    const mayBeRoute = posix.extname(path) === "" || request.headers.accept?.includes("text/html");
    for (const file of [path, posix.join(path, INDEX), ...(mayBeRoute ? [INDEX] : [])]) {
      const body = await read(file);
      if (body) return { status: 200, headers: { "content-type": typeOf(file), "cache-control": "no-cache" }, body };
    }
    return plainAnswer(404, `The UI has no file ${path || INDEX}.`);
  } catch (error) {
    if (error instanceof URIError) return plainAnswer(400, "That path has a malformed escape.");
    if (error instanceof OutsideError) return plainAnswer(403, error.message);
    throw error;
  }
}

/** `new URL` would resolve dots silently, and miss those that are escaped. */
function pathIn(target: string): string {
  const parts = decodeURIComponent(target.split("?", 1)[0]).split("/");
  if (parts.some((part) => part === ".." || /[\\\0]/.test(part))) throw new OutsideError();
  return parts.filter((part) => part !== "" && part !== ".").join("/");
}

function typeOf(file: string): string {
  return lookup(file) ?? (file.endsWith(".ico") ? "image/x-icon" : "application/octet-stream");
}
