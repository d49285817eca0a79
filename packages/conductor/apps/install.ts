import { apiDialectFor } from "../../protocol/codec/api-dialect.js";
import type { AgentKey, AppDef } from "../../protocol/index.js";
import type { Conductor } from "../conductor.js";
import type { AppSource } from "../environment.js";
import { AppError, debugCell, messageOf, quote } from "./errors.js";
import { runGenesis } from "./genesis.js";
import type { NewCell } from "./genesis.js";
import { ownRoles, provisionedCells } from "./installed.js";
import type { InstalledApp } from "./installed.js";
import type { Registry } from "./registry.js";
import { resolveRoles } from "./roles.js";
import type { RoleSettings } from "./roles.js";

export interface InstallRequest {
  source: AppSource;
  agent?: AgentKey;
  id?: string;
  networkSeed?: string;
  roles: ReadonlyMap<string, RoleSettings>;
  ignoresGenesisFailure: boolean;
}

export async function install(
  conductor: Conductor,
  registry: Registry,
  request: InstallRequest,
): Promise<InstalledApp> {
  const definition = await readApp(conductor, request.source);
  const { line } = definition;
  if (request.agent && !conductor.keystore.has(request.agent)) {
    const debug = apiDialectFor(line).foreignAgentKey(request.agent);
    throw new AppError(debug, debug, "Use a key from this conductor's generateAgentPubKey().");
  }
  const proofs = new Map<string, Uint8Array>();
  for (const [role, { membraneProof }] of request.roles) if (membraneProof) proofs.set(role, membraneProof);
  const isDeferred = definition.allowDeferredMembraneProofs && proofs.size === 0;
  const app: InstalledApp = {
    id: request.id ?? definition.name,
    line,
    ...resolveRoles(definition, request.networkSeed, request.roles),
    agent: request.agent ?? conductor.keystore.newAgent(),
    status: isDeferred ? { kind: "awaitingProofs" } : { kind: "disabled", reason: "NeverStarted" },
    installedAt: conductor.env.clock.nowUs(),
  };
  checkIsNew(registry, app);
  try {
    if (!isDeferred) await runGenesis(conductor, app.agent, cellsToCreate(app, proofs), request.ignoresGenesisFailure);
  } catch (error) {
    if (request.ignoresGenesisFailure) registry.put(app);
    throw error;
  }
  return registry.put(app);
}

export function cellsToCreate(app: InstalledApp, proofs: ReadonlyMap<string, Uint8Array>): NewCell[] {
  return ownRoles(app)
    .filter((role) => role.isProvisioned)
    .map(({ name, dna, dnaHash, initProperties }) => {
      return { role: name, dna, dnaHash, initProperties, membraneProof: proofs.get(name) ?? null };
    });
}

async function readApp(conductor: Conductor, source: AppSource): Promise<AppDef> {
  try {
    return await conductor.env.library.readApp(source);
  } catch (error) {
    const cause = messageOf(error);
    const isMissing = source.type === "path" && /There is no file at/.test(cause);
    const debug = isMissing
      ? `FfsIoError(IoError { original: Os { code: 2, kind: NotFound, message: "No such file or directory" }, path: Some(${quote(source.value)}) })`
      : `MrBundleError(${quote(cause.split("\n")[0] ?? "")})`;
    throw new AppError(`AppBundleError(${debug})`, cause, cause);
  }
}

function checkIsNew(registry: Registry, app: InstalledApp): void {
  for (const cell of provisionedCells(app)) {
    const owner = registry.ownerOf(cell);
    if (!owner) continue;
    const debug = `CellAlreadyExists(${debugCell(cell)})`;
    const help = `The app ${quote(owner.id)} has this DNA and agent already. Use another agent key or network seed.`;
    throw new AppError(debug, debug, help);
  }
  if (registry.find(app.id)) {
    const debug = `AppAlreadyInstalled(${quote(app.id)})`;
    throw new AppError(debug, debug, "Give this one another installed_app_id.");
  }
}
