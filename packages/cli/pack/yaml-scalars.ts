// What a scalar means to the Rust crate serde_yaml, which differs from both YAML 1.1 and 1.2: 007 is text, and -0b101 a number.
import type { Scalar } from "yaml";

const STANDARD_TAG = "tag:yaml.org,2002:";

/** In the order in which a bare scalar is tried. Each gives undefined for text that is not of its type. */
const READERS = new Map<string, (text: string) => unknown>([
  ["null", (text) => (/^(~|null|Null|NULL)$/.test(text) ? null : undefined)],
  ["bool", (text) => (/^(true|True|TRUE|false|False|FALSE)$/.test(text) ? /^t/i.test(text) : undefined)],
  ["int", integerOf],
  ["float", floatOf],
]);

/** A whole number is a bigint. Undefined if the scalar does not fit its tag. */
export function meaningOf({ source: text = "", type, tag }: Scalar): unknown {
  if (tag) return (READERS.get(tag.replace(STANDARD_TAG, "")) ?? String)(text);
  if (type !== "PLAIN" || /^[-+]?0\d+$/.test(text)) return text;
  if (text === "") return null;
  const meanings = [...READERS.values(), String].map((read) => read(text));
  return meanings.find((meaning) => meaning !== undefined);
}

/** Beyond 128 bits, digits are a float or text. */
function integerOf(text: string): bigint | undefined {
  const [, sign, digits] = /^([-+]?)(0|[1-9]\d*|0b[01]+|0o[0-7]+|0x[\da-fA-F]+)$/.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const value = sign === "-" ? -BigInt(digits) : BigInt(digits);
  return value >= -(2n ** 127n) && value < 2n ** 128n ? value : undefined;
}

function floatOf(text: string): number | undefined {
  if (/^[-+]?\.(inf|Inf|INF)$/.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  if (/^\.(nan|NaN|NAN)$/.test(text)) return NaN;
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}
