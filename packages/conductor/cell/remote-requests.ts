import { rustString, verify, type CallResponse, type Refusal } from "../../protocol/index.js";
import { holochainText } from "../base/errors.js";
import type { Occasion } from "../host/invocation.js";
import type { Body } from "../peers/messenger.js";
import { networkError, signedBytes } from "../peers/remote-calls.js";
import { debugCellError } from "../wording/error-debug.js";
import type { Cell } from "./cell.js";

export function receiveCall(cell: Cell | undefined, message: string, body: Body<"call">): Promise<CallResponse> {
  return serve(cell, { origin: "remote", message }, body).catch((error: unknown) => {
    const cause = rustString(`Other(${debugCellError(holochainText(error))})`);
    return networkError(`invalid response to call_remote: ErrorRes { msg_id: 0, error: ${cause} }`);
  });
}

/** Gives the reason if it was dropped, since the sender hears of no failure. */
export function receiveSignal(cell: Cell | undefined, message: string, body: Body<"signal">): Promise<string | null> {
  return serve(cell, { origin: "remote-signal", message }, body).then(
    (response) => (response.kind === "Unauthorized" ? whyRefused(response.reason, body.call.zome) : null),
    holochainText,
  );
}

export function receiveDirectSignal(cell: Cell | undefined, body: Body<"direct-signal">): void {
  if (!cell?.isRunning) return;
  const { fromAgent, toAgent, payload, capSecret } = body;
  const isGranted =
    fromAgent === toAgent || cell.chain.grants.find(fromAgent, capSecret, ({ kind }) => kind === "directSignal");
  if (isGranted) cell.runtime.emitSignal({ cell: cell.id, zome: null, payload, from: fromAgent });
  else cell.runtime.env.log("warn", `Dropped a direct signal from ${fromAgent}: no grant allows it`);
}

async function serve(cell: Cell | undefined, occasion: Occasion, body: Body<"call" | "signal">): Promise<CallResponse> {
  const { fromAgent, toAgent, call } = body;
  if (!cell?.isRunning) throw new Error(`Routing Agent Error: ${toAgent}`);
  if (!verify(fromAgent, call.signature, signedBytes(cell.id.dna, call))) {
    throw new Error(`Authentication failure. Bad signature by provenance ${fromAgent}.`);
  }
  const { zome, fn, capSecret, nonce, expiresAt } = call;
  const detail = cell.runtime.nonces.witness(fromAgent, nonce, expiresAt, cell.runtime.env.clock.nowUs());
  if (detail !== "Fresh") return { kind: "Unauthorized", reason: { kind: "BadNonce", detail }, capSecret, zome, fn };
  return cell.call(call, fromAgent, occasion);
}

function whyRefused(reason: Refusal, zome: string): string {
  if (reason.kind === "BlockedProvenance") return "its sender is blocked";
  if (reason.kind !== "BadNonce") return `no grant lets it call ${zome}/recv_remote_signal`;
  return reason.detail === "Duplicate"
    ? "this conductor has taken that signal already, for this agent or another"
    : "by this conductor's clock it is over 5 minutes old, or from over 45 minutes ahead";
}
