import { timingSafeEqual } from "node:crypto";
import * as v from "valibot";
import type { WebSocket } from "ws";
import { unpack } from "../../protocol/index.js";
import { bytes, converted, number, object, text, type Schema } from "../../schema/index.js";
import type { UiAgent } from "./agent.js";
import type { OpenCalls } from "./open-calls.js";

/** As in Holochain. */
const AUTHENTICATION_TIMEOUT_MS = 10_000;

const packed = <Value>(schema: Schema<Value>): Schema<Value> =>
  converted("msgpack", (given) => v.parse(schema, unpack(v.parse(bytes, given))));

const authentication = packed(
  object({
    type: v.literal("authenticate"),
    data: packed(object({ token: v.union([bytes, v.array(number)]) })),
  }),
);
const signedCall = object({ bytes: packed(object({ zome_name: text, fn_name: text })), signature: bytes });
const callRequest = packed(
  object({ id: number, data: packed(object({ type: v.literal("call_zome"), value: signedCall })) }),
);
const response = packed(object({ type: v.literal("response"), id: number, data: bytes }));
const failure = packed(object({ type: v.literal("error"), value: object({ value: text }) }));

/**
 * Joins a page's socket to the App API. The page's token is the launcher's own and is traded for one of the conductor's,
 * so it lasts through reloads and restarts. Every later frame passes unchanged.
 */
export function relayToApp(page: WebSocket, token: Uint8Array, agent: UiAgent, calls: OpenCalls): void {
  const timer = setTimeout(() => page.terminate(), AUTHENTICATION_TIMEOUT_MS).unref();
  page.once("message", (frame: Buffer) => {
    clearTimeout(timer);
    if (isSecret(read(authentication, frame)?.data.token ?? [], token)) relay(page, agent, calls);
    else page.terminate();
  });
}

export function isSecret(given: ArrayLike<number>, secret: Uint8Array): boolean {
  return given.length === secret.length && timingSafeEqual(Uint8Array.from(given), secret);
}

function relay(page: WebSocket, agent: UiAgent, calls: OpenCalls): void {
  const unanswered = new Map<number, (error?: string) => void>();
  const connecting = agent.connect().then((conductor) => {
    conductor.addEventListener("close", () => page.close());
    conductor.onmessage = ({ data }) => {
      page.send(data);
      const answer = unanswered.size > 0 ? read(response, data) : undefined;
      if (answer) unanswered.get(answer.id)?.(read(failure, answer.data)?.value.value);
    };
    return conductor;
  });
  const ready = connecting.catch(() => page.terminate());

  page.on("message", (frame: Buffer) => {
    const request = read(callRequest, frame);
    if (request && !unanswered.has(request.id)) {
      const { bytes: call, signature } = request.data.value;
      const [end, endInTrace] = [calls.sent(signature, call.fn_name), agent.trace(call)];
      unanswered.set(request.id, (error) => {
        unanswered.delete(request.id);
        endInTrace?.(error);
        end();
      });
    }
    void ready.then((conductor) => conductor && conductor.readyState === conductor.OPEN && conductor.send(frame));
  });
  page.on("close", () => {
    for (const end of unanswered.values()) end("The page's connection closed before the call was answered.");
    void ready.then((conductor) => conductor?.close());
  });
}

/** Undefined for a frame of another kind. What is malformed is for the conductor to answer. */
function read<Value>(schema: Schema<Value>, frame: Uint8Array): Value | undefined {
  const result = v.safeParse(schema, frame);
  return result.success ? result.output : undefined;
}
