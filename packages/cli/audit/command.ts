import { Command } from "commander";
import { errorLine } from "../usage/error-line.js";
import { APP_ARGUMENT } from "../usage/named-app.js";
import { type AuditFlags, withAuditFlags } from "./flags.js";
import type { Audit } from "./run.js";

const FOUND = 1;
/** CI must be able to tell an app with new findings from an audit that did not take place. */
const NOT_AUDITED = 2;

/** A test can hand in an `audit` that takes no time. */
export function auditCommand(audit?: Audit): Command {
  return withAuditFlags(new Command("audit"))
    .description("find an app's defects with no test written, and write a failing test for each")
    .argument("<app>", APP_ARGUMENT)
    .addHelpText(
      "after",
      `\nThe exit code is ${FOUND} for new findings, and ${NOT_AUDITED} if the audit could not be made.`,
    )
    .action(async (app: string, flags: AuditFlags, command: Command) => {
      if (flags.accept !== undefined && flags.baseline === undefined)
        command.error("error: --accept needs --baseline, to name the file that it adds to");
      try {
        // Loaded late, so that the other commands start sooner.
        const { runAudit } = await import("./run.js");
        const { hasNewFindings } = await runAudit(app, flags, audit);
        if (hasNewFindings) process.exitCode = FOUND;
      } catch (error) {
        console.error(errorLine(error));
        process.exitCode = NOT_AUDITED;
      }
    });
}
