import { createPrivateKey, createPublicKey, sign } from "node:crypto";
import { encode } from "@msgpack/msgpack";
import { holoHash, sha } from "./bytes.js";

const PKCS8_PREFIX = Buffer.from("302e020100300506032b657004220420", "hex");

export interface Signer {
  key: Uint8Array;
  secret: Uint8Array;
  sign(data: Uint8Array): Uint8Array;
  signCall(params: object): { bytes: Uint8Array; signature: Uint8Array };
}

/** A key and a capability secret that are the same in every run. */
export function signerNamed(name: string): Signer {
  const der = Buffer.concat([PKCS8_PREFIX, sha(256, name)]);
  const privateKey = createPrivateKey({ key: der, format: "der", type: "pkcs8" });
  const publicKey = createPublicKey(privateKey).export({ format: "der", type: "spki" }).subarray(-32);
  return {
    key: holoHash("agent", publicKey),
    secret: sha(512, name),
    sign: (data) => sign(null, data, privateKey),
    signCall(params) {
      const bytes = encode(params);
      return { bytes, signature: sign(null, sha(512, bytes), privateKey) };
    },
  };
}

/** Signs every ordinary call, under a grant that the first one adds to the chain, as Tryorama does. */
export const CLIENT = signerNamed("client");
