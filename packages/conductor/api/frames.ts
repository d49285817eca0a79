import * as v from "valibot";
import { pack } from "../../protocol/index.js";
import type { Eventual } from "../../ribosome/index.js";
import { object, variants, whole } from "../../schema/index.js";
import { messageOf } from "../base/errors.js";
import { listOf } from "../wording/names.js";
import { ApiError, MalformedRequest } from "./errors.js";
import { ApiRequest, describe } from "./request.js";
import { bytes } from "./shapes.js";

export interface Response {
  type: string;
  value?: unknown;
}

/** What an interface can be asked, by the request's type. */
export type Handlers<Context> = { [type: string]: (context: Context, value: ApiRequest) => Eventual<Response> };

export type Frame = { type: "request"; id: number; data?: unknown } | { type: "authenticate"; data?: unknown };

const anything = v.optional(v.unknown());
const frame = variants("type", {
  request: { id: whole("a whole number", 0, Infinity), data: anything },
  authenticate: { data: anything },
});
const tagged = object({ type: anything, value: anything });
const payload = bytes();

/** Null for a frame that no client can be waiting on, which Holochain ignores. */
export function readFrame(bytes: Uint8Array): Frame | null {
  try {
    return ApiRequest.decode("The frame", bytes).read(frame);
  } catch {
    return null;
  }
}

export function contentOf({ type, data }: Frame): ApiRequest {
  return ApiRequest.decode(type, new ApiRequest("The frame.data", data).read(payload));
}

/** The frame that answers a request. Never rejects. */
export async function answer<Context>(
  request: Frame & { type: "request" },
  handlers: Handlers<Context>,
  context: Context,
): Promise<Uint8Array> {
  let response: Uint8Array;
  try {
    const content = contentOf(request);
    const { type, value } = content.read(tagged);
    if (typeof type !== "string" || !Object.hasOwn(handlers, type)) {
      throw new MalformedRequest(`request.type is ${describe(type)}. ${listOf("choices", Object.keys(handlers))}`);
    }
    response = pack(await handlers[type](context, content.inner(type, value)));
  } catch (error) {
    const type = error instanceof ApiError ? error.type : "internal_error";
    response = pack({ type: "error", value: { type, value: messageOf(error) } });
  }
  return pack({ type: "response", id: request.id, data: response });
}

export function signalFrame(signal: Response): Uint8Array {
  return pack({ type: "signal", data: pack(signal) });
}
