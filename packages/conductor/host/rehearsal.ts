import type { HostFunctionName, HostInput } from "../../protocol/index.js";
import { HostError } from "../../ribosome/index.js";
import type { Workspace } from "../chain/workspace.js";
import { SIGNALS } from "./calls.js";
import { CLONES } from "./writes.js";

/**
 * Keeps a rehearsal from acting outside its workspace. Its signals are left unsent, for which this gives true.
 * What another cell or agent would answer cannot be had without that one acting, so such a call ends the rehearsal.
 */
export function isLeftOut({ rehearsal }: Workspace, name: HostFunctionName, input: unknown): boolean {
  if (!rehearsal) return false;
  const callsOut = name === "call" && (input as HostInput<"call">).some(({ target }) => target.kind !== "local");
  if (!callsOut && !(name in CLONES)) return name in SIGNALS;
  rehearsal.isCutShort = true;
  throw new HostError("A rehearsal cannot reach outside its cell");
}
