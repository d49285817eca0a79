// A client is shown a failure in its display form. Inside another error, Holochain prints the debug form instead.
import { rustString } from "../../protocol/index.js";

type Form = [display: RegExp, debug: (...parts: string[]) => string];

const WORKFLOW_FORMS: Form[] = [
  [
    /^Wasm runtime error while working with Ribosome: RuntimeError: (.*)/,
    (error) => {
      const full = error.replace(/^([\w:]+):(\d+): (.*)/, 'WasmError { module_path: "$1", line: $2, error: $3 }');
      return `RibosomeError(WasmRuntimeError(RuntimeError { source: Sys(User(${full})), wasm_trace: [] }))`;
    },
  ],
  [
    /^The callback has an invalid return type: (.*)/,
    (complaint) => `RibosomeError(CallbackInvalidReturnType(${rustString(complaint)}))`,
  ],
  [/^task 0 panicked with message (.*)/, (why) => `RibosomeError(JoinError(JoinError::Panic(Id(0), ${why}, ...)))`],
  [
    /^Attempted to call a zome function that doesn't exist: Zome: (.*) Fn (.*)/,
    (zome, fn) => `RibosomeError(ZomeFnNotExists(ZomeName(${rustString(zome)}), FunctionName(${rustString(fn)})))`,
  ],
  [/^Source chain error: InvalidCommit error: (.*)/s, (why) => `SourceChainError(InvalidCommit(${rustString(why)}))`],
];

/** A failure whose debug form is not known here keeps its display text. */
export function debugWorkflowError(display: string): string {
  for (const [pattern, debug] of WORKFLOW_FORMS) {
    const match = pattern.exec(display);
    if (match) return debug(...match.slice(1));
  }
  return `Other(${rustString(display)})`;
}

/** As the receiver of a remote call reports it. */
export function debugCellError(display: string): string {
  const [, absent] = /^ZomeError: Zome not found: (.*)/.exec(display) ?? [];
  if (absent) return `RibosomeError(ConductorApiError(ZomeError(ZomeNotFound(${rustString(absent)}))))`;
  return `WorkflowError(${debugWorkflowError(display)})`;
}
