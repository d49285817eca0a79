import { decode, encode } from "@msgpack/msgpack";

const REQUEST = "grant_zome_call_capability";

interface GrantRequest {
  type: string;
  value?: { cap_grant?: { tag?: unknown; access?: unknown; functions?: unknown } };
}

/** Client 0.21.0 asks for a grant in a shape that Holochain 0.7.1 no longer reads. Other frames pass untouched. */
export function withNewerGrant(frame: Uint8Array): Uint8Array {
  if (!Buffer.from(frame.buffer, frame.byteOffset, Math.min(frame.length, 128)).includes(REQUEST)) return frame;
  const message = decode(frame) as { data: Uint8Array };
  const { type, value } = decode(message.data) as GrantRequest;
  if (type !== REQUEST || value?.cap_grant?.access === undefined) return frame;
  const { tag, access, functions } = value.cap_grant;
  const newer = { ...value, cap_grant: { tag, constraint: access, grant: { functions } } };
  return encode({ ...message, data: encode({ type, value: newer }) });
}
