import type { HostFunctionName } from "../../protocol/index.js";
import { after, HostError, type Host } from "../../ribosome/index.js";
import { CALLS, SIGNALS } from "./calls.js";
import { DETERMINISTIC_CRYPTO, KEYSTORE } from "./crypto.js";
import { CELL_INFO, DNA_INFO, INIT_INFO } from "./info.js";
import type { Invocation } from "./invocation.js";
import { MUST_GETS } from "./must-get.js";
import { READS } from "./reads.js";
import { isLeftOut } from "./rehearsal.js";
import { CLONES, WRITES } from "./writes.js";

const SELF_CHECK = { ...DNA_INFO, ...DETERMINISTIC_CRYPTO };
const VALIDATE = { ...SELF_CHECK, ...MUST_GETS };
const POST_COMMIT = { ...VALIDATE, ...READS, ...CELL_INFO, ...KEYSTORE, ...CALLS, ...SIGNALS };
const CALL = { ...POST_COMMIT, ...WRITES, ...CLONES };
const INIT = { ...CALL, ...INIT_INFO } satisfies Record<HostFunctionName, unknown>;

/** What each kind of invocation may use, as in Holochain. */
const PERMITTED: { [Kind in Invocation["kind"]]: Partial<Record<HostFunctionName, unknown>> } = {
  genesis_self_check: SELF_CHECK,
  validate: VALIDATE,
  post_commit: POST_COMMIT,
  call: CALL,
  init: INIT,
};

export function createHost(invocation: Invocation): Host {
  const handlers = PERMITTED[invocation.kind];
  const host: Host = (name, input) => {
    const handler = handlers[name] as ((invocation: Invocation, input: unknown) => never) | undefined;
    if (!handler) {
      const { fn, zome } = invocation;
      throw new HostError(`Host function ${name} cannot be called from zome function ${fn} in zome ${zome.name}`);
    }
    if (!("pace" in invocation)) return handler(invocation, input);
    const { pace, luck, workspace } = invocation;
    const overhear = workspace.rehearsal?.overhear;
    if (isLeftOut(workspace, name, input)) return (overhear?.(name, input, null) ?? null) as never;
    const isMustGet = name in MUST_GETS;
    if (name in CALLS || name in SIGNALS) luck.acted();
    const turn = pace.before(name, isMustGet || name in READS);
    const answer = after(isMustGet ? after(turn, () => luck.beforeRead(name)) : turn, () => handler(invocation, input));
    return overhear ? after(answer, (given) => overhear(name, input, given) as never) : answer;
  };
  const { coverage } = invocation.runtime;
  if (coverage) host.ran = (counts) => coverage.ran(invocation.zome, counts);
  return host;
}
