import { hashToBytes, type Hash } from "../../protocol/index.js";
import { safeInteger, sampleHash, stringLiteral, writtenVariant, type Place } from "../../shapes/index.js";
import { fieldOf } from "../model/lore-keys.js";
import { ACTORS, type Oddity } from "../model/story.js";
import { hashIn, inFormOf } from "../model/values.js";
import type { Call } from "../stage/outcome.js";
import type { Ask } from "./ask.js";
import { valueFor, withValue } from "./make.js";

/** A value at which code tends to go another way. */
export interface Edge {
  /** Completes "title …". It also tells one edge of a place from another. */
  words: string;
  value: unknown;
  /** A client would send it as readily as any other. */
  isEveryday?: boolean;
  /** It is from the zome's own code. */
  isConstant?: boolean;
}

const MOST_VARIANTS = 16;
/** Whether a text is cut at an odd or an even byte, one of each pair has a character there. */
const WIDE = [8, 30, 150].flatMap((count) => [
  { words: `is ${count} letters of two bytes`, value: "é".repeat(count) },
  { words: `is an "a" and ${count} letters of two bytes`, value: `a${"é".repeat(count)}` },
]);
const TEXTS: Edge[] = [
  { words: "is empty", value: "" },
  { words: "is only a space", value: " " },
  { words: "is one letter", value: "a" },
  { words: "has capitals, spaces and signs", value: "No: Way, <Out>/.!" },
  ...WIDE,
  { words: "is 300 letters long", value: "x".repeat(300) },
  { words: "is 70,000 letters long", value: "x".repeat(70_000) },
];

export function edgesOf(ask: Ask, place: Place): Edge[] {
  const { shape, value, field } = place;
  const everyday = (words: string, other: unknown): Edge => ({ words, value: other, isEveryday: true });
  const numbers = (values: number[]): Edge[] => [...new Set(values)].map((one) => ({ words: `is ${one}`, value: one }));
  switch (shape.kind) {
    case "string":
      return hashIn(value) ? [...hashEdges(ask, place), ...TEXTS.slice(0, 3)] : TEXTS;
    case "integer": {
      const [min, max] = [safeInteger(shape.min), safeInteger(shape.max)];
      return numbers([0, 1, -1, Number(value) + 1, 7, 101, 10_001, min, max].filter((one) => one >= min && one <= max));
    }
    case "float":
      return numbers([0, -1, 1e30, NaN]);
    case "boolean":
      return [everyday(`is ${!value}`, !value)];
    case "bytes":
      return shape.length === undefined
        ? [0, 1].map((length) => ({ words: `has ${length} bytes`, value: new Uint8Array(length) }))
        : [];
    case "hash":
      return hashEdges(ask, place);
    case "option":
      return [
        value === null || value === undefined
          ? everyday("is given", valueFor(ask, shape.of, field))
          : everyday("is left out", null),
      ];
    case "map":
      return [{ words: "is empty", value: {} }];
    case "enum":
      return shape.variants
        .slice(0, MOST_VARIANTS)
        .map((variant) => everyday(`is ${variant.name}`, valueFor(ask, writtenVariant(shape, variant), field)));
    case "list": {
      const [first] = Array.isArray(value) ? value : [];
      if (shape.length !== undefined || first === undefined) return [];
      return [
        { words: "is empty", value: [] },
        { words: "has one item", value: [first] },
        { words: "has one item twice", value: [first, first] },
        { words: "has 101 items", value: Array(101).fill(first) },
      ];
    }
    default:
      return [];
  }
}

export function constantEdge({ shape }: Place, constant: string | number): Edge | undefined {
  const fits =
    typeof constant === "string"
      ? shape.kind === "string"
      : shape.kind === "integer" && constant >= shape.min && constant <= shape.max;
  const words = `is ${typeof constant === "string" ? stringLiteral(constant) : constant}`;
  return fits ? { words, value: constant, isConstant: true } : undefined;
}

export function withEdge(call: Call, place: Place, { words, value, isEveryday, isConstant }: Edge): Call {
  const changed = withValue(call, place, value);
  const oddity: Oddity = {
    path: place.path,
    plain: place.value,
    isConstant,
    words: `${fieldOf(place.path) || "the input"} ${words}`,
  };
  return isEveryday ? changed : { ...changed, oddities: [...changed.oddities, oddity] };
}

function hashEdges({ trial: { stage }, player }: Ask, { value }: Place): Edge[] {
  const hash = hashIn(value);
  const edge = (words: string, other: Uint8Array, isEveryday = false): Edge => ({
    words,
    isEveryday,
    value: inFormOf(other, value),
  });
  if (hash?.startsWith("uhCA")) {
    const other = ACTORS.find((name) => name !== player && name !== stage.records.agentAt(hash))!;
    return [
      edge("is the caller's own key", stage.key(player), true),
      edge("is another player's key", stage.key(other), true),
      edge("is the key of nobody in the network", sampleHash("agent")),
    ];
  }
  if (!hash || !/^uhC[kE]/.test(hash)) return [];
  if (hash.startsWith("uhCE")) return [edge("names no entry", sampleHash("entry"))];
  const own = stage.records.get(hash)?.type;
  const facts = stage.records.all.filter(({ operation }) => operation !== "delete");
  const others = {
    "names a deleted record": facts.find(({ type, deletes }) => type === own && deletes.length > 0),
    "names an update": facts.find(({ type, operation }) => type === own && operation === "update"),
    "names a record of another type": facts.find(({ type }) => type !== own && type.kind === "entry"),
    "names a link": facts.find(({ type }) => type !== own && type.kind === "link"),
  };
  return [
    edge("names no record", sampleHash("action")),
    ...Object.entries(others).flatMap(([words, fact]) => (fact ? edge(words, hashToBytes(fact.hash as Hash)) : [])),
  ];
}
