import type {
  AdminWebsocket,
  AgentPubKey,
  AppInfo,
  AppWebsocket,
  CallZomeRequest,
  ClonedCell,
  ProvisionedCell,
  RoleName,
} from "@holochain/client";

/** An installed app, with its cells in a form that can be called. */
export interface AgentApp {
  /** The id that it is installed under. */
  appId: string;
  /** Its agent's key. */
  agentPubKey: AgentPubKey;
  /** Its cells, in order. */
  cells: CallableCell[];
  /** Its cells by role name, or by clone id. */
  namedCells: Map<RoleName, CallableCell>;
}

/** A cell as the client describes it, with a `callZome` of its own. */
export type CallableCell = Pick<ClonedCell | ProvisionedCell, "name" | "cell_id" | "dna_modifiers"> &
  Partial<ClonedCell> &
  Partial<ProvisionedCell> & { callZome: CallZomeFn };

/** Calls a function of one cell, and resolves to its decoded result. */
export type CallZomeFn = <Result>(request: CellZomeCallRequest, timeoutMs?: number) => Promise<Result>;

/** A zome call to a cell that is already known: `{ zome_name, fn_name, payload }`. */
export type CellZomeCallRequest = Omit<CallZomeRequest, "cap_secret" | "cell_id">;

/** Enables an app, and gives its cells in a form that can be called. */
export async function enableAndGetAgentApp(
  adminWs: AdminWebsocket,
  appWs: AppWebsocket,
  appInfo: AppInfo,
): Promise<AgentApp> {
  await adminWs.enableApp({ installed_app_id: appInfo.installed_app_id });
  return agentAppOf(appWs, appInfo);
}

export function agentAppOf(appWs: AppWebsocket, appInfo: AppInfo): AgentApp {
  const namedCells = new Map<string, CallableCell>();
  for (const [role, infos] of Object.entries(appInfo.cell_info)) {
    for (const { value: cell } of infos) {
      if ("cell_id" in cell) namedCells.set("clone_id" in cell ? cell.clone_id : role, getCallableCell(appWs, cell));
    }
  }
  return {
    appId: appInfo.installed_app_id,
    agentPubKey: appInfo.agent_pub_key,
    cells: [...namedCells.values()],
    namedCells,
  };
}

/** Adds `callZome` to a cell as the client gives it, such as a new clone cell. */
export function getCallableCell<Cell extends ClonedCell | ProvisionedCell>(
  appWs: AppWebsocket,
  cell: Cell,
): Cell & CallableCell {
  return {
    ...cell,
    callZome: (request, timeoutMs) =>
      appWs.callZome({ ...request, cell_id: cell.cell_id, payload: request.payload ?? null }, timeoutMs),
  };
}

/** A shorthand for calling the functions of one zome. */
export function getZomeCaller(
  cell: CallableCell,
  zomeName: string,
): <Result>(fnName: string, payload?: unknown, timeoutMs?: number) => Promise<Result> {
  return (fnName, payload, timeoutMs) => cell.callZome({ zome_name: zomeName, fn_name: fnName, payload }, timeoutMs);
}
