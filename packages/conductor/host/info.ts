import { HostError } from "../../ribosome/index.js";
import type { CellInvocation, Handlers, Invocation } from "./invocation.js";

/** Well past what a guest's memory could take. */
const MAX_RANDOM_BYTES = 2 ** 30;

export const DNA_INFO = {
  dna_info: ({ zomes: { def, hash } }) => ({
    name: def.name,
    hash,
    modifiers: def.modifiers,
    zomeNames: def.integrity.map(({ name }) => name),
  }),

  zome_info: ({ zomes, zome }) => zomes.infoOf(zome),

  trace(invocation, { level, message }) {
    const { runtime, zomes, zome, agent } = invocation;
    const call = "id" in invocation ? invocation.id : undefined;
    runtime.env.record?.({ type: "log", call, cell: { dna: zomes.hash, agent }, zome: zome.name, level, message });
    runtime.env.log(level, `${zome.name}: ${message}`, "zome");
    return null;
  },
} satisfies Handlers<Invocation>;

export const CELL_INFO = {
  agent_info: ({ agent, workspace, earlierHead }) => ({ agent, head: earlierHead ?? workspace.head }),

  call_info: ({ provenance, fn, workspace, agent, grant, earlierHead }) => ({
    provenance,
    fn,
    asAt: earlierHead ?? workspace.base,
    author: agent,
    grant,
  }),

  sys_time: ({ pace }) => pace.nowUs(),

  random_bytes({ runtime }, length) {
    if (length > MAX_RANDOM_BYTES)
      throw new HostError(`random_bytes gives at most ${MAX_RANDOM_BYTES} bytes, not ${length}`);
    return runtime.env.randomBytes(length);
  },
} satisfies Handlers<CellInvocation>;

export const INIT_INFO = {
  get_init_properties: ({ initProperties }) => initProperties,
} satisfies Handlers<CellInvocation>;
