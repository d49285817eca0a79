import { rustString } from "../../protocol/index.js";

export const quote = rustString;

export function listOf(what: string, names: Iterable<string>): string {
  const quoted = [...names].map(quote);
  return quoted.length === 0 ? `There are no ${what}.` : `The ${what} are ${quoted.join(", ")}.`;
}
