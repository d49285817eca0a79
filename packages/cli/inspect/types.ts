import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { Command } from "commander";
import { callsModule, gapsOf, type AppShapes } from "../../shapes/index.js";
import { counted, printable } from "../../trace/index.js";
import { APP_ARGUMENT } from "../usage/named-app.js";
import { learnApp, withLearningOptions, type LearningOptions } from "./learned-app.js";

interface TypesOptions extends LearningOptions {
  output?: string;
  check?: boolean;
}

/** Every module that this command writes begins so, and it replaces no other file. */
const OWN_FILE = /^\ufeff?\/\/ The calls of the app .*`fermata types`/;

export function typesCommand(): Command {
  const command: Command = withLearningOptions(new Command("types"))
    .description("write a TypeScript module with an app's types and a typed function for each call")
    .argument("<bundle>", APP_ARGUMENT)
    .option("-o, --output <file>", "the file to write (default: print the module)")
    .option("--check", "write nothing, and fail if that file is missing or stale")
    .action(async (path: string, options: TypesOptions) => {
      const { output, check } = options;
      if (check && output === undefined) command.error("error: --check needs --output, which names the file to check.");
      const { shapes } = await learnApp(path, options);
      reportProblems(shapes);
      const module = callsModule(shapes);
      if (output === undefined) process.stdout.write(module);
      else
        console.log(
          printable(check ? checkFile(output, module) : `${writeFile(output, module)} ${summaryOf(shapes, options)}`),
        );
    });
  return command;
}

/** A module that is unknown throughout would only seem to check calls. */
function reportProblems({ roles }: AppShapes): void {
  const zomes = roles.flatMap(({ coordinators }) => coordinators);
  const problems = zomes.flatMap(({ name, problem }) =>
    problem ? `Cannot learn the types of zome ${name}. ${problem}` : [],
  );
  const isAnyKnown = zomes.some(({ functions }) =>
    functions.some(({ input }) => input.kind !== "unknown" || input.seen),
  );
  if (problems.length > 0 && !isAnyKnown) throw new Error(problems.join("\n"));
  for (const problem of problems) console.error(`warning: ${printable(problem)}`);
}

function checkFile(file: string, module: string): string {
  const fix = "Run this command without --check.";
  if (!existsSync(file)) throw new Error(`There is no file ${file}. ${fix}`);
  // Git may have checked it out with other line ends.
  const [found, wanted] = [readText(file), module].map((text) => text.replace(/^\ufeff/, "").split(/\r?\n/));
  const at = [...wanted, undefined].findIndex((line, index) => line !== found[index]);
  if (at < 0) return `${file} is up to date.`;
  const shown = (line = ""): string => line.trim() || "(nothing)";
  throw new Error(
    `${file} is stale. ${fix}\nLine ${at + 1} is:  ${shown(found[at])}\nIt should be: ${shown(wanted[at])}`,
  );
}

function writeFile(file: string, module: string): string {
  const present = existsSync(file) ? readText(file) : "";
  if (present.trim() !== "" && !OWN_FILE.test(present)) {
    throw new Error(`${file} was not written by \`fermata types\`. Name another file, or delete that one.`);
  }
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, module);
  } catch (cause) {
    throw new Error(`Cannot write ${file}: ${(cause as Error).message}`, { cause });
  }
  return `Wrote ${file}.`;
}

function readText(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch (cause) {
    throw new Error(`Cannot read ${file}: ${(cause as Error).message}. Give --output the path of a file.`, { cause });
  }
}

function summaryOf({ roles }: AppShapes, { traces }: LearningOptions): string {
  const functions = roles.flatMap(({ coordinators }) => coordinators.flatMap((zome) => zome.functions));
  const whole = (part: "input" | "result"): number => functions.filter((fn) => gapsOf(fn[part]).length === 0).length;
  const hint = !traces && whole("input") + whole("result") < 2 * functions.length ? " --traces can add to them." : "";
  return `Of ${counted(functions.length, "function")}, the whole input is known for ${whole("input")}, and the whole result for ${whole("result")}.${hint}`;
}
