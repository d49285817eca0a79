// Many apps cannot run without DNA properties, and leave them to whoever installs them. Their decoders say what is missing.
import { messageOf } from "../../conductor/index.js";
import { exampleOf, propertyKey, stringLiteral } from "../../shapes/index.js";
import type { Fn, Subject } from "../model/subject.js";
import type { AuditSetup } from "../stage/set-up.js";
import { onStage } from "../stage/open-stage.js";

type Keys = { alice: Uint8Array };

interface Guess {
  code: string;
  value(keys: Keys): unknown;
}

const KEY: Guess = { code: "asText(keys.alice)", value: ({ alice }) => `u${Buffer.from(alice).toString("base64url")}` };
const GUESSES: Guess[] = [
  { code: "100", value: () => 100 },
  KEY,
  { code: "[...keys.alice]", value: ({ alice }) => [...alice] },
  { code: "false", value: () => false },
  { code: `[${KEY.code}]`, value: (keys) => [KEY.value(keys)] },
  { code: "[]", value: () => [] },
  { code: "{}", value: () => ({}) },
];
const ABSENT = /invalid type: unit value, expected struct/;
const MISSING = /missing field `([^`]+)`/;
const WRONG = /invalid (type|value|length)|unknown variant|HoloHash error|BadSize|BadPrefix/;
const MOST_FIELDS = 12;

/** The text of a set-up module with properties that the zomes can decode, if they need some and the bundle has none. */
export async function guessProperties(subject: Subject, roles: string[]): Promise<string | undefined> {
  const guessed = new Map<string, Map<string, Guess>>();
  const properties = ({ role, keys }: { role: string; keys: Keys }): unknown =>
    guessed.has(role)
      ? Object.fromEntries([...guessed.get(role)!].map(([name, guess]) => [name, guess.value(keys)]))
      : undefined;
  const complaints = (functions: Fn[]): Promise<Map<Fn, string>> => complaintsOf(subject, functions, { properties });

  const first = await complaints(subject.functions.filter(({ role }) => roles.includes(role)));
  for (const role of roles) {
    const needy = [...first]
      .filter(([fn, text]) => fn.role === role && ABSENT.test(text))
      .map(([fn]) => fn)
      .slice(0, 3);
    if (needy.length === 0) continue;
    const fields = new Map<string, Guess>();
    guessed.set(role, fields);
    const complaint = async (): Promise<string> => [...(await complaints(needy)).values()].join("\n");
    for (let text = await complaint(); MISSING.test(text) && fields.size < MOST_FIELDS;) {
      const [, field] = MISSING.exec(text)!;
      if (fields.has(field)) break;
      for (const guess of GUESSES) {
        fields.set(field, guess);
        if (!WRONG.test((text = await complaint()))) break;
      }
    }
  }
  if (guessed.size === 0) return undefined;
  const lines = [...guessed].map(([role, fields]) => {
    const pairs = [...fields].map(([name, { code }]) => ` ${propertyKey(name)}: ${code}`);
    return `  if (role === ${stringLiteral(role)}) return {${pairs.join(",")}${pairs.length > 0 ? " " : ""}};`;
  });
  const needsText = lines.some((line) => line.includes("asText"));
  return [
    ...(needsText ? ['const asText = (key) => `u${Buffer.from(key).toString("base64url")}`;', ""] : []),
    "// The bundle has no properties and its zomes need some, so these were made up. Give the real ones with --setup.",
    "export function properties({ role, keys }) {",
    ...lines,
    "}",
    "",
  ].join("\n");
}

/** The error of each function for its plainest input. If the app does not install, they all have that one. */
async function complaintsOf(subject: Subject, functions: Fn[], setup: AuditSetup): Promise<Map<Fn, string>> {
  const errors = new Map<Fn, string>();
  const ask: Parameters<typeof onStage>[1] = async (stage) => {
    for (const fn of functions) {
      const input = exampleOf(fn.input);
      const { error } = input === undefined ? {} : await stage.rehearse({ player: "alice", fn, input, oddities: [] });
      if (error !== undefined && !error.includes("cannot decode its payload")) errors.set(fn, error);
    }
  };
  await onStage(subject, ask, setup).catch((error: unknown) => {
    for (const fn of functions) errors.set(fn, messageOf(error));
  });
  return errors;
}
