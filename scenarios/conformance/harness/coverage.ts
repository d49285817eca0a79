import { isRecord } from "./fields.js";

/** What the cases of this process have used so far, for the test that they leave nothing out. */
export const USED = { admin: new Set<string>(), app: new Set<string>(), hostFunctions: new Set<string>() };

export function noteHostFunctions(script: unknown): void {
  if (isRecord(script) && Array.isArray(script.$host)) USED.hostFunctions.add(script.$host[0]);
  if (isRecord(script) || Array.isArray(script)) Object.values(script).forEach(noteHostFunctions);
}
