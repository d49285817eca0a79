import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { encodingOf } from "./encoding.js";
import { pathOf } from "../platform/index.js";
import { TRACE_LIMITS, type Trace } from "./format.js";
import { htmlOf } from "./html.js";
import { parseTrace, TraceError } from "./read.js";

/** Writes JSON if the path ends in `.json`, and otherwise the viewer's page. The file appears whole or not at all. */
export async function writeTrace(target: string | URL, trace: Trace): Promise<void> {
  const path = pathOf(target);
  const content = /\.json$/i.test(path) ? `${JSON.stringify(trace)}\n` : await htmlOf(trace);
  const partial = `${path}.${randomUUID()}.partial`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(partial, content);
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => {});
    throw new TraceError(`Cannot write the trace to ${path}: ${(error as Error).message}`, { cause: error });
  }
}

/** Reads a trace from its HTML page or its JSON file. */
export async function readTrace(source: string | URL): Promise<Trace> {
  const path = pathOf(source);
  const unreadable = (error: NodeJS.ErrnoException): never => {
    throw new TraceError(
      error.code === "ENOENT" ? `There is no file ${path}.` : `Cannot read ${path}: ${error.message}`,
    );
  };
  const stats = await stat(path).catch(unreadable);
  if (!stats.isFile()) throw new TraceError(`${path} is not a file. Give one trace's .html or .json file.`);
  if (stats.size > TRACE_LIMITS.bytes) {
    const limit = `${TRACE_LIMITS.bytes >> 20} MiB`;
    throw new TraceError(`${path} has ${stats.size} bytes, and the limit is ${limit}. Trace a shorter run.`);
  }
  const bytes = await readFile(path).catch(unreadable);
  // Windows PowerShell saves what `fermata show --json` prints as UTF-16.
  return parseTrace(new TextDecoder(encodingOf(bytes)).decode(bytes), path);
}
