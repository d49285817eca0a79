// Prints the SHA-256 of a busy scenario's event log, once for each seed given, so that processes can be compared.
import { createHash } from "node:crypto";
import { pathToFileURL } from "node:url";
import { eventLines } from "../../packages/trace/index.js";
import { runRandomFaults } from "./random-faults.js";

export async function logDigest(seed: number): Promise<string> {
  const log = await runRandomFaults(seed, { events: true });
  if (!log) throw new Error("The run kept no events.");
  return createHash("sha256").update(eventLines(log).join("\n")).digest("hex");
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  for (const seed of process.argv.slice(2)) process.stdout.write(`${await logDigest(Number(seed))}\n`);
}
