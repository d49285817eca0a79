// Runs in Stryker's copy of the project. One file loads many times faster than the sources, and it is loaded often.
import { build } from "esbuild";
import { testFiles } from "../test/groups.js";
import { TESTS } from "./targets.js";

/** Stands in for tape, so that a test file lists its tests and runs none. */
const LISTING = "export const tests = []; export default (name, body) => void tests.push({ name, body });";

const imports = testFiles()
  .filter((file) => TESTS.some((start) => file.startsWith(start)))
  .map((file) => `import "./${file}";`);
await build({
  stdin: { contents: `${imports.join("\n")}\nexport { tests } from "tape";`, resolveDir: "." },
  outfile: "tests.mjs",
  bundle: true,
  packages: "external",
  format: "esm",
  platform: "node",
  ignoreAnnotations: true,
  plugins: [
    {
      name: "list tests",
      setup(builder) {
        builder.onResolve({ filter: /^tape$/ }, ({ path }) => ({ path, namespace: "listing" }));
        builder.onLoad({ filter: /./, namespace: "listing" }, () => ({ contents: LISTING }));
      },
    },
  ],
});
