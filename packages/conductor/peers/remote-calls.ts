import type { MessageBody, NodeId, SignedCall } from "../../network/index.js";
import {
  pack,
  rustString,
  verify,
  type AgentKey,
  type CallResponse,
  type DnaHash,
  type ZomeCall,
} from "../../protocol/index.js";
import type { Eventual } from "../../ribosome/index.js";
import type { Cell } from "../cell/cell.js";
import type { Space } from "../dht/space.js";
import { debugCellError } from "../wording/error-debug.js";
import { holochainText } from "../errors.js";
import type { CallOrigin } from "../events.js";

type Body<Type> = Extract<MessageBody, { type: Type }>;

export function callRemote(cell: Cell, toAgent: AgentKey, call: ZomeCall, caller: string): Eventual<CallResponse> {
  const { space } = cell;
  const node = space.peers.nodeOf(toAgent);
  if (node === undefined) return networkError("call_remote: no url for peer");
  const envelope = { fromAgent: cell.id.agent, toAgent, call: signCall(cell, call) };
  return new Promise((resolve) => {
    space.requests.send(
      node,
      (request) => ({ type: "call", request, ...envelope }),
      undefined,
      (reply) => {
        if (reply.type === "call-response") resolve(reply.response);
        else if (reply.type === "timeout")
          resolve(networkError("call_remote response channel dropped: likely response timeout"));
        else resolve(networkError("call_remote: the peer cannot be reached"));
      },
      caller,
    );
  });
}

/** `fromAgent` is anyone but the cell's own agent only in a forgery. */
export function sendSignal(
  cell: Cell,
  agents: AgentKey[],
  {
    zome,
    payload,
    caller,
    fromAgent = cell.id.agent,
  }: { zome: string; payload: Uint8Array; caller?: string; fromAgent?: AgentKey },
): void {
  if (agents.length === 0) return;
  const call = signCall(cell, { zome, fn: "recv_remote_signal", capSecret: null, payload });
  // All copies of a signal share a nonce, so an agent that is named twice takes only one.
  for (const toAgent of new Set(agents)) {
    const node = cell.space.peers.nodeOf(toAgent);
    if (node !== undefined) cell.space.send(node, { type: "signal", fromAgent, toAgent, call }, caller);
  }
}

export function receiveCall(space: Space, message: string, from: NodeId, body: Body<"call">): void {
  void space.conductor.stages.track(async () => {
    const response = await serve(space, message, "remote", body).catch((error: unknown) =>
      networkError(
        `invalid response to call_remote: ErrorRes { msg_id: 0, error: ${rustString(`Other(${debugCellError(holochainText(error))})`)} }`,
      ),
    );
    space.send(from, { type: "call-response", request: body.request, response });
  });
}

/** The sender hears of no failure, so it goes to the log. */
export function receiveSignal(space: Space, message: string, body: Body<"signal">): void {
  const drop = (why: string): void => space.env.log("warn", `Dropped a remote signal from ${body.fromAgent}: ${why}`);
  void space.conductor.stages.track(async () => {
    const response = await serve(space, message, "remote-signal", body).catch((error: unknown) =>
      drop(holochainText(error)),
    );
    if (response?.kind === "Unauthorized") drop(`no grant lets it call ${body.call.zome}/recv_remote_signal`);
  });
}

export function receiveDirectSignal(
  space: Space,
  { fromAgent, toAgent, payload, capSecret }: Body<"direct-signal">,
): void {
  const cell = space.cells.get(toAgent);
  if (!cell?.isRunning) return;
  const isGranted =
    fromAgent === toAgent || cell.chain.grants.find(fromAgent, capSecret, ({ kind }) => kind === "directSignal");
  if (isGranted) space.conductor.emitSignal({ cell: cell.id, zome: null, payload, from: fromAgent });
  else space.env.log("warn", `Dropped a direct signal from ${fromAgent}: no grant allows it`);
}

async function serve(
  space: Space,
  message: string,
  origin: CallOrigin,
  { fromAgent, toAgent, call }: Body<"call" | "signal">,
): Promise<CallResponse> {
  const cell = space.cells.get(toAgent);
  if (!cell?.isRunning) throw new Error(`Routing Agent Error: ${toAgent}`);
  if (!verify(fromAgent, call.signature, signedBytes(space.dna, call))) {
    throw new Error(`Authentication failure. Bad signature by provenance ${fromAgent}.`);
  }
  return cell.call(call, fromAgent, { origin, message });
}

function signCall(cell: Cell, { zome, fn, capSecret, payload }: ZomeCall): SignedCall {
  const call = { zome, fn, capSecret, payload };
  return { ...call, signature: cell.conductor.keystore.sign(cell.id.agent, signedBytes(cell.id.dna, call)) };
}

function signedBytes(dna: DnaHash, { zome, fn, capSecret, payload }: ZomeCall): Uint8Array {
  return pack([dna, zome, fn, capSecret, payload]);
}

function networkError(cause: string): CallResponse {
  return { kind: "NetworkError", message: `Other: ${cause}` };
}
