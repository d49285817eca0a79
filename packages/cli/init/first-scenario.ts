import type { BundleReport } from "../inspect.js";
import { printable } from "../../trace/wording.js";

export type Runner = "node" | "vitest";

export interface FirstScenario {
  report: BundleReport;
  /** Relative to the scenario's file. */
  bundleUrl: string;
  runner: Runner;
  packageName: string;
}

const CALLBACKS =
  /^(init|post_commit|recv_remote_signal|validate|entry_defs|genesis_self_check\w*|migrate_agent\w*|__\w+)$/;

/** It calls no zome function, since only the app's author knows which payloads are valid. */
export function firstScenario({ report, bundleUrl, runner, packageName }: FirstScenario): string {
  const role = report.roles.find(({ provisioning }) => provisioning === "create");
  if (!role) throw new Error(`${report.name} creates no cell when it is installed, so there is nothing to start with.`);
  const zomes = role.coordinatorZomes.map(({ name, functions }) => ({
    name,
    functions: functions.filter((fn) => !CALLBACKS.test(fn)),
  }));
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
  const isTyped = runner === "vitest";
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
  return oneLine(JSON.stringify(text));
}

function wrapped(text: string): string[] {
  return (oneLine(text).match(/\S.{0,100}(?=\s|$)|\S+/g) ?? []).map((line) => `    // ${line}`);
}

function oneLine(text: string): string {
  return printable(text).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029");
}
