import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import type * as v from "valibot";
import { verify, type AgentKey, type Refusal, type ZomeCall } from "../../protocol/index.js";
import { object, orNull } from "../../schema/index.js";
import { quote } from "../wording/names.js";
import { ApiError, MalformedRequest } from "./errors.js";
import { ApiRequest } from "./request.js";
import { bytes, cellId, hash, text, timestamp } from "./shapes.js";
import type { Response } from "./frames.js";
import type { ApiState } from "./state.js";

const REFUSAL_HELP: { [reason: string]: string } = {
  BadCapGrant: "No grant on the cell's chain covers this caller, secret and function.",
  Duplicate: "This signed call was made before. Sign each call with a new nonce.",
  Expired: "The call's expires_at has passed on the conductor's clock.",
  Future: "The call's expires_at is more than 50 minutes ahead of the conductor's clock.",
};

const signedCall = object({ bytes: bytes(), signature: bytes(64) });
const params = object({
  cell_id: cellId,
  provenance: hash("agent"),
  nonce: bytes(32),
  expires_at: timestamp,
  zome_name: text,
  fn_name: text,
  cap_secret: orNull(bytes(64)),
  payload: bytes(),
});

export async function callZome(api: ApiState, request: ApiRequest): Promise<Response> {
  const { bytes, signature } = request.read(signedCall);
  const { provenance, nonce, ...given } = readParams(bytes);
  const call = { zome: given.zome_name, fn: given.fn_name, capSecret: given.cap_secret, payload: given.payload };
  if (!verify(provenance, signature, createHash("sha512").update(bytes).digest())) {
    throw badSignature(signature, provenance);
  }
  const cell = api.apps.runningCell(given.cell_id);
  const verdict = api.runtime.nonces.witness(provenance, nonce, given.expires_at, api.runtime.env.clock.nowUs());
  if (verdict !== "Fresh") throw unauthorized({ kind: "BadNonce", detail: verdict }, call);
  const response = await cell.call(call, provenance);
  if (response.kind === "Unauthorized") throw unauthorized(response.reason, call);
  return { type: "zome_called", value: response.payload };
}

function readParams(bytes: Uint8Array): v.InferOutput<typeof params> {
  try {
    return ApiRequest.decode("call_zome.bytes", bytes).read(params);
  } catch (error) {
    if (!(error instanceof MalformedRequest)) throw error;
    throw new Error(`Serialization error while using a InterfaceApi: Bytes(Deserialize(${quote(error.help)}))`);
  }
}

function badSignature(signature: Uint8Array, provenance: AgentKey): ApiError {
  return new ApiError(
    "zome_call_authentication_failed",
    `Authentication failure. Bad signature ${debugSecret(signature)} by provenance AgentPubKey(${provenance}).`,
    "The provenance's key must sign the SHA-512 of the call's bytes.",
  );
}

function unauthorized(refusal: Refusal, { capSecret, zome, fn }: ZomeCall): ApiError {
  const reason = refusal.kind === "BadNonce" ? `BadNonce(${quote(refusal.detail)})` : refusal.kind;
  const secret = capSecret ? `Some(${debugSecret(capSecret)})` : "None";
  return new ApiError(
    "zome_call_unauthorized",
    `Call was not authorized with reason ${reason}, cap secret ${secret} to call the function ${fn} in zome ${zome}`,
    REFUSAL_HELP[refusal.kind === "BadNonce" ? refusal.detail : refusal.kind],
  );
}

function debugSecret(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("hex");
}
