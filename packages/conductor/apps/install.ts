import { apiDialectFor, type AgentKey, type AppDef } from "../../protocol/index.js";
import type { AppSource, Library } from "../base/environment.js";
import { messageOf } from "../base/errors.js";
import type { Cells } from "../cell/cells.js";
import { quote } from "../wording/names.js";
import type { Runtime } from "../work/runtime.js";
import { AppError, debugCell } from "./errors.js";
import { runGenesis, type NewCell } from "./genesis.js";
import { ownRoles, provisionedCells, type InstalledApp } from "./installed.js";
import { loadIntegrityZomes } from "./loading.js";
import type { Registry } from "./registry.js";
import { resolveRoles, type RoleSettings } from "./roles.js";

export interface InstallRequest {
  source: AppSource;
  agent: AgentKey | null;
  id: string | null;
  networkSeed?: string;
  roles: ReadonlyMap<string, RoleSettings>;
  ignoresGenesisFailure: boolean;
}

export async function install(
  runtime: Runtime,
  cells: Cells,
  registry: Registry,
  request: InstallRequest,
): Promise<InstalledApp> {
  const definition = await readApp(runtime.env.library, request.source);
  const { line } = definition;
  const proofs = new Map<string, Uint8Array>();
  for (const [role, { membraneProof }] of request.roles) if (membraneProof) proofs.set(role, membraneProof);
  const isDeferred = definition.allowDeferredMembraneProofs && proofs.size === 0;
  const app: InstalledApp = {
    id: request.id ?? definition.name,
    line,
    ...resolveRoles(definition, request.networkSeed, request.roles),
    agent: request.agent ?? runtime.keystore.newAgent(),
    status: isDeferred ? { kind: "awaitingProofs" } : { kind: "disabled", reason: "NeverStarted" },
    installedAt: runtime.env.clock.nowUs(),
  };
  if (!runtime.keystore.has(app.agent)) {
    const debug = apiDialectFor(line).foreignAgentKey(app.agent, provisionedCells(app).map(debugCell));
    throw new AppError(debug, debug, "This conductor lacks the agent's key. Use one from its generateAgentPubKey().");
  }
  checkIsNew(registry, app);
  for (const role of ownRoles(app)) await loadIntegrityZomes(runtime.env.library, role);
  try {
    if (!isDeferred) await runGenesis(cells, app.agent, cellsToCreate(app, proofs), request.ignoresGenesisFailure);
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

async function readApp(library: Library, source: AppSource): Promise<AppDef> {
  try {
    return await library.readApp(source);
  } catch (error) {
    const cause = messageOf(error);
    const isMissing = source.type === "path" && /There is no file at/.test(cause);
    const debug = isMissing
      ? `FfsIoError(IoError { original: Os { code: 2, kind: NotFound, message: "No such file or directory" }, path: Some(${quote(source.value)}) })`
      : unreadable(cause);
    throw new AppError(`AppBundleError(${debug})`, cause, cause);
  }
}

function unreadable(cause: string): string {
  const gzip = /cut short|is empty/.test(cause)
    ? "Kind(UnexpectedEof)"
    : /start as a gzip|it is (JSON|a manifest|a Git|a zome)/.test(cause) &&
      'Custom { kind: InvalidInput, error: "invalid gzip header" }';
  return `MrBundleError(${gzip ? `IoError("Failed to decompress bundle", ${gzip})` : quote(cause.split("\n")[0])})`;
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
