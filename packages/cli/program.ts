import { Command, CommanderError } from "commander";
import { auditCommand } from "./audit/command.js";
import { coverageCommand } from "./coverage.js";
import { driverCommand } from "./driver.js";
import { exploreCommand, replayCommand } from "./explore/command.js";
import { initCommand } from "./init/command.js";
import { inspectCommand } from "./inspect/inspect.js";
import { typesCommand } from "./inspect/types.js";
import { ownPackage } from "../platform/index.js";
import { errorLine } from "./usage/error-line.js";
import { packCommand } from "./pack/command.js";
import { runCommand } from "./run/command.js";
import { serveCommand } from "./serve.js";
import { showCommand } from "./show.js";

const FAILED = 1;
const MISUSED = 2;

export async function runProgram(argv: string[]): Promise<void> {
  const program = new Command("fermata")
    .description("Run, test and examine Holochain apps, with only Node.")
    .version(ownPackage().version)
    .showHelpAfterError("Add --help to see the usage.")
    .exitOverride();
  const commands = [
    initCommand(),
    runCommand(),
    exploreCommand(),
    replayCommand(),
    auditCommand(),
    showCommand(),
    coverageCommand(),
    inspectCommand(),
    typesCommand(),
    packCommand(),
    serveCommand(),
    driverCommand(),
  ];
  for (const command of commands) program.addCommand(command.copyInheritedSettings(program));
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : MISUSED;
      return;
    }
    console.error(errorLine(error));
    process.exitCode = FAILED;
  }
}
