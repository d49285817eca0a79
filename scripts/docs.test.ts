// Runs every ```ts block of the README and the docs. DOCS_PAGE=faults picks the pages whose path contains that.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { execa } from "execa";
import test from "tape";
import { chromiumPath } from "../fixtures/browser.js";
import { FROM_SOURCE } from "../fixtures/node.js";
import { blocksOf, pagesOfManual, readPage } from "./manual/markdown.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const pages = pagesOfManual().filter((page) => page.includes(process.env.DOCS_PAGE ?? ""));

const TIMEOUT_MS = 90_000;
const STARTS_TAPE = /new Orchestrator\(/;

for (const page of pages) {
  for (const { code, line } of blocksOf(readPage(page)).filter(({ info }) => /^(ts|typescript)$/.test(info))) {
    const place = `${page}:${line}`;
    test(`the example at ${place} runs`, { skip: code.includes("launchChromium") && !chromiumPath }, async (t) => {
      // In the root, from where an example's relative imports start.
      const file = join(root, `.example-${process.pid}-${place.replace(/\W/g, "-")}.ts`);
      writeFileSync(file, code);
      t.teardown(() => rmSync(file, { force: true }));
      const running = STARTS_TAPE.test(code) ? runAlone(file) : runHere(file);
      t.error(
        await running.then(
          () => undefined,
          (error) => error,
        ),
      );
    });
  }
}

function runAlone(file) {
  return execa(process.execPath, [...FROM_SOURCE, file], { cwd: root, timeout: TIMEOUT_MS, stdin: "ignore" });
}

/** An example that hangs cannot be stopped, and may keep the process alive. So that is ended after the last test. */
function runHere(file) {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      test.onFinish(() => setImmediate(() => process.exit(1)));
      reject(new Error(`It did not finish within ${TIMEOUT_MS} ms.`));
    }, TIMEOUT_MS).unref();
    import(pathToFileURL(file).href).then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
