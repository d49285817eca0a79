import { printable } from "../../trace/index.js";
import type { BundleReport } from "../inspect/inspect.js";

export type Runner = "node" | "vitest";

interface FirstScenario {
  report: BundleReport;
  /** Relative to the scenario's file. */
  bundleUrl: string;
  runner: Runner;
  isTyped: boolean;
  packageName: string;
}

/** It calls no zome function, since only the app's author knows which payloads are valid. */
export function firstScenario({ report, bundleUrl, runner, isTyped, packageName }: FirstScenario): string {
  const role = report.roles.find(({ provisioning }) => provisioning === "create");
  if (!role) throw new Error(`${report.name} creates no cell when it is installed, so there is nothing to start with.`);
  const zomes = role.coordinatorZomes;
  const zome = zomes.find(({ functions }) => functions.length > 0);
  const fn = zome?.functions.find((name) => name.startsWith("create")) ?? zome?.functions[0];
  const example = zome && [
    "",
    "    // Go on with a call of your own:",
    `    // await alice.namedCells.get(${quoted(role.name)}).callZome({ zome_name: ${quoted(zome.name)}, fn_name: ${quoted(fn)}, payload: null });`,
    ...zomes.flatMap(({ name, functions }) => wrapped(`${name} has: ${functions.join(", ") || "no functions"}.`)),
  ];
  const proofs = report.allowsDeferredMembraneProofs
    ? [
        `  options: { rolesSettings: { ${quoted(role.name)}: { type: "provisioned", value: { membrane_proof: new Uint8Array() } } } },`,
      ]
    : [];
  return [
    'import assert from "node:assert/strict";',
    ...(runner === "node" ? ['import { test } from "node:test";'] : []),
    'import { fileURLToPath } from "node:url";',
    `import { dhtSync, runScenario } from ${quoted(packageName)};`,
    ...(runner === "vitest" ? ['import { test } from "vitest";'] : []),
    "",
    "const app = {",
    `  appBundleSource: { type: "path", value: fileURLToPath(new URL(${quoted(bundleUrl)}, import.meta.url)) },`,
    ...proofs,
    isTyped ? "} as const;" : "};",
    "",
    `test(${quoted(`two agents join ${report.name}, and each learns of the other`)}, async () => {`,
    "  await runScenario(async (scenario) => {",
    "    const [alice, bob] = await scenario.addPlayersWithSameApp(app, 2);",
    "    await dhtSync([alice, bob], alice.cells[0].cell_id[0]);",
    "",
    "    const [firstAction] = await alice.chain(alice.cells[0].cell_id);",
    "    const held = await bob.ops(bob.cells[0].cell_id);",
    '    assert.ok(held.some((op) => op.actionHash === firstAction.hash && op.status === "Valid"));',
    ...(example ?? []),
    '  }, true, { trace: "on-failure" });',
    runner === "vitest" ? "}, 60_000);" : "});",
    "",
  ].join("\n");
}

/** A bundle's names must not be able to end a string or a comment. */
function quoted(text: string | undefined): string {
  return printable(JSON.stringify(text));
}

function wrapped(text: string): string[] {
  return (printable(text).match(/\S.{0,100}(?=\s|$)|\S+/g) ?? []).map((line) => `    // ${line}`);
}
