import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { countLinks, createLink, entryHash, me, probeApp } from "../../fixtures/probe/probe.js";
import type { Project } from "./matrix.js";
import { tests } from "./project/checks.js";
import type { Runner } from "./runners.js";

const CLIENT_CHECK = `
import { AdminWebsocket, AppWebsocket } from "@holochain/client";
import { runScenario } from "fermata-holochain";
import { notes } from "./notes.js";
tests.push({
  name: "the client is the project's own",
  run: () => runScenario(async (scenario) => {
    if (!((await scenario.addPlayerWithApp(notes)).appWs instanceof AppWebsocket)) throw new Error("Another copy.");
    const url = scenario.conductors[0].adminWs().client.url;
    if ((await (await AdminWebsocket.connect({ url, wsClientOptions: { origin: "test" } })).listApps({})).length !== 1) throw new Error("No app.");
  }, true, { backend: "simulation" }),
});`;

/** Programs that take the place of Holochain's. The conductor ends at once, quoting its configuration. */
const STAND_INS = {
  holochain: `if (process.argv[2] === "--version") console.log("holochain 0.6.3");
    else console.error("It was given", /relay_url.*/.exec(require("fs").readFileSync(process.argv.at(-1), "utf8"))[0]);`,
  "kitsune2-bootstrap-srv":
    'console.log("#kitsune2_bootstrap_srv#listening#127.0.0.1:9#"); setInterval(() => {}, 1000);',
};

/** Writes the files of ./project as a user of this runner would have written them, with an app beside them. */
export function writeSuite(
  folder: string,
  project: Pick<Project, "name" | "client">,
  runner: Runner,
  suite: "checks" | "searched" = "checks",
): void {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const write = (name: string, content: string | Uint8Array): void => writeFileSync(join(folder, name), content);

  const read = (name: string): string => readFileSync(new URL(`project/${name}.ts`, import.meta.url), "utf8");
  const sources = {
    ...Object.fromEntries([suite, "notes", "race"].map((name) => [name, read(name)])),
    "app.test": `import { tests } from "./${suite}.js";${runner.importsClient && suite === "checks" ? CLIENT_CHECK : ""}\n${runner.source}`,
  };
  for (const [name, source] of Object.entries(sources)) {
    write(`${name}.${runner.language}`, adapt(source.replaceAll("fermata-holochain", project.name), runner));
  }

  mkdirSync(join(folder, "stand-ins"));
  write("stand-ins/package.json", '{ "type": "commonjs" }');
  for (const [name, code] of Object.entries(STAND_INS))
    writeFileSync(join(folder, "stand-ins", name), `#!/usr/bin/env node\n${code}`, { mode: 0o755 });

  const anchor = entryHash("anchor");
  const call = (payload: unknown): object => ({ zome_name: "probe", fn_name: "run", payload });
  const files = {
    "package.json": { private: true, type: runner.format },
    "calls.json": { addLink: call(createLink(anchor, me)), countLinks: call(countLinks(anchor)) },
    ...runner.files,
  };
  for (const [name, content] of Object.entries(files)) write(name, JSON.stringify(content));
  write("app.happ", probeApp({ line: project.client === "0.20" ? "0.6" : "0.7" }).appBundleSource.value);
}

export function assertAllPassed(folder: string): void {
  const passed = readFileSync(join(folder, "passed.txt"), "utf8").split("\n");
  const missing = tests.map(({ name }) => name).filter((name) => !passed.includes(name));
  if (missing.length > 0) throw new Error(`These checks did not run: ${missing.join("; ")}.`);
}

function adapt(source: string, { format, language }: Runner): string {
  const code = format === "module" ? source : source.replace("import.meta.url", "__filename").replaceAll('.js";', '";');
  if (language === "ts") return code;
  const options = { loader: "ts", format: format === "module" ? "esm" : "cjs" } as const;
  return transformSync(code.replace('"race.ts"', '"race.js"'), options).code;
}
