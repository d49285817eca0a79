// Starts a worker: `node worker-start.cjs <folder prefix> <worker.cjs>`. Compiling the worker's program is much of a short
// scenario's work, so V8's bytecode is kept in the cache, with that of every function which a first conductor has run.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";
import { readCached, writeCached } from "../../../library/index.js";
import { buildId } from "../../../platform/index.js";
import { tuneV8ForWorker } from "../v8-tuning.js";

const filename = process.argv[3];

// Beforehand, since V8 refuses bytecode that was made under other flags.
tuneV8ForWorker();

const key = createHash("sha256")
  .update(["worker", buildId(), process.version, process.arch, process.env.NODE_OPTIONS].join())
  .digest("hex");
const cachedData = readCached(key);
// Code that comes from the cache cannot use `import()` itself.
const source = readFileSync(filename, "utf8").replace(/\bimport\(/g, "importHere(");
const script = new Script(`(function (module, require, __filename, importHere) {${source}\n})`, {
  filename,
  cachedData,
});
const program = { exports: {} as typeof import("./main.js") };
script.runInThisContext()(program, createRequire(filename), filename, (specifier: string) => import(specifier));

if (!cachedData || script.cachedDataRejected)
  void program.exports.warmedUp.then(() => writeCached(key, script.createCachedData()));
