import { debugCellError, messageOf } from "../conductor/index.js";
import { rustString } from "../protocol/index.js";

/** Why a request failed. Only what a conductor refused has `debug`. */
export interface Failure {
  /** For a refusal, Rust's `Display` of the `ConductorApiError` that Holochain gives a caller in its own process. */
  message: string;
  /** Its `Debug`. */
  debug?: string;
  /** Fermata's advice, which is kept apart so that the other two are as Holochain's. */
  help?: string;
}

const REFUSALS = ["internal_error", "deserialization", "zome_call_unauthorized"];
const FROM_CONDUCTOR = /^Conductor returned an error while using a ConductorApi: (.*)/;
const UNAUTHORIZED =
  /^Call was not authorized with reason (.*), cap secret (.*) to call the function (.*) in zome (.*)/;

export function failureOf(error: unknown): Failure {
  if (!REFUSALS.includes(Object(error).name)) return { message: messageOf(error) };
  const whole = messageOf(error);
  // A validator's reason may have several lines, and is never followed by advice.
  const [message, ...advice] = whole.startsWith("Source chain error: InvalidCommit") ? [whole] : whole.split("\n");
  return { ...printed(message), help: advice.join("\n") || undefined };
}

function printed(message: string): Failure {
  const [, reason, secret, fn, zome] = UNAUTHORIZED.exec(message) ?? [];
  if (reason) {
    const response = `Unauthorized(${reason}, ${secret}, ZomeName(${rustString(zome)}), FunctionName(${rustString(fn)}))`;
    return { message: `Other: ${response}`, debug: `Other(${rustString(response)})` };
  }
  const [, inner] = FROM_CONDUCTOR.exec(message) ?? [];
  return { message, debug: inner ? `ConductorError(${inner})` : `CellError(${debugCellError(message)})` };
}
