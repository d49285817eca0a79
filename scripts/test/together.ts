// Runs the test files that are its arguments in this one process, with a heading before each.
import { pathToFileURL } from "node:url";
import test from "tape";
import { FILE_HEADING } from "./tally.js";

// The types of tape lack these two.
const { wait, run } = test as unknown as Record<"wait" | "run", () => void>;

wait();
for (const file of process.argv.slice(2)) {
  test(FILE_HEADING + file, (t) => t.end());
  await import(pathToFileURL(file).href);
}
run();
