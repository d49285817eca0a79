import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import ts from "typescript";
import { entryPoints, root } from "./manifest.js";

/** Writes the declarations that the exports lead to, without their `@internal` members, into each folder. */
export function buildTypes(...folders: string[]): void {
  const sources = Object.values(entryPoints).map((path) => join(root, path));
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
  const program = ts.createProgram(sources, {
    ...options,
    emitDeclarationOnly: true,
    stripInternal: true,
    noCheck: true,
  });

  // A set's loop also visits what is added on the way.
  const reached = new Set(sources);
  for (const source of reached) {
    const text = declarationsOf(program, source);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (fileName.startsWith(".")) reached.add(resolve(dirname(source), fileName.replace(/\.js$/, ".ts")));
    }
    for (const folder of folders) {
      const path = join(folder, source.slice(join(root, "packages").length)).replace(/\.ts$/, ".d.ts");
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    }
  }
}

function declarationsOf(program: ts.Program, source: string): string {
  const file = program.getSourceFile(source);
  let text: string | undefined;
  const { diagnostics } = program.emit(file, (_path, written) => (text = written));
  if (file && text !== undefined) return text;
  const reasons = diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
  throw new Error([`No declarations can be made of ${source}.`, ...reasons].join("\n"));
}
