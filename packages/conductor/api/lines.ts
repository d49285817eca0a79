import { apiDialectFor, type OptionalRequest, type Line } from "../../protocol/index.js";
import { MalformedRequest } from "./errors.js";

/** Refuses a request as the releases that lack it do. */
export function requireRequest(line: Line, type: OptionalRequest): void {
  if (apiDialectFor(line).optionalRequests.includes(type)) return;
  throw new MalformedRequest(`Holochain ${line}, which this app is built for, has no request ${type}.`);
}
