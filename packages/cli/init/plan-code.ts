import { isObject, pathCode, propertyKey, stringLiteral, valueCode } from "../../shapes/index.js";
import { Reference, type Call, type Plan } from "./plan.js";

const LINE_WIDTH = 110;

/** The function by which the scenario calls its role. */
export function callerCode({ role }: Plan, isTyped: boolean): string[] {
  const head = isTyped
    ? "(player: PlayerApp, zome_name: string, fn_name: string, payload: unknown): Promise<any>"
    : "(player, zome_name, fn_name, payload)";
  return [
    "// For typed calls in place of this, see `fermata types`.",
    `const call = ${head} =>`,
    `  player.appWs.callZome({ role_name: ${stringLiteral(role)}, zome_name, fn_name, payload });`,
  ];
}

/** The statements that follow the adding of alice and bob. */
export function planCode({ role, writes, read, path, expected }: Plan, isTyped: boolean): string[] {
  const used = new Set<Reference["source"]>();
  const nameOf = (write: Call): string => (write === writes.at(-1) ? "written" : `earlier${writes.indexOf(write) + 1}`);

  function code(value: unknown): string {
    return valueCode(value, (part) => {
      if (!(part instanceof Reference)) return undefined;
      used.add(part.source);
      return part.source === "alice" ? "alice.agentPubKey" : nameOf(part.source) + pathCode(part.path);
    });
  }

  function fieldsCode(object: Record<string, unknown>): string[] {
    return Object.entries(object).map(([key, item]) => `${propertyKey(key)}: ${code(item)}`);
  }

  function callCode(start: string, player: string, { zome, fn, payload }: Call): string[] {
    const head = `${start}await call(${player}, ${stringLiteral(zome)}, ${stringLiteral(fn)}, `;
    const line = `${head}${code(payload)});`;
    if (line.length <= LINE_WIDTH || payload instanceof Reference || !isObject(payload)) return [line];
    return [`${head}{`, ...fieldsCode(payload).map((field) => `  ${field},`), "});"];
  }

  // From the end, since a result gets a name only if a later line uses it.
  const lines = [
    `await dhtSync([alice, bob], alice.namedCells.get(${stringLiteral(role)})${isTyped ? "!" : ""}.cell_id[0]);`,
    "",
    ...callCode("const read = ", "bob", read),
    `assert.deepEqual(read${pathCode(path)}, ${code(expected)});`,
  ];
  for (const write of writes.toReversed()) {
    lines.unshift(...callCode(used.has(write) ? `const ${nameOf(write)} = ` : "", "alice", write));
  }
  return lines;
}
