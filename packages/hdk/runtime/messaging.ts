import { hashToBytes, type CallTarget } from "../../protocol/index.js";
import type { CallOptions, Messaging } from "../api/hdk.js";
import { toBase64, type AgentPubKey } from "../base/hashes.js";
import { checkGrantable, writeGrant } from "./access.js";
import { decode, encode, MAY_GO_TO_RUST } from "./payloads.js";
import type { Session } from "./session.js";

const SECRET_BYTES = 64;

export function messaging(session: Session): Messaging {
  const { spec } = session.zome;

  async function call<Result>(
    target: CallTarget,
    fn: string,
    input: unknown,
    options: CallOptions = {},
  ): Promise<Result> {
    const { zome = spec.name, secret = null } = options;
    const payload = encode(input, `The input of ${fn}`, MAY_GO_TO_RUST);
    const [response] = await session.ask("call", [{ target, zome, fn, capSecret: secret, payload }]);
    if (response.kind === "Ok") return decode(response.payload) as Result;
    if (response.kind === "NetworkError") throw new Error(`NetworkError in calling ${zome}/${fn}: ${response.message}`);
    if (response.kind === "AuthenticationFailed") throw new Error(`AuthenticationFailed in calling ${zome}/${fn}`);
    const hint =
      fn === "receive" ? "The zome must define `receive`." : 'It needs access: "public", or a grant\'s secret.';
    const help = response.reason.kind === "BadCapGrant" ? ` ${hint}` : "";
    throw new Error(`Unauthorized to call ${zome}/${fn}: ${response.reason.kind}.${help}`);
  }

  const remote = (agent: AgentPubKey): CallTarget => ({ kind: "agent", agent: toBase64(agent, "agent") });

  return {
    emitSignal: (payload) => void session.askNow("emit_signal", encode(payload, "The signal")),

    sendRemoteSignal(to, payload) {
      if (!Array.isArray(to)) throw new TypeError("sendRemoteSignal takes a list of agents, then the payload.");
      const agents = to.map((agent) => toBase64(agent, "agent"));
      session.askNow("send_remote_signal", { agents, payload: encode(payload, "The signal") });
    },

    send: async (agent, message) => call(remote(agent), "receive", message),

    call: (fn, input, { role, ...options } = {}) =>
      call(role === undefined ? { kind: "local" } : { kind: "role", role }, fn, input, options),

    callRemote: async (agent, fn, input, options) => call(remote(agent), fn, input, options),

    async grant(functions, { to, tag = "" } = {}) {
      checkGrantable(spec, functions, tag);
      const secret = session.askNow("random_bytes", SECRET_BYTES);
      const assignees = to?.map((agent) => toBase64(agent, "agent"));
      const access = assignees
        ? ({ kind: "assigned", secret, assignees } as const)
        : ({ kind: "transferable", secret } as const);
      return { hash: hashToBytes(await writeGrant(session, tag, access, functions)), secret: new Uint8Array(secret) };
    },
  };
}
