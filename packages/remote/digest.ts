import { createHash } from "node:crypto";

/** The name under which a host keeps code. */
export function digestOf(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex");
}
