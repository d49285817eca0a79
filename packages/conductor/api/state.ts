import type { Apps } from "../apps/apps.js";
import type { Cells } from "../cell/cells.js";
import type { AgentInfo } from "../peers/agent-info.js";
import type { Traffic } from "../peers/traffic.js";
import type { Runtime } from "../work/runtime.js";
import type { AppInterface, OpenInterfaces } from "./interfaces.js";
import type { Tokens } from "./tokens.js";

/** What the handlers of Admin and App requests work on. */
export interface ApiState {
  runtime: Runtime;
  apps: Apps;
  cells: Cells;
  traffic: Traffic;
  tokens: Tokens;
  interfaces: OpenInterfaces;
  /** Peers that a client introduced, of DNAs that did not run here at the time. */
  strangers: Map<string, AgentInfo>;
  listenAdmin(port: number, allowedOrigins?: string): Promise<number>;
  attach(settings: AppInterface): Promise<number>;
}
