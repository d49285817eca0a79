import { ok, strictEqual } from "node:assert";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { blocksOf, readPage } from "../manual/markdown.js";
import { firstDifference } from "../manual/shown-output.js";
import type { Installation } from "./installation.js";

const PAGE = "docs/start/tutorial.md";

/** Does what the tutorial says in the reader's empty folder, and compares each output with the one that it shows. */
export async function followTutorial(reader: Installation): Promise<void> {
  let output: string | undefined;
  for (const { info, code, line } of blocksOf(readPage(PAGE))) {
    const place = `${PAGE}:${line}`;
    if (info === "js") {
      const name = /^\/\/ ([\w.-]+)\n/.exec(code)?.[1];
      ok(name, `${place} must begin with a comment that names its file.`);
      writeFileSync(join(reader.folder, name), code);
    } else if (info === "sh" || info === "sh fails") {
      const { exitCode, stdout, stderr } = await reader.paste(code);
      strictEqual(exitCode, info === "sh" ? 0 : 1, `${place} exited with ${exitCode}:\n${stdout}\n${stderr}`);
      output = stdout;
    } else {
      ok(info === "text" && output !== undefined, `${place} is neither a file, nor a command, nor its output.`);
      const difference = firstDifference(code, output);
      ok(difference === undefined, `${place} shows\n${difference}\nbut the command printed:\n${output}`);
    }
  }
  ok(output !== undefined, "The tutorial has no commands.");
}
