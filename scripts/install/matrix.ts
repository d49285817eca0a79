import {
  babelJest,
  babelJestWithClient,
  jestWithModules,
  nodeTest,
  nodeWithoutRequireOfModules,
  tape,
  tsJest,
  vitest,
  type Runner,
} from "./runners.js";

export interface Project {
  from: "tarball" | "git";
  name: string;
  manager: "npm" | "pnpm";
  /** A version of npm's `node` package. */
  node: "20" | "latest";
  client: "0.20" | "0.21";
  tools: string[];
  runners: Runner[];
}

const JEST = ["ts-jest@29", "typescript@5", "@types/jest", "@types/node@20"];
const BABEL = ["@babel/core@7", "@babel/preset-env@7", "@babel/preset-typescript@7"];

/** Every value of every column appears, though not in every combination. */
export const PROJECTS: Project[] = [
  {
    from: "tarball",
    name: "fermata-holochain",
    manager: "npm",
    node: "20",
    client: "0.20",
    tools: ["vitest@4", "jest@30", ...JEST, ...BABEL],
    runners: [
      nodeTest({ format: "module", language: "js" }),
      nodeWithoutRequireOfModules,
      vitest("--pool=threads"),
      vitest("--pool=forks"),
      jestWithModules,
      tsJest,
      babelJest,
      babelJestWithClient,
    ],
  },
  {
    from: "git",
    name: "@holochain/tryorama",
    manager: "npm",
    node: "20",
    client: "0.20",
    tools: ["vitest@0.28", "tape@5", "tsx", "jest@29", ...JEST],
    runners: [
      vitest("", "commonjs"),
      tape({ format: "commonjs", language: "js" }),
      tape({ format: "commonjs", language: "ts" }),
      jestWithModules,
      tsJest,
    ],
  },
  {
    from: "git",
    name: "@holochain-open-dev/tryorama",
    manager: "pnpm",
    node: "latest",
    client: "0.21",
    tools: ["vitest@latest", "tape@5", "tsx", "jest@30", ...JEST],
    runners: [
      vitest("--pool=threads"),
      vitest("--pool=forks"),
      tape({ format: "module", language: "ts" }),
      nodeTest({ format: "commonjs", language: "js" }),
      jestWithModules,
      tsJest,
    ],
  },
];
