import { pack } from "../../protocol/index.js";
import type { Eventual } from "../../ribosome/index.js";
import { messageOf } from "../base/errors.js";
import { ApiError } from "./errors.js";
import { Field } from "./field.js";

export interface Response {
  type: string;
  value?: unknown;
}

/** What an interface can be asked, by the request's type. */
export type Handlers<Context> = { [type: string]: (context: Context, value: Field) => Eventual<Response> };

export type Frame = { type: "request"; id: unknown; data: Field } | { type: "authenticate"; data: Field };

/** Null for a frame that no client can be waiting on, which Holochain ignores. */
export function readFrame(bytes: Uint8Array): Frame | null {
  try {
    const frame = Field.decode(bytes, "The frame");
    const type = frame.at("type").oneOf(["request", "authenticate"]);
    const data = frame.at("data");
    if (type === "authenticate") return { type, data };
    frame.at("id").integer();
    return { type, id: frame.at("id").value, data };
  } catch {
    return null;
  }
}

/** The frame that answers a request. Never rejects. */
export async function answer<Context>(
  { id, data }: Frame & { type: "request" },
  handlers: Handlers<Context>,
  context: Context,
): Promise<Uint8Array> {
  let response: Uint8Array;
  try {
    const request = Field.decode(data.bytes(), "request");
    const named = request.at("type");
    const isKnown = typeof named.value === "string" && Object.hasOwn(handlers, named.value);
    const type = isKnown ? named.text() : named.oneOf(Object.keys(handlers));
    response = pack(await handlers[type]!(context, new Field(request.at("value").value, type)));
  } catch (error) {
    const type = error instanceof ApiError ? error.type : "internal_error";
    response = pack({ type: "error", value: { type, value: messageOf(error) } });
  }
  return pack({ type: "response", id, data: response });
}

export function signalFrame(signal: Response): Uint8Array {
  return pack({ type: "signal", data: pack(signal) });
}
