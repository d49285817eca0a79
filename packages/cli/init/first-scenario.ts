import type { AppDef } from "../../protocol/index.js";
import { stringLiteral, type RoleShapes } from "../../shapes/index.js";
import { printable } from "../../trace/index.js";
import { callerCode, planCode } from "./plan-code.js";
import type { Plan } from "./plan.js";

export type Runner = "node" | "vitest";

interface FirstScenario {
  app: AppDef;
  /** One whose cell is made at installation. */
  role: RoleShapes;
  /** Null if no write and read were found that work. */
  plan: Plan | null;
  /** Relative to the scenario's file. */
  bundleUrl: string;
  runner: Runner;
  isTyped: boolean;
  packageName: string;
}

export function firstScenario({ app, role, plan, bundleUrl, runner, isTyped, packageName }: FirstScenario): string {
  const proofs = app.allowDeferredMembraneProofs
    ? [
        `  options: { rolesSettings: { ${stringLiteral(role.name)}: { type: "provisioned", value: { membrane_proof: new Uint8Array() } } } },`,
      ]
    : [];
  const title = plan
    ? `bob reads what alice wrote with ${plan.writes.at(-1)!.fn}`
    : `two agents join ${app.name}, and each learns of the other`;
  const body = plan ? ["", ...planCode(plan, isTyped)] : joiningCode(role);
  return [
    'import assert from "node:assert/strict";',
    ...(runner === "node" ? ['import { test } from "node:test";'] : []),
    'import { fileURLToPath } from "node:url";',
    `import { dhtSync, runScenario${plan && isTyped ? ", type PlayerApp" : ""} } from ${stringLiteral(packageName)};`,
    ...(runner === "vitest" ? ['import { test } from "vitest";'] : []),
    "",
    "const app = {",
    `  appBundleSource: { type: "path", value: fileURLToPath(new URL(${stringLiteral(bundleUrl)}, import.meta.url)) },`,
    ...proofs,
    isTyped ? "} as const;" : "};",
    "",
    ...(plan ? [...callerCode(plan, isTyped), ""] : []),
    `test(${stringLiteral(title)}, async () => {`,
    "  await runScenario(async (scenario) => {",
    "    const [alice, bob] = await scenario.addPlayersWithSameApp(app, 2);",
    ...body.map((line) => line && `    ${line}`),
    '  }, true, { trace: "on-failure" });',
    runner === "vitest" ? "}, 60_000);" : "});",
    "",
  ].join("\n");
}

/** It calls no zome function, and shows how to. */
function joiningCode({ name: role, coordinators }: RoleShapes): string[] {
  const zomes = coordinators.map(({ name, functions }) => ({ name, functions: functions.map((fn) => fn.name) }));
  const zome = zomes.find(({ functions }) => functions.length > 0);
  const fn = zome?.functions.find((name) => name.startsWith("create")) ?? zome?.functions[0] ?? "";
  const example = zome && [
    "",
    "// Go on with a call of your own:",
    `// await alice.namedCells.get(${stringLiteral(role)}).callZome({ zome_name: ${stringLiteral(zome.name)}, fn_name: ${stringLiteral(fn)}, payload: null });`,
    ...zomes.flatMap(({ name, functions }) => wrapped(`${name} has: ${functions.join(", ") || "no functions"}.`)),
  ];
  return [
    "await dhtSync([alice, bob], alice.cells[0].cell_id[0]);",
    "",
    "const [firstAction] = await alice.chain(alice.cells[0].cell_id);",
    "const held = await bob.ops(bob.cells[0].cell_id);",
    'assert.ok(held.some((op) => op.actionHash === firstAction.hash && op.status === "Valid"));',
    ...(example ?? []),
  ];
}

function wrapped(text: string): string[] {
  return (printable(text).match(/\S.{0,100}(?=\s|$)|\S+/g) ?? []).map((line) => `// ${line}`);
}
