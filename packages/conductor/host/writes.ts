import type { ActionData, ActionHash, ActionOf, Entry } from "../../protocol/index.js";
import { after, HostError, type Eventual } from "../../ribosome/index.js";
import { holochainText } from "../base/errors.js";
import { hashOfEntry } from "../chain/authored-ops.js";
import { heldRecord } from "../dht/read-records.js";
import type { CellInvocation, Handlers } from "./invocation.js";

export const WRITES = {
  create: (call, { entryType, entry, ordering }) =>
    write(call, { type: "Create", entryType, entryHash: hashOfEntry(call.zomes.codec, entry) }, ordering, entry),

  update(call, { original, entry, ordering }) {
    const { entryType, entryHash: originalEntry } = entryAction(call, original);
    const entryHash = hashOfEntry(call.zomes.codec, entry);
    const data: ActionData = { type: "Update", originalAction: original, originalEntry, entryType, entryHash };
    return write(call, data, ordering, entry);
  },

  delete: (call, { action, ordering }) =>
    write(call, { type: "Delete", deletesAction: action, deletesEntry: entryAction(call, action).entryHash }, ordering),

  create_link: (call, { ordering, ...link }) => write(call, { type: "CreateLink", ...link }, ordering),

  delete_link: (call, { createLink, options, ordering }) =>
    after(call.cascade.get(createLink, options), (record) => {
      const link = record?.signed.action;
      if (link?.type !== "CreateLink") throw missingRecord(createLink);
      return write(call, { type: "DeleteLink", base: link.base, createLink }, ordering);
    }),

  close_chain(call, { newTarget }) {
    try {
      return write(call, { type: "CloseChain", newTarget }, "strict");
    } catch (error) {
      // The key that it migrates to may have to sign, and may not be in the keystore.
      throw error instanceof HostError ? new HostError(`Other: ${error.message}`) : error;
    }
  },

  open_chain: (call, { prevTarget, closeHash }) => write(call, { type: "OpenChain", prevTarget, closeHash }, "strict"),

  schedule({ workspace, zome }, fn) {
    workspace.scheduled.push({ zome: zome.name, fn });
    return null;
  },
} satisfies Handlers<CellInvocation>;

export const CLONES = {
  create_clone_cell: ({ apps, cell }, input) => forGuest(() => apps.createClone(cell, input)),
  enable_clone_cell: ({ apps, cell }, clone) => forGuest(() => apps.enableClone(cell, clone)),
  disable_clone_cell: ({ apps, cell }, clone) => forGuest(() => apps.disableClone(cell, clone)).then(() => null),
  delete_clone_cell: ({ apps, cell }, clone) => forGuest(() => apps.deleteClone(cell, clone)).then(() => null),
} satisfies Handlers<CellInvocation>;

/** Turns the conductor's failure into one that the guest can handle. */
export async function forGuest<Value>(work: () => Eventual<Value>): Promise<Value> {
  try {
    return await work();
  } catch (error) {
    throw new HostError(holochainText(error));
  }
}

function write(
  call: CellInvocation,
  data: ActionData,
  ordering: "strict" | "relaxed",
  entry: Entry | null = null,
): ActionHash {
  return call.workspace.write(data, entry, ordering, call.runtime.env.clock.nowUs());
}

/** Holochain looks only locally, so what is to be changed must have been held or fetched before. */
function entryAction({ cascade }: CellInvocation, hash: ActionHash): ActionOf<"Create" | "Update"> {
  const action = heldRecord(cascade.view, hash)?.record.signed.action;
  if (action?.type !== "Create" && action?.type !== "Update") throw missingRecord(hash);
  return action;
}

function missingRecord(hash: ActionHash): HostError {
  return new HostError(`A mandatory record is missing, dht hash: ${hash}`);
}
