#!/usr/bin/env node
import { runProgram } from "./program.js";

// A reader such as `head` may close the pipe when it has seen enough.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});
await runProgram(process.argv);
