export type * from "./model/actions.js";
export type * from "./model/apps.js";
export type * from "./model/calls.js";
export type * from "./model/entries.js";
export type * from "./model/hashes.js";
export type * from "./model/host-functions.js";
export type * from "./model/ops.js";
export type * from "./model/queries.js";

export { actionOf, isAuthentic, signAction } from "./actions.js";
export * from "./model/entry-of-action.js";
export { BundleError, MAX_UNPACKED_BYTES, packBundle } from "./bundles/archive.js";
export { appOfRoles } from "./bundles/app.js";
export { bareDnaName, wrapDna } from "./bundles/bare-dna.js";
/** @internal Their types are Valibot's, which users do not have. */
export * from "./bundles/manifests.js";
/** @internal */
export { checkRoles, checkZomeNames } from "./bundles/manifest-rules.js";
export { withModifiers } from "./bundles/dna.js";
export { propertiesInManifest, readProperties } from "./bundles/properties.js";
export { readAppBundle, readCoordinatorBundle, readDnaBundle } from "./bundles/read.js";
export { readWebApp, type WebApp } from "./bundles/web-app.js";
export { type Codec, codecFor, LINES } from "./codec/codec.js";
export type { GuestCodec, HostImport } from "./codec/guest.js";
export { rustBytes, rustString } from "./codec/rust-text.js";
export type { GuestError } from "./codec/wasm-errors.js";
export * from "./crypto/boxes.js";
export { agentKeyOf, sign, verify } from "./crypto/signatures.js";
export * from "./crypto/hashes.js";
export { MsgpackError } from "./msgpack/layout.js";
export { pack, packBriefly, Packed } from "./msgpack/pack.js";
export { unpack } from "./msgpack/unpack.js";
export { isWellFormed, opsOf, placesOf, publicOp, warrantOp } from "./ops.js";
export { Recent } from "./cache/recent.js";
export { type Behaviour, behaviourOf, type WasmFeature } from "./behaviour.js";
export { type OptionalRequest, apiDialectFor } from "./codec/api-dialect.js";
export { bytesAt, endOfValue, isMap, MAX_NESTING, partsOf } from "./msgpack/layout.js";
export {
  checkWholeText,
  FOR_RUST,
  type Leniency,
  PACKED_PAYLOAD,
  packUserValue,
  unpackUserValue,
} from "./msgpack/user-values.js";
