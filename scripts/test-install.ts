// Installs Fermata into new projects, as users do, and runs a suite in each: `npm run test:install [-- part of a name]`.
// Several parts can be given with "|" between them.
// It needs the npm registry. The tarball is made from the work tree, and a git URL gives the last commit.
// With `holochain` and `kitsune2-bootstrap-srv` on PATH, the projects of that line also run on them.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import test from "tape";
import { root } from "./build/manifest.js";
import { COMMAND_CHECKS } from "./install/commands.js";
import { Installation } from "./install/installation.js";
import { PROJECTS } from "./install/matrix.js";
import { onHolochain } from "./install/runners.js";
import { assertSearched } from "./install/searched-suite.js";
import { assertAllPassed, writeSuite } from "./install/suite.js";
import { followTutorial } from "./install/tutorial.js";
import { startFromBundle, startFromRust, startFromTryorama } from "./install/ways-in.js";

const TOOLS = ["node-20@npm:node@20", "node-latest@npm:node@latest", "pnpm@10", "publint", "@arethetypeswrong/cli"];

const wanted = process.argv.slice(2).join(" ").split("|");
const scratch = mkdtempSync(join(tmpdir(), "install-test-"));
process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));
const [tarball, tools] = await Promise.all([pack(), Installation.of(join(scratch, "tools"), TOOLS)]);
const { stdout: holochainVersion = "" } = await execa("holochain", ["--version"], { reject: false });
const { failed: lacksCargo } = await execa("cargo", ["--version"], { reject: false });

check("publint", () => tools.node(["bin:publint", "run", "--strict", tarball]));
check("attw", () => tools.node([tools.script("@arethetypeswrong/cli", "attw"), tarball]));

check("the manual: the tutorial", () => followTutorial(reader()));
check("the manual: the line for Tryorama tests", () => startFromTryorama(reader()));
check("the manual: the line for Rust tests", () => startFromRust(reader()), lacksCargo && "cargo is not on PATH");
check("the manual: the line for a bundle", () => startFromBundle(reader()));

for (const [index, project] of PROJECTS.entries()) {
  const title = `${project.name} from ${project.from}, ${project.manager}, Node ${project.node}, client ${project.client}`;
  let installing: Promise<Installation> | undefined;
  const install = (): Promise<Installation> =>
    (installing ??= Installation.ofProject(join(scratch, `project-${index}`), project, tarball, tools));

  check(`${title}: the command`, async () => {
    const installation = await install();
    await installation.node([installation.script(project.name, "fermata"), "--version"]);
  });

  for (const [name, run] of Object.entries(COMMAND_CHECKS)) {
    check(`${title}: ${name}`, async () => {
      const installation = await install();
      await run({ installation, name: project.name, folder: mkdtempSync(join(installation.folder, "command-")) });
    });
  }

  for (const [place, runner] of project.runners.entries()) {
    check(`${title}: ${runner.name} (${runner.format}, ${runner.language})`, async () => {
      const installation = await install();
      const folder = join(installation.folder, `suite-${place}`);
      writeSuite(folder, project, runner);
      await installation.node(runner.command, folder);
      assertAllPassed(folder);
    });

    check(`${title}: FERMATA_EXPLORE under ${runner.name} (${runner.format}, ${runner.language})`, async () => {
      const installation = await install();
      const folder = join(installation.folder, `searched-${place}`);
      writeSuite(folder, project, runner, "searched");
      const fermata = installation.script(project.name, "fermata");
      await assertSearched((env, flags) => {
        const before = flags ? [fermata, "explore", ...flags, "--", installation.nodePath] : [];
        return installation.tryNode([...before, ...runner.command], folder, env);
      });
    });
  }

  const line = project.client === "0.20" ? "0.6" : "0.7";
  const lack = !holochainVersion.includes(` ${line}.`) && `Holochain ${line} is not on PATH`;
  for (const runner of [onHolochain("module"), onHolochain("commonjs")]) {
    const run = async (): Promise<void> => {
      const installation = await install();
      const folder = join(installation.folder, `holochain-${runner.format}`);
      writeSuite(folder, project, runner);
      if (!(await installation.node(runner.command, folder)).endsWith("passed")) throw new Error("It did not finish.");
    };
    check(`${title}: ${runner.name}`, run, lack);
  }
}

/** An empty folder, and the oldest Node that the manual allows. */
function reader(): Installation {
  return new Installation(mkdtempSync(join(scratch, "reader-")), tools.script("node-20", "node"));
}

function check(name: string, action: () => Promise<unknown>, skip: string | false = false): void {
  if (!wanted.some((part) => name.includes(part))) return;
  test(name, { skip: skip as boolean }, (t) =>
    action().then(
      () => t.pass("passes"),
      (error: Error) => {
        console.error(error.message);
        t.fail("fails");
      },
    ),
  );
}

async function pack(): Promise<string> {
  const { stdout } = await execa("npm", ["pack", "--silent", "--pack-destination", scratch], { cwd: root });
  return join(scratch, stdout.trim().split("\n").at(-1) ?? "");
}
