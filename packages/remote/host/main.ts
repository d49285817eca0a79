// `host.cjs worker <settings>` runs one conductor. Otherwise it serves one scenario over its standard streams.
import { dirname } from "node:path";
import { Session } from "./session.js";
import { runWorker } from "./worker.js";

// Standard output carries the channel, so whatever a zome prints goes to standard error.
globalThis.console = new console.Console(process.stderr);
process.stderr.on("error", () => {});

const [role, settings] = process.argv.slice(2);
if (role === "worker") runWorker(JSON.parse(settings));
else runAgent();

/** The bootstrap has made a folder, and put this script in it. */
function runAgent(): void {
  const [clientAddress, , ownAddress] = process.env.SSH_CONNECTION?.split(" ") ?? [];
  const session = new Session(process.stdin, process.stdout, {
    script: __filename,
    folder: dirname(__filename),
    ownAddress,
    clientAddress,
  });
  for (const signal of ["SIGHUP", "SIGINT", "SIGTERM"]) process.on(signal, () => session.end());
  void session.ended.then(() => process.exit(0));
}
