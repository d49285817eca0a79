import type { AppWebsocket } from "@holochain/client";
import { callSite, type CallSite } from "../../trace/index.js";
import { recordClientCall } from "../tracing/index.js";
import type { Connections } from "./connections.js";

/** Every zome call of a test passes here. */
export function observeCall<Result>(
  connections: Connections,
  appWs: AppWebsocket,
  request: { zome_name: string; fn_name: string },
  call: () => Promise<Result>,
): Promise<Result> {
  const site = callSite();
  const { backend, node } = connections;
  const observed = async (): Promise<Result> => {
    const ended = backend.log && recordClientCall(backend.log, node.id, request, site);
    try {
      const result = await call();
      ended?.();
      return result;
    } catch (error) {
      ended?.(error);
      throw error instanceof Error ? explained(error, appWs, site) : error;
    }
  };
  return connections.track(connections.moments.call(node.id, String(request?.fn_name), observed));
}

/** The client's errors have neither their message nor the caller's line in their stack, which is what runners print. */
function explained(error: Error, { cachedAppInfo }: AppWebsocket, site: CallSite): Error {
  if (error.name === "NoCellForRoleName" && cachedAppInfo) {
    error.message += `\nThe app's roles are: ${Object.keys(cachedAppInfo.cell_info).join(", ")}.`;
  }
  const frames = site.stack?.split("\n").slice(1) ?? [];
  error.stack = [`${error.name}: ${error.message}`, ...frames].join("\n");
  return error;
}
