// What a client may send. docs/reference/command-line.md describes it, and fixtures/formats/driver-1.json is a kept conversation.
import * as v from "valibot";
import { bytes, count, flag, list, object, orNull, parse, strictObject, text, variants } from "../schema/index.js";

/** Requests and optional fields may be added within a version. */
export const PROTOCOL_VERSION = 1;

const conductor = text;
const names = list(text);
const cellId = list(bytes, 2, 2) as v.GenericSchema<unknown, [dna: Uint8Array, agent: Uint8Array]>;
const apiRequest = object({ type: text, value: v.optional(v.unknown()) });
const zome = object({ name: text, wasm: bytes, dependencies: v.optional(names, []) });
const role = object({
  name: text,
  dna_name: text,
  network_seed: text,
  properties: bytes,
  integrity: list(zome),
  coordinators: list(zome),
});

const REQUESTS = {
  start: { protocol: count, test: orNull(text), rerun: orNull(list(text, 1)) },
  add_conductor: {
    bootstrap: v.optional(v.nullable(text), ""),
    publish: v.optional(flag, true),
    gossip: v.optional(flag, true),
    target_arc_factor: v.optional(count, 1),
    request_timeout_ms: orNull(count),
  },
  start_up: { conductor },
  shut_down: { conductor },
  crash: { conductor },
  introduce: { conductors: names },
  read_dna: { path: text, line: orNull(text) },
  pack_app: { roles: list(role, 1), network_seed: orNull(text), defer_proofs: v.optional(flag, false) },
  update_coordinators: { conductor, cell_id: cellId, zomes: list(zome) },
  admin: { conductor, request: apiRequest },
  app: { conductor, app: text, request: apiRequest },
  call: {
    conductor,
    cell_id: cellId,
    zome_name: text,
    fn_name: text,
    payload: bytes,
    provenance: orNull(bytes),
    cap_secret: orNull(bytes),
  },
  sign: { conductor, agent: bytes, data: bytes },
  sync: { cells: list(object({ conductor, cell_id: cellId })), timeout_ms: count },
  hold: { from: v.optional(names, []), to: v.optional(names, []), kinds: v.optional(names, []) },
  wait_for_held: { fault: count, count },
  drop_held: { fault: count },
  partition: { sides: list(names) },
  heal: { fault: count },
  end: { failure: orNull(text) },
};

const request = variants("type", REQUESTS, strictObject);

export type Request = v.InferOutput<typeof request>;
export type RequestOf<Type extends Request["type"]> = Extract<Request, { type: Type }>;
export type Zome = v.InferOutput<typeof zome>;
export type Role = v.InferOutput<typeof role>;

export function readRequest(value: unknown): Request {
  return parse(request, value, ({ place, complaint }) => {
    return new Error(`The driver cannot read a request: ${place || "it"} ${complaint}.`);
  });
}

/** Checked before all else, since another version's `start` may have other fields. */
export function readStart(value: unknown): RequestOf<"start"> {
  const { type, protocol } = Object(value);
  if (type !== "start") throw new Error("The first request to the driver must be `start`.");
  if (protocol === PROTOCOL_VERSION) return readRequest(value) as RequestOf<"start">;
  const remedy =
    protocol > PROTOCOL_VERSION
      ? "Update Fermata: npm install --save-dev fermata-holochain@latest"
      : "Update the client. In Rust: cargo update fermata-sweettest";
  throw new Error(
    `The client speaks version ${protocol} of the driver's protocol, and this driver version ${PROTOCOL_VERSION}. ${remedy}`,
  );
}
