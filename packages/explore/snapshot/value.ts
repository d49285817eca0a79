import { types } from "node:util";
import { DevalueError, parse, stringify } from "devalue";
import { unpack } from "../../protocol/index.js";

/** What a snapshot's set-up returned, as devalue writes it. Files from before that hold msgpack. */
export type StoredValue = string | Uint8Array;

// devalue would store the whole of the memory that a view lies in, and give a Buffer back as a Uint8Array.
const REDUCERS = {
  Buffer: (value: unknown) => Buffer.isBuffer(value) && [value.toString("base64")],
  Bytes: (value: unknown) => types.isUint8Array(value) && [Buffer.from(value).toString("base64")],
};
const REVIVERS = {
  Buffer: ([base64]: string[]) => Buffer.from(base64, "base64"),
  Bytes: ([base64]: string[]) => new Uint8Array(Buffer.from(base64, "base64")),
};

export function storeValue(value: unknown): StoredValue {
  try {
    // The file is UTF-8, which has no form for half of a surrogate pair.
    return stringify(value, REDUCERS).replace(/\p{Surrogate}/gu, (half) => JSON.stringify(half).slice(1, -1));
  } catch (cause) {
    const place = cause instanceof DevalueError ? `, and value${cause.path} is not` : "";
    throw new TypeError(
      `A snapshot's set-up may return only plain data, such as hashes${place}. Each fork gets players of its own.`,
      { cause },
    );
  }
}

/** A new copy each time, so that no fork sees what another has changed. */
export function readValue(stored: StoredValue): unknown {
  return typeof stored === "string" ? parse(stored, REVIVERS) : unpack(stored.slice());
}
