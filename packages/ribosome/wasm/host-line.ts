import type { GuestCodec, HostImport, HostInput } from "../../protocol/index.js";
import type { BlockCounts } from "../counting.js";
import { isPromise } from "../eventual.js";
import { type Eventual, type Host, HostError, ZomeError } from "../zome.js";

/** A guest's call to one of its imports. */
export class Question {
  /** Kept, since a call that is remembered asks the same again. No host changes what it is given. */
  decoded: unknown = undefined;

  constructor(
    readonly importName: string,
    readonly input: Uint8Array,
  ) {}
}

/** One invocation's line to its conductor: packed inputs go in, packed answers come out. */
export class HostLine {
  /** hdk logs why it could not decode a payload, and returns only the bytes. */
  lastLoggedError: string | null = null;
  private callCount = 0;

  constructor(
    private readonly codec: GuestCodec,
    private readonly host: Host,
    private readonly maxCalls: number,
  ) {}

  /** A refusal is an answer. Whatever this throws, or rejects with, ends the invocation. */
  ask(question: Question): Eventual<Uint8Array> {
    const { importName } = question;
    const hostImport = this.codec.hostImport(importName);
    if (hostImport === null) {
      throw new ZomeError(
        `The zome called ${importName.slice(6, -2)}, which Holochain declares and does not implement.`,
      );
    }
    if (++this.callCount > this.maxCalls) {
      throw new ZomeError(
        `The zome made more than ${this.maxCalls} host calls in one call, the last to ${hostImport.name}.\n` +
          `It may be in an endless loop. If not, raise "hostCalls" in the option zomeLimits.`,
      );
    }
    try {
      const output = this.host(hostImport.name, this.readInput(hostImport, question));
      if (!isPromise(output)) return hostImport.packOutput(output);
      return output.then(hostImport.packOutput, (error: unknown) => refuse(hostImport, error));
    } catch (error) {
      return refuse(hostImport, error);
    }
  }

  ran(counts: BlockCounts): void {
    this.host.ran?.(counts);
  }

  private readInput({ name, readInput }: HostImport, question: Question): ReturnType<HostImport["readInput"]> {
    try {
      const input = (question.decoded ??= readInput(question.input)) as ReturnType<HostImport["readInput"]>;
      const log = input as HostInput<"trace">;
      if (name === "trace" && log.level === "error") this.lastLoggedError = log.message;
      return input;
    } catch (error) {
      throw new HostError(`The input of ${name} cannot be read: ${(error as Error).message}`);
    }
  }
}

function refuse(hostImport: HostImport, error: unknown): Uint8Array {
  if (error instanceof HostError) return hostImport.packRefusal(error.message);
  throw error;
}
