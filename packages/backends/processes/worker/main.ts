import { Channel } from "../channel.js";
import { removeAbandonedFolders } from "../folders.js";
import type { HubService } from "../services.js";
import { workerService } from "./service.js";

const [folderPrefix] = process.argv.slice(2);

// Standard output carries the channel, so whatever a zome prints goes to standard error.
globalThis.console = new console.Console(process.stderr);
process.stderr.on("error", () => {});

const hub = new Channel<HubService>(process.stdin, process.stdout);
hub.service = workerService(hub);

// The pipe closes however the test's process ends, even by SIGKILL.
process.stdin.once("close", () => {
  try {
    if (folderPrefix) removeAbandonedFolders(folderPrefix);
  } finally {
    process.exit(0);
  }
});
