import type { AppWebsocket } from "@holochain/client";
import { callSite } from "../../trace/log.js";
import type { Connections } from "./connections.js";

/** Every zome call of a test passes here. A failure is given the stack of the place that made the call. */
export function observeCall<Result>(
  connections: Connections,
  appWs: AppWebsocket,
  _request: { zome_name: string; fn_name: string },
  call: () => Promise<Result>,
): Promise<Result> {
  const site = callSite();
  const explained = call().catch((error: unknown) => {
    if (!(error instanceof Error)) throw error;
    if (error.name === "NoCellForRoleName" && appWs.cachedAppInfo) {
      error.message += `\nThe app's roles are: ${Object.keys(appWs.cachedAppInfo.cell_info).join(", ")}.`;
    }
    const frames = site.stack?.split("\n").slice(1) ?? [];
    error.stack = [`${error.name}: ${error.message}`, ...frames].join("\n");
    throw error;
  });
  return connections.track(explained);
}
