import { compareHashes, type ActionHash, type CapAccess } from "../../protocol/index.js";
import type { FunctionSpec, ZomeSpec } from "../api/spec.js";
import type { Session } from "./session.js";

/** The tag under which `@holochain/client` has the Admin API grant its signing key. */
const CLIENT_GRANT_TAG = "zome-call-signing-key";

/** All that can be called by name, with the callbacks that peers reach. */
export function functionsOf({ functions = {}, receive, onRemoteSignal }: ZomeSpec): Map<string, FunctionSpec> {
  const all = new Map<string, FunctionSpec>(
    Object.entries(functions).map(([name, fn]) => [name, typeof fn === "function" ? { run: fn } : fn]),
  );
  if (receive) all.set("receive", { access: "public", run: (hdk, message) => receive(hdk, message, hdk.caller) });
  if (onRemoteSignal) {
    const run: FunctionSpec["run"] = async (hdk, payload) => void (await onRemoteSignal(hdk, payload, hdk.caller));
    all.set("recv_remote_signal", { access: "public", run });
  }
  return all;
}

/** Holochain has no such level: any grant that covers a function opens it. So the zome itself looks at the grant. */
export function checkIsAuthor(session: Session): void {
  const { grant } = session.askNow("call_info", null);
  if (grant === null || (grant.tag === CLIENT_GRANT_TAG && grant.access.kind === "assigned")) return;
  throw new Error('Unauthorized: its access is "author", so only the agent and its own clients may call it.');
}

export function checkGrantable(spec: ZomeSpec, names: string[], tag: string): void {
  if (tag === CLIENT_GRANT_TAG) throw new TypeError(`The tag ${tag} marks a client's grant. Choose another.`);
  const functions = functionsOf(spec);
  for (const name of names) {
    if (!functions.has(name))
      throw new TypeError(`Zome ${spec.name} has no function ${JSON.stringify(name)} to grant.`);
    if (functions.get(name)!.access === "author") {
      throw new TypeError(`${name} cannot be granted, since its access is "author".`);
    }
  }
}

export function writeGrant(session: Session, tag: string, access: CapAccess, names: string[]): Promise<ActionHash> {
  // Holochain keeps both as ordered sets.
  const functions = [...new Set(names)].sort().map((name): [string, string] => [session.zome.spec.name, name]);
  if (access.kind === "assigned") access = { ...access, assignees: [...new Set(access.assignees)].sort(compareHashes) };
  return session.ask("create", {
    entryType: { kind: "CapGrant" },
    entry: { kind: "CapGrant", grant: { tag, access, capability: { kind: "zomeCall", functions } } },
    ordering: "strict",
  });
}
