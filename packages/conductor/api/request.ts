import type * as v from "valibot";
import { bytesAt, readProperties, unpack } from "../../protocol/index.js";
import { type Fields, object, parse, type Schema } from "../../schema/index.js";
import { messageOf } from "../base/errors.js";
import { quote } from "../wording/names.js";
import { MalformedRequest } from "./errors.js";

const SHOWN_CHARACTERS = 60;

/** What a client sent, not yet checked. A mistake in it is named by its place. */
export class ApiRequest {
  constructor(
    private readonly name: string,
    private readonly value: unknown,
    /** The msgpack of the request that this is the `value` of. */
    private readonly packed?: Uint8Array,
  ) {}

  static decode(name: string, bytes: Uint8Array): ApiRequest {
    try {
      return new ApiRequest(name, unpack(bytes), bytes);
    } catch (error) {
      throw new MalformedRequest(`${name} is not msgpack: ${messageOf(error)}`);
    }
  }

  /** @internal */
  read<Value>(schema: Schema<Value>): Value {
    return parse(schema, this.value, ({ path, value, complaint, expected }) => {
      const fault = expected ? `should be ${expected}, but is ${describe(value)}` : complaint;
      return new MalformedRequest(`${[this.name, ...path].join(".")} ${fault}.`);
    });
  }

  /** @internal */
  fields<Entries extends v.ObjectEntries>(entries: Entries): Fields<Entries> {
    return this.read(object(entries));
  }

  /** The content of a `{ type, value }`, under the name of its type. */
  inner(type: string, value: unknown): ApiRequest {
    return new ApiRequest(type, value, this.packed);
  }

  /** Read from the request's own bytes, since decoding loses some of what the DNA's hash depends on. */
  properties(...path: string[]): Uint8Array {
    try {
      return readProperties(bytesAt(this.packed!, ["value", ...path])!);
    } catch (error) {
      throw new MalformedRequest(`${[this.name, ...path].join(".")}: ${messageOf(error)}`);
    }
  }
}

export function describe(value: unknown): string {
  if (value === undefined) return "missing";
  if (typeof value === "string") return quote(value.slice(0, SHOWN_CHARACTERS));
  if (value instanceof Uint8Array) return `${value.length} bytes`;
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
