import type { GuestCodec, GuestError } from "../../protocol/index.js";
import type { GuestLimits } from "../limits.js";
import { ZomeError } from "../zome.js";
import { guestFrames } from "./frames.js";
import type { Trap } from "./instance.js";
import type { GuestModule } from "./module.js";

const RUNTIME_ERROR = "Wasm runtime error while working with Ribosome: RuntimeError: ";

export function guestFailure({ text }: GuestError): ZomeError {
  return new ZomeError(RUNTIME_ERROR + text);
}

/** `logged` is what the guest said of it, if anything. */
export function badPayloadFailure({ text }: GuestError, logged: string | null): ZomeError {
  const complaint = logged?.match(/\]; Deserialize\("(.*)"\)/s)?.[1].replace(/\\(["\\])/g, "$1");
  const help = complaint ? `\nThe zome's decoder said: ${complaint.slice(0, 500)}` : "";
  return Object.assign(new ZomeError(RUNTIME_ERROR + text + help), { isBadPayload: true });
}

export function callFailure(codec: GuestCodec, message: string, help: string): ZomeError {
  return new ZomeError(`${RUNTIME_ERROR}${codec.callErrorText(message)}\n${help}`);
}

/** The zome could not be compiled or linked. */
export function buildFailure(codec: GuestCodec, message: string, help: string): ZomeError {
  return new ZomeError(`${RUNTIME_ERROR}${codec.callErrorText(message, "ModuleBuild")}\n${help}`);
}

/** `type` is that of an export which is not as Holochain calls it. */
export function signatureFailure(codec: GuestCodec, fn: string, type: string): ZomeError {
  const kind = type.includes("params: [I32, I32]") ? "PointerMap" : "CallError";
  const text = codec.callErrorText("RuntimeError: Parameters of type [I32, I32] did not match signature", kind);
  return new ZomeError(`${RUNTIME_ERROR}${text}\n${fn} is no #[hdk_extern] function.`);
}

export function wasmerText(message: string): string {
  return WASMER_TEXTS.find(([ours]) => message.includes(ours))?.[1] ?? message;
}

export function trapFailure(codec: GuestCodec, trap: Trap, { limits, locate, layout }: GuestModule): ZomeError {
  const frames = guestFrames(trap.stack, locate);
  const help = [
    explain(trap, limits, frames.find(({ place }) => place)?.place),
    ...frames.map(({ name, place }) => `    in ${name}${place ? ` (${place})` : ""}`),
    ...(typeof layout.sourceMap === "string" ? [] : [`Its line is not known, because ${layout.sourceMap.reason}.`]),
  ];
  return callFailure(codec, `RuntimeError: ${wasmerText(trap.message)}`, help.join("\n"));
}

// V8's words for a trap, and those of Holochain's engine.
const WASMER_TEXTS = [
  ["call stack size", "call stack exhausted"],
  ["memory access out of bounds", "out of bounds memory access"],
  ["by zero", "integer divide by zero"],
  ["divide result unrepresentable", "integer overflow"],
  ["float unrepresentable", "invalid conversion to integer"],
  ["table index is out of bounds", "undefined element: out of bounds table access"],
  ["signature mismatch", "indirect call type mismatch"],
];

function explain(trap: Trap, limits: GuestLimits, place?: string): string {
  if (trap.stepsLeft === 0) {
    return `The zome ran for more than ${limits.steps} steps (function calls and turns of loops). It may be in an endless loop. If not, raise "steps" in the option zomeLimits.`;
  }
  if (trap.refusedPages !== 0) {
    return `The zome asked for more than ${limits.memoryBytes / 2 ** 20} MiB of memory. If it needs that, raise "memoryBytes" in the option zomeLimits.`;
  }
  if (trap.hasStackWrapped || trap.message.includes("call stack size")) {
    return "The zome overflowed its stack. It may be in an endless recursion.";
  }
  const where = place ? ` at ${place}` : "";
  return trap.message === "unreachable"
    ? `The zome panicked${where}. WASM drops a panic's message: return an error to keep it.`
    : `The zome trapped${where}.`;
}
