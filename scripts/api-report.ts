// Compares the public API with fixtures/api/fermata.api.md, and its doc comments with the manual's API page:
// `npm run api`. With `-- --accept`, rewrites both. Either way it fails if a public name has no doc comment.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { parseArgs } from "node:util";
import { Extractor, ExtractorConfig, ExtractorLogLevel } from "@microsoft/api-extractor";
import { execa } from "execa";
import { publicNamesIn, undocumented } from "./api/public-names.js";
import { referencePage } from "./api/reference-page.js";
import { entryPoints, root } from "./build/manifest.js";
import { buildTypes } from "./build/types.js";

const REPORT = "fermata.api.md";
const { values } = parseArgs({ options: { accept: { type: "boolean" } } });
const scratch = join(root, ".cache/api");

rmSync(scratch, { recursive: true, force: true });
buildTypes(scratch);
for (const adapter of ["happ-scenario", "happ-conductor"])
  inlineAddedMembers(join(scratch, `legacy/happs/${adapter}.d.ts`));
const declarations = Object.entries(entryPoints).map(([name, source]) => [
  name,
  join(scratch, source.replace(/^packages(.*)\.ts$/, "$1.d.ts")),
]);
const publicNames = publicNamesIn(scratch, Object.fromEntries(declarations));

await compare(
  `fixtures/api/${REPORT}`,
  extract(joinEntryPoints()),
  "The public API has changed. If that is meant and breaks no user, run `npm run api -- --accept`.",
);
await compare(
  "docs/reference/api.md",
  referencePage(publicNames, Object.keys(entryPoints)),
  "The manual's API page is out of date. Run `npm run api -- --accept`.",
);
const lacking = undocumented(publicNames);
if (lacking.length > 0) {
  console.error(["These public names need a doc comment:", ...lacking].join("\n  "));
  process.exitCode = 1;
}

async function compare(path: string, text: string, advice: string): Promise<void> {
  const [committed, current] = [join(root, path), join(scratch, basename(path))];
  if (values.accept) return writeFileSync(committed, text);
  if (text === readFileSync(committed, "utf8").replaceAll("\r\n", "\n")) return;
  writeFileSync(current, text);
  await execa("git", ["--no-pager", "diff", "--no-index", committed, current], { stdio: "inherit", reject: false });
  console.error(advice);
  process.exitCode = 1;
}

/** API Extractor overlooks what `declare module` adds to another file's class, so those members are moved into it. */
function inlineAddedMembers(path: string): void {
  const text = readFileSync(path, "utf8");
  const [block, target, name, members] = /^declare module "(.+)\.js" \{\s+interface (\w+) \{(.+?)^ {4}\}\s+\}/ms.exec(
    text,
  )!;
  const targetPath = join(dirname(path), `${target}.d.ts`);
  const sourceOf = new Map(
    [...text.matchAll(/^export interface (\w+)/gm)].map(([, type]) => [type, `./${basename(path, ".d.ts")}.js`]),
  );
  for (const [, types, source] of text.matchAll(/^import .*\{(.+)\} from "(.+)"/gm))
    for (const type of types.match(/\w+/g)!) sourceOf.set(type, source);
  const qualified = members.replace(/\b[A-Z]\w+/g, (type) => {
    const source = sourceOf
      .get(type)
      ?.replace(/^\./, (dot) => `${relative(dirname(targetPath), dirname(path)).replaceAll("\\", "/")}/${dot}`);
    return source ? `import("${source}").${type}` : type;
  });
  writeFileSync(path, text.replace(block, ""));
  writeFileSync(
    targetPath,
    readFileSync(targetPath, "utf8").replace(
      new RegExp(`class ${name} \\{.*?(?=^\\})`, "ms"),
      (own) => own + qualified,
    ),
  );
}

/** Each becomes a namespace of one module, so that the report shows a type that they share once. */
function joinEntryPoints(): string {
  const lines = Object.entries(entryPoints).map(
    ([name, source]) => `export * as ${name} from "${source.replace(/^packages(.*)\.ts$/, ".$1.js")}";`,
  );
  const path = join(scratch, "entry-points.d.ts");
  writeFileSync(path, lines.join("\n"));
  return path;
}

function extract(entryPoint: string): string {
  const compilerOptions = { module: "NodeNext", target: "ES2022", types: ["node"], strict: true, skipLibCheck: true };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, "package.json"),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entryPoint,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: [entryPoint] } },
      apiReport: {
        enabled: true,
        reportFileName: REPORT,
        reportFolder: scratch,
        reportTempFolder: join(scratch, "draft"),
        // A type that only a signature names binds us as much as an exported one.
        includeForgottenExports: true,
      },
      messages: { compilerMessageReporting: { default: { logLevel: ExtractorLogLevel.Error } } },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: true,
    messageCallback: (message) => (message.handled = message.logLevel !== ExtractorLogLevel.Error),
  });
  if (!succeeded) throw new Error("The declarations have errors.");
  // Writing a comment is no change to the API.
  return readFileSync(join(scratch, REPORT), "utf8").replace(
    /^ *\/\/ (@public|\(undocumented\)|\(No @package).*\n/gm,
    "",
  );
}
