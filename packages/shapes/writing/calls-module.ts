import type { AppShapes, CoordinatorShapes, RoleShapes, Signature } from "../model/app.js";
import { gapsOf } from "../model/parts.js";
import { docComment, propertyKey, stringLiteral } from "./names.js";
import { TypeWriter } from "./type-writer.js";

const LINE_WIDTH = 120;

/** A TypeScript module with an app's types and a typed function for each call. It imports only types. */
export function callsModule(app: AppShapes): string {
  const writer = new TypeWriter(app);
  const roles = app.roles.flatMap((role) =>
    block(
      role.name,
      role.coordinators.flatMap((zome) => block(zome.name, callsOf(writer, role, zome))),
    ),
  );
  for (const { integrity, coordinators } of app.roles) {
    for (const { name, shape } of integrity.flatMap(({ entryTypes }) => entryTypes)) {
      const known = shape.kind === "unknown" ? shape.seen : shape;
      if (known && !writer.declarations.has(writer.type(known, name))) writer.declare(name, known);
    }
    for (const { name, signal } of coordinators) if (signal) writer.declare(`${name} signal`, signal);
  }
  const imports = ["AppClient", ...writer.imports].sort();
  const oneLine = `import type { ${imports.join(", ")} } from "@holochain/client";`;
  const roleNames = app.roles.map(({ name }) => `${propertyKey(name)}?: string`);
  return [
    `// The calls of the app ${stringLiteral(app.name)}, written by \`fermata types\`. Run that again in place of editing this.`,
    oneLine.length <= LINE_WIDTH
      ? oneLine
      : ["import type {", ...imports.map((name) => `  ${name},`), '} from "@holochain/client";'].join("\n"),
    "",
    ...[...writer.declarations.values()].map((declaration) => `export ${declaration}\n`),
    "/** A player of a scenario, or an `AppWebsocket`. */",
    'export type Caller = { appWs: Pick<AppClient, "callZome"> } | Pick<AppClient, "callZome">;',
    "",
    '/** To call a clone, give its id for its role in `clones`, such as "chat.0". */',
    `export function calls(caller: Caller, clones: { ${roleNames.join("; ")} } = {}) {`,
    "  const cloneOf = new Map(Object.entries(clones));",
    "  const call = <Result>(role: string, zome_name: string, fn_name: string, payload: unknown = null): Promise<Result> => {",
    '    const client = "appWs" in caller ? caller.appWs : caller;',
    "    return client.callZome({ role_name: cloneOf.get(role) ?? role, zome_name, fn_name, payload });",
    "  };",
    "  return {",
    ...roles.map((line) => `    ${line}`),
    "  };",
    "}",
    "",
  ].join("\n");
}

/** `input: Post`, or nothing for a function that takes nothing. */
export function parameterOf(writer: TypeWriter, { name, input }: Signature): string {
  if (input.kind === "null") return "";
  const type = writer.type(input, `${name} input`);
  return `input${type === "unknown" || type.endsWith(" | null") ? "?" : ""}: ${type}`;
}

function callsOf(writer: TypeWriter, role: RoleShapes, zome: CoordinatorShapes): string[] {
  return zome.functions.flatMap((signature) => {
    const { name, input, result, rustResult } = signature;
    const parameter = parameterOf(writer, signature);
    const head = `${propertyKey(name)}: (${parameter}): Promise<${writer.type(result, `${name} result`)}> =>`;
    const args = [...[role.name, zome.name, name].map(stringLiteral), ...(parameter ? ["input"] : [])];
    const notes = [
      ...(rustResult !== undefined && gapsOf(result).length > 0 ? [`Returns \`${rustResult}\` in Rust.`] : []),
      ...gapsOf(input)
        .slice(0, 1)
        .map(({ path, why }) => `Not learned: input${path}, since ${why}.`),
    ];
    return [...(notes.length > 0 ? [docComment(notes.join(" "))] : []), head, `  call(${args.join(", ")}),`];
  });
}

function block(name: string, lines: string[]): string[] {
  return [`${propertyKey(name)}: {`, ...lines.map((line) => `  ${line}`), "},"];
}
