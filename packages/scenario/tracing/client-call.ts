import type { CallSite, EventLog } from "../../trace/index.js";

const callsMade = new WeakMap<EventLog, number>();

/** Ties a zome call to the test's line that made it. Returns a function to be told how the call ended. */
export function recordClientCall(
  log: EventLog,
  node: string,
  request: { zome_name: string; fn_name: string },
  site: CallSite,
): (error?: unknown) => void {
  const id = (callsMade.get(log) ?? 0) + 1;
  callsMade.set(log, id);
  log.record(node, { type: "client-call", id, zome: String(request?.zome_name), fn: String(request?.fn_name), site });
  return (error) => {
    const failure = error === undefined ? undefined : error instanceof Error ? error.message : String(error);
    log.record(node, { type: "client-call-ended", id, error: failure });
  };
}
