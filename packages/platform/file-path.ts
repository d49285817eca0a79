import { fileURLToPath } from "node:url";

/** Wherever a user gives a path, a file URL will do, as an object or as text. */
export function pathOf(given: string | URL): string {
  return String(given).startsWith("file:") ? fileURLToPath(String(given)) : String(given);
}
