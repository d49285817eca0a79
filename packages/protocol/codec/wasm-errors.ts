import type { Dialect } from "./dialect.js";
import { readBytes, readCount, readFields, readText } from "./reading.js";
import { rustBytes, rustString } from "./rust-text.js";

/** A WasmError that a guest returned. */
export interface GuestError {
  /** The inner error's variant: Guest, Host, Serialize, Deserialize and rarer ones. */
  kind: string;
  /** As Holochain prints it. */
  text: string;
  /** For Deserialize, what could not be decoded. */
  bytes: Uint8Array | null;
}

export function readWasmError(dialect: Dialect, value: unknown): GuestError {
  const { file, module_path: modulePath, line, error } = readFields(value, "a WasmError");
  const [kind, content] = variantOf(error);
  return {
    kind,
    text: dialect.errorText(readText(file ?? modulePath), readCount(line), debugText(error)),
    bytes: kind === "Deserialize" ? readBytes(content) : null,
  };
}

/** Holochain gives the line of its own source; there is none to give here. */
export function writeWasmError(dialect: Dialect, place: string, message: string): unknown {
  return { [dialect.errorPlaceField]: place, line: 0, error: { Host: message } };
}

function debugText(error: unknown): string {
  const [kind, content] = variantOf(error);
  if (content === undefined) return kind;
  if (kind === "Serialize" && typeof content !== "string") return `${kind}(${debugText(content)})`;
  return `${kind}(${typeof content === "string" ? rustString(content) : rustBytes(readBytes(content))})`;
}

function variantOf(error: unknown): [string, unknown] {
  if (typeof error === "string") return [error, undefined];
  const [[kind, content] = []] = Object.entries(readFields(error, "an error"));
  return [readText(kind), content];
}
