import { randomBytes } from "node:crypto";
import { basename, join } from "node:path";
import { UnsupportedError, type Backend } from "../../backends/index.js";
import {
  callSite,
  leadUpText,
  placeOf,
  printable,
  runOf,
  traceOf,
  writeTrace,
  type CallSite,
  type Run,
} from "../../trace/index.js";
import type { TraceSettings } from "./settings.js";
import { currentTestName, onTapeFailure, type TapeTest } from "../../platform/index.js";

/** Writes one scenario's trace, once, when it fails or ends. */
export class Tracing {
  readonly #site: CallSite | undefined;
  readonly #title: string | undefined;
  readonly #stopListening: (() => void) | undefined;
  #failedTapeTest: TapeTest | undefined;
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
    if (this.#isDone) return;
    this.#site = callSite();
    this.#title = settings.title ?? currentTestName();
    this.#stopListening = onTapeFailure((message, test) => {
      this.#failedTapeTest ??= test;
      backend.log?.record(null, { type: "failure", message, site: callSite() });
    });
  }

  /** Ends the error's message with what led to it and the trace's path. */
  async failed(error: Error): Promise<Error> {
    if (!this.#finish()) return error;
    this.backend.log?.record(null, { type: "failure", message: String(error.message), site: { stack: error.stack } });
    append(error, `\n\n${await this.#report()}`);
    return error;
  }

  /** Call before the conductors are shut down, which is no part of the story. */
  async ended(): Promise<void> {
    if (!this.#finish()) return;
    if (this.#failedTapeTest) this.#failedTapeTest.comment(await this.#report());
    else if (this.settings.mode === "on") await this.#write(await this.#run());
  }

  /** True the first time only. */
  #finish(): boolean {
    if (this.#isDone) return false;
    this.#isDone = true;
    this.#stopListening?.();
    return true;
  }

  /** Never rejects, which would hide the failure behind another. */
  async #report(): Promise<string> {
    const notes: string[] = [];
    try {
      const run = await this.#run();
      notes.push(leadUpText(run));
      notes.push(`Trace: ${printable(await this.#write(run))}`);
    } catch (trouble) {
      notes.push((trouble as Error).message);
    }
    return notes.filter(Boolean).join("\n");
  }

  async #run(): Promise<Run> {
    const { backend } = this;
    await backend.flushLog?.();
    return runOf(backend.log!, { backend: backend.name, seed: backend.seed });
  }

  async #write(run: Run): Promise<string> {
    const place = placeOf(this.#site);
    const title = this.#title ?? (place ? `${place.file}:${place.line}` : "Scenario");
    const { path } = this.settings;
    const file = /\.(html?|json)$/i.test(path) ? path : join(path, fileNameFor(this.#title ?? basename(title)));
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
