import { pack, type AgentKey, type CallResponse, type Refusal, type ZomeCall } from "../../protocol/index.js";
import { describePayload, ZomeError, type Host } from "../../ribosome/index.js";
import { explainBadPayload, nearestName } from "../../shapes/index.js";
import { ConductorError } from "../base/errors.js";
import type { LoadedZome } from "../base/zomes.js";
import { allowsCall } from "../chain/grants.js";
import type { Occasion } from "../host/invocation.js";
import type { Runtime } from "../work/runtime.js";
import type { Author } from "./author.js";
import type { Commits } from "./commit.js";

/** The other kinds of response arise on the way to a cell. */
export type CellResponse = Extract<CallResponse, { kind: "Ok" | "Unauthorized" }>;

/** A zome call on a cell whose `init` has run: the grant, the function, validation, and the commit. */
export async function callZome(
  cell: Author,
  commits: Commits,
  call: ZomeCall,
  provenance: AgentKey,
  occasion: Occasion,
): Promise<CellResponse> {
  const { fn, capSecret, payload } = call;
  if (fn === "init") return { kind: "Ok", payload: pack("Pass") };
  const zome = cell.zomes.named(call.zome);

  const refuse = (reason: Refusal): CellResponse => ({ kind: "Unauthorized", reason, capSecret, zome: zome.name, fn });
  const isAuthor = provenance === cell.id.agent;
  const grant = isAuthor
    ? null
    : cell.chain.grants.find(provenance, capSecret, (what) => allowsCall(what, zome.name, fn));
  if (grant === undefined) return refuse({ kind: "BadCapGrant" });
  if (cell.space.peers.blocked.has(provenance)) return refuse({ kind: "BlockedProvenance" });

  const workspace = occasion.workspace ?? cell.newWorkspace();
  const run = { kind: "call", zome, fn, workspace, provenance, grant } as const;
  const keepWrites = async (id: string): Promise<void> => {
    if (workspace.records.length > 0) await cell.validate(workspace);
    const hasWork = workspace.records.length > 0 || workspace.scheduled.length > 0;
    if (hasWork && !occasion.workspace) await commits.inTurn(workspace, [zome], id);
  };
  const { runtime } = cell;
  runtime.runningCalls++;
  try {
    const running = (host: Host): Promise<Uint8Array> => runFunction(runtime, zome, call, host);
    return { kind: "Ok", payload: await cell.invoke(run, { payload, ...occasion }, running, keepWrites) };
  } finally {
    runtime.runningCalls--;
  }
}

async function runFunction(
  runtime: Runtime,
  zome: LoadedZome,
  { fn, payload }: ZomeCall,
  host: Host,
): Promise<Uint8Array> {
  if (!zome.code.functions.includes(fn)) {
    const names = zome.code.functions.filter((name) => !name.startsWith("__"));
    const meant = nearestName(fn, names);
    throw new ConductorError(
      `Attempted to call a zome function that doesn't exist: Zome: ${zome.name} Fn ${fn}`,
      `The zome has these functions: ${names.join(", ")}.${meant ? ` Did you mean ${meant}?` : ""}`,
    );
  }
  try {
    const output = await zome.code.call(fn, payload, host);
    const lag = runtime.lagging();
    if (lag) await lag;
    return output;
  } catch (error) {
    if (error instanceof ZomeError && error.isBadPayload) {
      error.message += `\n${zome.name}/${fn} cannot decode its payload, which was: ${describePayload(payload)}`;
      const misfit = explainBadPayload(zome.code, fn, payload);
      if (misfit) error.message += `\n${misfit}`;
    }
    throw error;
  }
}
