import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import {
  verify,
  type AgentKey,
  type CellId,
  type Refusal,
  type Timestamp,
  type ZomeCall,
} from "../../protocol/index.js";
import { quote } from "../wording/names.js";
import { ApiError, MalformedRequest } from "./errors.js";
import { Field } from "./field.js";
import type { Response } from "./frames.js";
import type { ApiState } from "./state.js";

const REFUSAL_HELP: { [reason: string]: string } = {
  BadCapGrant: "No grant on the cell's chain covers this caller, secret and function.",
  Duplicate: "This signed call was made before. Sign each call with a new nonce.",
  Expired: "The call's expires_at has passed on the conductor's clock.",
  Future: "The call's expires_at is more than 50 minutes ahead of the conductor's clock.",
};

export async function callZome(api: ApiState, request: Field): Promise<Response> {
  const bytes = request.at("bytes").bytes();
  const signature = request.at("signature").bytes(64);
  const { cellId, provenance, nonce, expiresAt, call } = readParams(bytes);
  if (!verify(provenance, signature, createHash("sha512").update(bytes).digest())) {
    throw badSignature(signature, provenance);
  }
  const cell = api.apps.runningCell(cellId);
  const verdict = api.runtime.nonces.witness(provenance, nonce, expiresAt, api.runtime.env.clock.nowUs());
  if (verdict !== "Fresh") throw unauthorized({ kind: "BadNonce", detail: verdict }, call);
  const response = await cell.call(call, provenance);
  switch (response.kind) {
    case "Ok":
      return { type: "zome_called", value: response.payload };
    case "Unauthorized":
      throw unauthorized(response.reason, call);
    case "AuthenticationFailed":
      throw badSignature(response.signature, response.provenance);
    case "NetworkError":
      throw new Error(response.message);
  }
}

interface Params {
  cellId: CellId;
  provenance: AgentKey;
  nonce: Uint8Array;
  expiresAt: Timestamp;
  call: ZomeCall;
}

function readParams(bytes: Uint8Array): Params {
  try {
    const params = Field.decode(bytes, "call_zome.bytes");
    return {
      cellId: params.at("cell_id").cellId(),
      provenance: params.at("provenance").hash("agent"),
      nonce: params.at("nonce").bytes(32),
      expiresAt: params.at("expires_at").integer(-Infinity),
      call: {
        zome: params.at("zome_name").text(),
        fn: params.at("fn_name").text(),
        capSecret: params.at("cap_secret").optional?.bytes(64) ?? null,
        payload: params.at("payload").bytes(),
      },
    };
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
