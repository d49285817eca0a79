import { randomBytes } from "node:crypto";
import { basename, join } from "node:path";
import { UnsupportedError, type Backend } from "../../backends/index.js";
import { callSite, leadUpText, placeOf, printable, runOf, traceOf, writeTrace, type Run } from "../../trace/index.js";
import type { TraceSettings } from "./settings.js";

/** Writes one scenario's trace, once, when it fails or ends. */
export class Tracing {
  readonly #site;
  #isDone: boolean;

  constructor(
    private readonly backend: Backend,
    private readonly settings: TraceSettings,
  ) {
    const isWanted = settings.mode !== "off";
    if (isWanted && !backend.log && settings.isAskedFor) {
      throw new UnsupportedError(backend.name, "record a trace", "processes");
    }
    this.#isDone = !isWanted || !backend.log;
    this.#site = this.#isDone ? undefined : callSite();
  }

  /** Ends the error's message with what led to it and the trace's path. Never hides the error behind another. */
  async failed(error: Error): Promise<Error> {
    if (this.#isDone) return error;
    this.#isDone = true;
    this.backend.log?.record(null, { type: "failure", message: String(error.message), site: { stack: error.stack } });
    const notes: string[] = [];
    try {
      const run = await this.#run();
      notes.push(leadUpText(run));
      notes.push(`Trace: ${printable(await this.#write(run))}`);
    } catch (trouble) {
      notes.push((trouble as Error).message);
    }
    append(error, `\n\n${notes.filter(Boolean).join("\n")}`);
    return error;
  }

  /** Call before the conductors are shut down, which is no part of the story. */
  async ended(): Promise<void> {
    if (this.#isDone) return;
    this.#isDone = true;
    if (this.settings.mode === "on") await this.#write(await this.#run());
  }

  async #run(): Promise<Run> {
    const { backend } = this;
    await backend.flushLog?.();
    return runOf(backend.log!, { backend: backend.name, seed: backend.seed });
  }

  async #write(run: Run): Promise<string> {
    const place = placeOf(this.#site);
    const title = this.settings.title ?? (place ? `${place.file}:${place.line}` : "Scenario");
    const { path } = this.settings;
    const file = /\.(html?|json)$/i.test(path) ? path : join(path, fileNameFor(this.settings.title ?? basename(title)));
    await writeTrace(file, traceOf([run], { title }));
    return file;
  }
}

/** Test files run in parallel and share helpers, so a title alone is not unique. */
function fileNameFor(title: string): string {
  const words = title.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60);
  return `${words}-${randomBytes(3).toString("hex")}.html`.replace(/^-+|-(?=-)/g, "");
}

function append(error: Error, note: string): void {
  const { message, stack } = error;
  if (!Reflect.set(error, "message", message + note)) return void process.stderr.write(`${note.trim()}\n`);
  const isInStack = message !== "" && stack?.includes(message);
  Reflect.set(error, "stack", isInStack ? stack?.replace(message, () => error.message) : stack + note);
}
