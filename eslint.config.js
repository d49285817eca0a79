import tseslint from "typescript-eslint";

// Bottom to top: a package may import only from those before it.
const LAYERS = [
  "schema",
  "protocol",
  "ribosome",
  "shapes",
  "network",
  "conductor",
  "platform",
  "trace",
  "hdk",
  "library",
  "coverage",
  "backends",
  "remote",
  "ui",
  "scenario",
  "explore",
  "audit",
  "stress",
  "legacy",
  "driver",
  "cli",
];
const FREE_OF_IO = ["schema", "protocol", "ribosome", "shapes", "network", "conductor"];
const TESTS = ["**/*.test.ts"];

const handedIn = "This package does no I/O: use the clock, random source, transport or store that it is handed.";
const ioGlobals = "Date setTimeout setInterval setImmediate performance process console fetch crypto WeakRef".split(
  " ",
);
const ioImports = [
  { regex: "^(node:(?!(buffer|crypto|zlib|vm)$).*|ws|execa|pino|@holochain/client)$", message: handedIn },
  {
    regex: "^node:crypto$",
    importNamePattern: "^(default|random|generate|subtle|webcrypto|getRandom)",
    message: handedIn,
  },
  { regex: "^node:zlib$", allowImportNamePattern: "Sync$", message: handedIn },
];

function rulesOf(name, index) {
  const above = LAYERS.slice(index + 1);
  const upward = { regex: `^(\\.\\./)+(${above.join("|")})/`, message: `${name} lies below that package.` };
  const ownName = { regex: "^fermata-holochain", message: "The package may be installed under another name." };
  // Code for browsers takes its parts from the index of the trace viewer, which needs no Node.
  const aroundIndex = {
    regex: `^(\\.\\./)+(${LAYERS.join("|")})/(?!(viewer/)?index\\.js$)`,
    message: "Import another package through its index.ts.",
  };
  const boundaries = [ownName, aroundIndex, ...(above.length > 0 ? [upward] : [])];
  const isFreeOfIo = FREE_OF_IO.includes(name);
  const rules = {
    "no-restricted-imports": ["error", { patterns: [...boundaries, ...(isFreeOfIo ? ioImports : [])] }],
    // That rule does not see `import()`, in code or in types. A selector cannot hold a slash.
    "no-restricted-syntax": [
      "error",
      ...boundaries.map(({ regex, message }) => ({
        selector: `:matches(ImportExpression, TSImportType) Literal[value=/${regex.replaceAll("/", "\\x2f")}/]`,
        message,
      })),
    ],
  };
  if (isFreeOfIo) {
    rules["no-restricted-globals"] = ["error", ...ioGlobals.map((global) => ({ name: global, message: handedIn }))];
    rules["no-restricted-properties"] = [
      "error",
      { object: "Math", property: "random", message: handedIn },
      { object: "WebAssembly", property: "compile", message: handedIn },
      { object: "WebAssembly", property: "instantiate", message: handedIn },
    ];
  }
  return { files: [`packages/${name}/**/*.ts`], ignores: TESTS, rules };
}

export default tseslint.config(
  { ignores: ["dist", "**/target"] },
  tseslint.configs.recommended,
  { rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }] } },
  {
    files: ["packages/**/*.ts", "scripts/**/*.ts"],
    ignores: TESTS,
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  LAYERS.map(rulesOf),
);
