import { unpackUserValue, type Leniency } from "../../protocol/index.js";

/** For what a zome in Rust may read, which has 64-bit integers. */
export const MAY_GO_TO_RUST: Leniency = { allow: ["bigint"] };

export { packUserValue as encode } from "../../protocol/index.js";

/** From a copy, since binary fields are views of what they were read from. */
export function decode(bytes: Uint8Array): unknown {
  return unpackUserValue(new Uint8Array(bytes));
}
