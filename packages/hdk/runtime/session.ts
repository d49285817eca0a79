import type { Dependencies, HostFunctionName, HostInput, HostOutput, Line } from "../../protocol/index.js";
import type { Eventual, Host, MissingDependencies } from "../../ribosome/index.js";
import type { Script } from "../base/bundle.js";
import type { ZomeSpec } from "../api/spec.js";
import { Requests } from "./requests.js";
import { ZomeTypes } from "./zome-types.js";

export interface Loaded {
  spec: ZomeSpec;
  half: Script["half"];
  line: Line;
  failure(message: string): Error;
  maxHostCalls: number;
}

/** One invocation's hold on its host, which ends with it. */
export class Session {
  /** Set once a host function has found data missing. Catching the error does not undo that. */
  missing: Dependencies | null = null;
  readonly #requests = new Requests();
  #types: ZomeTypes | undefined;
  #isOver = false;
  #hostCalls = 0;
  #abort: (error: Error) => void = () => {};

  constructor(
    readonly zome: Loaded,
    readonly fn: string,
    private readonly host: Host,
  ) {}

  get types(): ZomeTypes {
    return (this.#types ??= new ZomeTypes(this.zome, this.askNow("zome_info", null).scope[0].zomeIndex));
  }

  async ask<Name extends HostFunctionName>(name: Name, input: HostInput<Name>): Promise<HostOutput<Name>> {
    try {
      return await (this.askNow(name, input) as Eventual<HostOutput<Name>>);
    } catch (error) {
      if ((error as Error).name === "MissingDependencies") this.missing ??= (error as MissingDependencies).dependencies;
      throw error;
    }
  }

  /** For the host functions that never wait. */
  askNow<Name extends HostFunctionName>(name: Name, input: HostInput<Name>): HostOutput<Name> {
    if (this.#isOver) throw new Error(`${this.zome.spec.name}/${this.fn} has returned, so it cannot use ${name}.`);
    if (++this.#hostCalls > this.zome.maxHostCalls) {
      const error = new Error(
        `The zome made more than ${this.zome.maxHostCalls} host calls in one call, the last to ${name}.\n` +
          `It may be in an endless loop. If not, raise "hostCalls" in the option zomeLimits.`,
      );
      this.#abort(error);
      throw error;
    }
    return this.host(name, input) as HostOutput<Name>;
  }

  /** Notes each promise that the methods return. */
  watching<Methods extends object>(methods: Methods): Methods {
    const watch =
      (method: (...args: unknown[]) => unknown) =>
      (...args: unknown[]) => {
        // A loop that catches every error can be stopped only by never answering it.
        if (this.#hostCalls > this.zome.maxHostCalls) return new Promise(() => {});
        const result = method(...args);
        return result instanceof Promise ? this.#requests.add(result) : result;
      };
    return Object.fromEntries(Object.entries(methods).map(([name, method]) => [name, watch(method)])) as Methods;
  }

  /** Rejects with the conductor's kind of error, whatever the zome throws. */
  async run<Result>(body: () => Eventual<Result>): Promise<Result> {
    try {
      return await new Promise<Result>((resolve, reject) => {
        this.#abort = reject;
        this.#complete(body).then(resolve, reject);
      });
    } catch (error) {
      throw this.zome.failure(`${this.zome.spec.name}/${this.fn} failed: ${this.#describe(error)}`);
    } finally {
      this.#isOver = true;
    }
  }

  async #complete<Result>(body: () => Eventual<Result>): Promise<Result> {
    const result = await body();
    await this.#requests.finish();
    return result;
  }

  #describe(error: unknown): string {
    const { message, stack } = Object(error) as Partial<Error>;
    if (typeof message !== "string") return String(error);
    const file = String(this.zome.spec.module ?? "")
      .split(/[/\\]/)
      .at(-1);
    const frames = (stack ?? "").split("\n").filter((line) => /^\s+at /.test(line));
    const own = frames.find((frame) =>
      file ? frame.includes(file) : !/node:|[/\\](hdk|conductor|protocol)[/\\]/.test(frame),
    );
    return own ? `${message}\n${own}` : message;
  }
}
