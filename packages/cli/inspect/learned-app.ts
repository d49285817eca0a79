import { Option, type Command } from "commander";
import { asApp, readApp, readTracedCalls, shapesOf, withTracedCalls } from "../../library/index.js";
import { LINES, type AppDef, type Line } from "../../protocol/index.js";
import type { AppShapes } from "../../shapes/index.js";
import { collected } from "../usage/arguments.js";
import { appNamed } from "../usage/named-app.js";

export interface LearningOptions {
  line?: Line;
  traces?: string[];
}

export interface LearnedApp {
  app: AppDef;
  shapes: AppShapes;
}

export function withLearningOptions(command: Command): Command {
  return command
    .addOption(new Option("--line <line>", "read it as built for this Holochain line").choices(LINES))
    .option(
      "--traces <path>",
      "learn from the calls in a trace, or a folder of them; can be repeated",
      collected(String),
    );
}

export async function learnApp(path: string, { line, traces }: LearningOptions = {}): Promise<LearnedApp> {
  const { appBundleSource: given } = await appNamed(path);
  const source = "type" in given ? given : "path" in given ? { type: "path" as const, value: given.path } : null;
  if (!source) throw new Error(`The appBundleSource in ${path} must be { type: "path" or "bytes", value }.`);
  const app = readApp(asApp(source), line);
  const shapes = await shapesOf(app);
  return { app, shapes: traces ? withTracedCalls(shapes, await readTracedCalls(shapes, traces)) : shapes };
}
