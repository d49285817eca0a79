import { deserialize, serialize } from "node:v8";
import type { Subject } from "../model/subject.js";
import { doJob, type Answer } from "./jobs.js";

let subject: Subject | undefined;
process.on("disconnect", () => process.exit());
process.on("message", async (message: Uint8Array) => {
  if (!subject) return void (subject = deserialize(message));
  const answer: Answer = await doJob(subject, deserialize(message)).then(
    (result) => ({ result }),
    (error: unknown) => ({ error: error instanceof Error ? error.message : String(error) }),
  );
  process.send?.(serialize(answer));
});
