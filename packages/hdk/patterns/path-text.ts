const CHARACTER_BYTES = 4;
const MAX_U32 = 0xffff_ffff;
/** `width:depth#text`, as leniently as Rust reads it. */
const SHARDED = /^(\d+):+\+?(\d+)#+(.*)$/s;

export function parsePath(text: string): string[] {
  return text.split(".").flatMap((part) => (part === "" ? [] : shard(part)));
}

/** Rust writes a component's text as UTF-32, so that it can be cut anywhere. */
export function componentOf(component: string | Uint8Array): Uint8Array {
  if (ArrayBuffer.isView(component)) return new Uint8Array(component);
  if (typeof component !== "string")
    throw new TypeError(`A path's component is text or bytes, not a ${typeof component}.`);
  const characters = [...component];
  const bytes = Buffer.alloc(characters.length * CHARACTER_BYTES);
  characters.forEach((character, index) => bytes.writeUInt32LE(character.codePointAt(0)!, index * CHARACTER_BYTES));
  return new Uint8Array(bytes);
}

export function textOf(component: Uint8Array): string {
  const bytes = Buffer.from(component);
  let text = "";
  for (let offset = 0; offset < bytes.length; offset += CHARACTER_BYTES) {
    const point = offset + CHARACTER_BYTES <= bytes.length ? bytes.readUInt32LE(offset) : Infinity;
    if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) {
      throw new TypeError(
        `The path component 0x${bytes.toString("hex")} is not text. Read an anchor with Anchor.fromPath.`,
      );
    }
    text += String.fromCodePoint(point);
  }
  return text;
}

/** Up to `depth` whole pieces of `width` characters, then the text itself. */
function shard(part: string): string[] {
  const match = SHARDED.exec(part);
  if (!match) return [part];
  const [width, depth, text] = [Number(match[1]), Number(match[2]), match[3]];
  if (width > MAX_U32 || depth > MAX_U32) return [part];
  const characters = [...text];
  const length = width === 0 ? 0 : Math.min(depth, Math.floor(characters.length / width));
  return [...Array.from({ length }, (_, index) => characters.slice(index * width, (index + 1) * width).join("")), text];
}
