/** One way to run the checks. `command` is what follows `node`, with a package's command in place of its script. */
export interface Runner {
  name: string;
  format: "module" | "commonjs";
  language: "ts" | "js";
  /** The test file, which registers `tests`. */
  source: string;
  command: string[];
  files?: Record<string, object>;
  /** For a suite that imports the client itself. */
  importsClient?: boolean;
}

type Style = Pick<Runner, "format" | "language">;

const LOOP = "for (const { name, run } of tests)";
const JEST_SOURCE = `${LOOP} test(name, run, 120_000);`;
const BABEL_PRESETS = [["@babel/preset-env", { targets: { node: "current" } }], "@babel/preset-typescript"];

export const vitest = (options: string, format: Runner["format"] = "module"): Runner => ({
  name: `vitest ${options}`.trim(),
  format,
  language: "ts",
  source: `import { test } from "vitest";\n${LOOP} test(name, run, 120_000);`,
  command: ["bin:vitest", "run", ...options.split(" ").filter(Boolean)],
  importsClient: true,
});

export const nodeTest = (style: Style): Runner => ({
  name: "node:test",
  ...style,
  source: `import { test } from "node:test";\n${LOOP} test(name, run);`,
  command: [...loaderFor(style), "--test", `app.test.${style.language}`],
  importsClient: true,
});

export const tape = (style: Style): Runner => ({
  name: "tape",
  ...style,
  source: `import test from "tape";\n${LOOP} test(name, run);`,
  command: [...loaderFor(style), `app.test.${style.language}`],
  importsClient: true,
});

/** As every Node before 20.19 runs it. */
export const nodeWithoutRequireOfModules: Runner = {
  ...nodeTest({ format: "commonjs", language: "js" }),
  name: "node:test without require(esm)",
  command: ["--no-experimental-require-module", "app.test.js"],
  importsClient: false,
};

/** Two players on the real Holochain, in place of the checks. */
export const onHolochain = (format: Runner["format"]): Runner => ({
  name: `real Holochain by ${format === "module" ? "import" : "require"}`,
  format,
  language: "js",
  source:
    'import { shareLinkOnHolochain } from "./checks.js";\nshareLinkOnHolochain().then(() => console.log("passed"));',
  command: ["--no-experimental-require-module", "app.test.js"],
});

export const jestWithModules: Runner = {
  name: "jest with ts-jest",
  format: "module",
  language: "ts",
  source: JEST_SOURCE,
  command: ["--experimental-vm-modules", "bin:jest"],
  files: {
    "jest.config.json": { preset: "ts-jest/presets/default-esm", moduleNameMapper: { "^(\\./.*)\\.js$": "$1" } },
    "tsconfig.json": { compilerOptions: { target: "es2022", module: "es2022", moduleResolution: "bundler" } },
  },
  importsClient: true,
};

export const tsJest: Runner = {
  name: "jest with ts-jest",
  format: "commonjs",
  language: "ts",
  source: JEST_SOURCE,
  command: ["bin:jest"],
  files: {
    "jest.config.json": { preset: "ts-jest" },
    "tsconfig.json": { compilerOptions: { target: "es2022", module: "commonjs", esModuleInterop: true } },
  },
};

export const babelJest: Runner = {
  ...tsJest,
  name: "jest with Babel",
  files: { "jest.config.json": {}, "babel.config.json": { presets: BABEL_PRESETS } },
};

export const babelJestWithClient: Runner = {
  ...babelJest,
  name: "jest with Babel, compiling the client",
  files: {
    "jest.config.json": { transformIgnorePatterns: ["/node_modules/(?!@holochain/client|emittery|lodash-es)"] },
    "babel.config.json": { presets: BABEL_PRESETS },
  },
  importsClient: true,
};

function loaderFor({ language }: Style): string[] {
  return language === "ts" ? ["--import", "tsx"] : [];
}
