import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa, type ResultPromise } from "execa";
import { root } from "../build/manifest.js";
import type { Project } from "./matrix.js";
import type { Ended } from "./searched-suite.js";

const QUIETLY = ["--no-audit", "--no-fund", "--prefer-offline", "--loglevel=error"];
const TIMEOUT_MS = 900_000;
const REPOSITORY = pathToFileURL(root).href;

/** A folder outside the checkout, with packages and a Node of its own. */
export class Installation {
  constructor(
    readonly folder: string,
    readonly nodePath = process.execPath,
  ) {}

  static async of(folder: string, packages: string[]): Promise<Installation> {
    const installation = new Installation(folder);
    installation.#start({});
    await installation.#exec("npm", ["install", "--save-dev", ...QUIETLY, ...packages]);
    return installation;
  }

  static async ofProject(
    folder: string,
    project: Project,
    tarball: string,
    tools: Installation,
  ): Promise<Installation> {
    const installation = new Installation(folder, tools.script(`node-${project.node}`, "node"));
    const source = project.from === "git" ? `git+${REPOSITORY}` : `file:${tarball}`;
    const packages = [`${project.name}@${source}`, `@holochain/client@${project.client}`, ...project.tools];
    if (project.manager === "npm") {
      installation.#start({});
      await installation.#exec("npm", ["install", "--save-dev", ...QUIETLY, ...packages]);
    } else {
      // pnpm builds a package from git only if that very commit is allowed.
      const { stdout: commit } = await execa("git", ["rev-parse", "HEAD"], { cwd: root });
      installation.#start({ pnpm: { onlyBuiltDependencies: [`fermata-holochain@${source}#${commit}`] } });
      await installation.node([tools.script("pnpm"), "add", "--save-dev", "--prefer-offline", ...packages]);
    }
    return installation;
  }

  /** The file behind a package's command. */
  script(name: string, command = name): string {
    const folder = join(this.folder, "node_modules", name);
    const { bin } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return join(folder, typeof bin === "string" ? bin : bin[command]);
  }

  node(args: string[], cwd = this.folder): Promise<string> {
    return this.#exec(this.nodePath, this.#resolved(args), cwd);
  }

  /** For a command that may fail. */
  tryNode(args: string[], cwd: string, variables: Record<string, string>): Promise<Ended> {
    const env = { ...this.#env, ...variables };
    return execa(this.nodePath, this.#resolved(args), {
      cwd,
      env,
      stdin: "ignore",
      timeout: TIMEOUT_MS,
      reject: false,
    });
  }

  /** For a command that goes on until its input tells it to stop. */
  start(args: string[], cwd: string): ResultPromise {
    return execa(this.nodePath, args, { cwd, env: this.#env, timeout: TIMEOUT_MS });
  }

  /** Runs lines of the manual as a reader's shell would, up to the first that fails. */
  paste(lines: string): Promise<Ended> {
    const env = {
      ...this.#env,
      FERMATA: REPOSITORY,
      // What Node 20 prints on a terminal.
      NODE_OPTIONS: "--test-reporter=spec",
      // If Fermata were missing, `npx fermata` would fetch somebody else's package of that name.
      npm_config_yes: "false",
      npm_config_prefer_offline: "true",
      npm_config_audit: "false",
      npm_config_loglevel: "error",
    };
    return execa("sh", ["-ec", lines], { cwd: this.folder, env, stdin: "ignore", timeout: TIMEOUT_MS, reject: false });
  }

  #resolved(args: string[]): string[] {
    return args.map((arg) => (arg.startsWith("bin:") ? this.script(arg.slice(4)) : arg));
  }

  #start(manifest: object): void {
    mkdirSync(this.folder, { recursive: true });
    writeFileSync(join(this.folder, "package.json"), JSON.stringify({ private: true, ...manifest }));
  }

  get #env(): Record<string, string> {
    // `npm run` puts the checkout's own commands on the path.
    const outside = (process.env.PATH ?? "").split(delimiter).filter((folder) => !folder.startsWith(root));
    return {
      PATH: [dirname(this.nodePath), ...outside].join(delimiter),
      NO_COLOR: "1",
      npm_config_loglevel: "info",
    };
  }

  async #exec(file: string, args: string[], cwd = this.folder): Promise<string> {
    return (await execa(file, args, { cwd, env: this.#env, stdin: "ignore", timeout: TIMEOUT_MS })).stdout;
  }
}
