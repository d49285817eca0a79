import { debugCellError, debugWorkflowError, messageOf } from "../conductor/index.js";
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

const inChain = (debug: string): string => `WorkflowError(SourceChainError(${debug}))`;

/** The failures of a call that `debugCellError` does not know. `..` stands for what the message does not tell. */
const CELL_ERRORS: [display: RegExp, debug: (...parts: string[]) => string][] = [
  [/^The cell tried to run the initialize zomes callback but failed because (.*)/, (why) => `InitFailed(${why})`],
  [/^Another zome function has triggered the `init\(\)` callback/, () => "InitTimeout"],
  [/^Source chain error: The commit .* may be retried: (.*)/, (why) => inChain(`IncompleteCommit(${why})`)],
  [
    /^Source chain error: .* head has moved .* Bundle head: (.*), Current head: (.*)/,
    (base, head) => inChain(`HeadMoved(.., .., ${base}, ${head})`),
  ],
  [
    /^Source chain error: Other: (Wasm runtime error .*)/,
    (failure) => inChain(`Other(${debugWorkflowError(failure)})`),
  ],
];

export function failureOf(error: unknown): Failure {
  const whole = messageOf(error);
  const isRefusal = REFUSALS.includes(Object(error).name) && !whole.startsWith("Fermata does not support");
  if (!isRefusal) return { message: whole };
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
  return { message, debug: inner ? `ConductorError(${inner})` : `CellError(${debugOfCell(message)})` };
}

function debugOfCell(message: string): string {
  for (const [display, debug] of CELL_ERRORS) {
    const match = display.exec(message);
    if (match) return debug(...match.slice(1));
  }
  return debugCellError(message);
}
