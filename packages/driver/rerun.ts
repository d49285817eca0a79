import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { createServer, type AddressInfo, type Server, type Socket } from "node:net";
import { uniqueHex } from "../platform/index.js";
import type { Scenario } from "../scenario/index.js";
import { Link } from "./link.js";
import { serve } from "./serve.js";

const KEPT_OUTPUT_CHARS = 64 * 1024;

interface Caller {
  link: Link;
  startId: unknown;
}

/**
 * Runs a test's command again for each run of a search. Its standard output belongs to its test runner, so it reaches
 * the driver by a loopback port, and proves by a token that it is the run which was started.
 */
export class Reruns {
  readonly #expected = new Map<unknown, (caller: Caller) => void>();
  readonly #children = new Set<ChildProcess>();

  static async open(command: string[]): Promise<Reruns> {
    // The simulation takes any handle that keeps Node alive for work which it must wait for in real time.
    const server = createServer({ noDelay: true }).listen(0, "127.0.0.1").unref();
    await once(server, "listening");
    return new Reruns(command, server);
  }

  private constructor(
    private readonly command: string[],
    private readonly server: Server,
  ) {
    server.on("connection", (socket) => void this.#greet(socket.unref()));
    process.once("exit", () => this.#children.forEach((child) => child.kill("SIGKILL")));
  }

  /** A scenario's body. It fails as the command does. */
  readonly run = async (scenario: Scenario): Promise<void> => {
    const { backend, world } = scenario;
    const outside = <Value>(promise: Promise<Value>): Promise<Value> => backend.standStillFor?.(promise) ?? promise;
    const token = uniqueHex();
    const calling = new Promise<Caller>((resolve) => this.#expected.set(token, resolve));
    const { child, failure } = this.#start(token);
    world.onClose(() => {
      this.#expected.delete(token);
      child.kill("SIGKILL");
    });
    const caller = await outside(Promise.race([calling, failure.then(() => undefined)]));
    const ending = caller && (await serve(scenario, caller.link, caller.startId));
    if (ending) caller.link.send({ id: ending.id, ok: null });
    const text = await outside(failure);
    if (text !== undefined) throw new Error(text);
    if (!caller)
      throw new Error(`\`${this.command.join(" ")}\` ended without using the driver, so it is not the test.`);
  };

  close(): void {
    this.server.close();
  }

  /** `failure` resolves when the command has ended: to undefined if it passed. */
  #start(token: string): { child: ChildProcess; failure: Promise<string | undefined> } {
    const [file, ...args] = this.command;
    const { port } = this.server.address() as AddressInfo;
    // Should the test start a second driver, that one must not search too.
    const { FERMATA_EXPLORE: _runs, FERMATA_EXPLORE_SYNCS: _syncs, ...env } = process.env;
    const child = spawn(file, args, {
      env: { ...env, FERMATA_DRIVER_PORT: String(port), FERMATA_DRIVER_TOKEN: token },
      stdio: ["ignore", "pipe", "pipe"],
      windowsHide: true,
    });
    this.#children.add(child);
    child.unref();
    let output = "";
    for (const stream of [child.stdout, child.stderr] as Socket[]) {
      stream.setEncoding("utf8").on("data", (text: string) => (output = (output + text).slice(-KEPT_OUTPUT_CHARS)));
      stream.unref();
    }
    const failure = new Promise<string | undefined>((resolve) => {
      child.on("error", ({ message }) => resolve(`Cannot run ${file} again: ${message}`));
      child.on("close", (code, signal) => resolve(code === 0 ? undefined : causeIn(output, code ?? signal)));
    });
    return { child, failure: failure.finally(() => this.#children.delete(child)) };
  }

  async #greet(socket: Socket): Promise<void> {
    const link = new Link(socket, socket);
    const first = await link.take();
    const { token } = Object(first?.request);
    const admit = this.#expected.get(token);
    this.#expected.delete(token);
    if (admit) admit({ link, startId: first?.id });
    else socket.destroy();
  }
}

/** A search tells failures apart by their first line, so that is a Rust panic's place and message where there is one. */
function causeIn(output: string, end: unknown): string {
  const panic = /panicked at (.*):\r?\n([^]*?)(?:\r?\n(?:note: |stack backtrace:|\r?\n)|$)/.exec(output);
  if (panic) return `${panic[1]}: ${panic[2]}`;
  return /^Error: .*/m.exec(output)?.[0] ?? `The test ended with ${end}.\n${output.trim()}`;
}
