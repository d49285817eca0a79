import { join } from "node:path";
import { currentTestName, uniqueHex } from "../../platform/index.js";
import { traceSettingsOf, type TraceOption } from "../../scenario/index.js";
import { printable, runOf, traceOf, writeTrace, type EventLog, type Run as TracedRun } from "../../trace/index.js";
import type { Run } from "../run/run.js";

/** Writes the two orders side by side, if a trace is wanted. A file that cannot be written must not cost the finding. */
export async function saveTrace(
  option: TraceOption | undefined,
  { calm, failing }: { calm: Run; failing: Run },
  explanation: string[],
): Promise<string | undefined> {
  const { mode, path, title = currentTestName() ?? "A race found by explore" } = traceSettingsOf(option);
  if (mode === "off") return undefined;
  const file = /\.(html?|json)$/i.test(path) ? path : join(path, `explore-${failing.seed}-${uniqueHex(3)}.html`);
  const runs = [traced(calm, "calm order"), traced(failing, "failing order")];
  try {
    await writeTrace(file, traceOf(runs, { title, explanation: explanation.join("\n") }));
    return file;
  } catch (error) {
    process.stderr.write(`${printable((error as Error).message)}\n`);
    return undefined;
  }
}

function traced({ log, seed }: Run, label: string): TracedRun {
  return runOf(log as EventLog, { label, backend: "simulation", seed });
}
