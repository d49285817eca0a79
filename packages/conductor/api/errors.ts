import { ConductorError } from "../base/errors.js";

/** The client turns this into the name of the error that it throws. */
export type ErrorType =
  "internal_error" | "deserialization" | "zome_call_authentication_failed" | "zome_call_unauthorized";

/** Any other error that reaches a client is an `internal_error`. */
export class ApiError extends ConductorError {
  override name = "ApiError";

  constructor(
    readonly type: ErrorType,
    text: string,
    help = "",
  ) {
    super(text, help);
  }
}

/** A request that cannot be read. Holochain gives no cause; `help` does. */
export class MalformedRequest extends ApiError {
  constructor(readonly help: string) {
    super("deserialization", "Failed to deserialize request", help);
  }
}

export function unsupported(what: string): Error {
  return new Error(`Fermata does not support ${what}. Run this scenario with the "holochain" backend.`);
}
