import { Command } from "commander";
import {
  gapsOf,
  parameterOf,
  TypeWriter,
  type AppShapes,
  type RoleShapes,
  type Signature,
} from "../../shapes/index.js";
import { printable } from "../../trace/index.js";
import { jsonText } from "../usage/exact-json.js";
import { APP_ARGUMENT } from "../usage/named-app.js";
import { learnApp, withLearningOptions, type LearningOptions } from "./learned-app.js";
import { reportOf, type BundleReport, type RoleReport } from "./report.js";

export function inspectCommand(): Command {
  return withLearningOptions(new Command("inspect"))
    .description("show a bundle's Holochain line, roles, DNA hashes, zomes, entry types and functions' signatures")
    .argument("<bundle>", APP_ARGUMENT)
    .option("--json", "print JSON, with a JSON Schema for each type")
    .action(async (path: string, options: LearningOptions & { json?: boolean }) => {
      const learned = await learnApp(path, options);
      const report = await reportOf(learned);
      console.log(options.json ? jsonText(report, 2) : formatReport(report, learned.shapes));
    });
}

export function formatReport(
  { name, line, allowsDeferredMembraneProofs, roles }: BundleReport,
  shapes: AppShapes,
): string {
  const title = `${name}, for Holochain ${line}${allowsDeferredMembraneProofs ? ", allows deferred membrane proofs" : ""}`;
  const writer = new TypeWriter(shapes);
  const body = roles.flatMap((role, index) => formatRole(role, shapes.roles[index], writer));
  const types = [...writer.declarations.values()].flatMap((text) => text.split("\n").map((line) => `  ${line}`));
  return [title, ...body, ...(types.length > 0 ? ["", "types", ...types] : [])].map(printable).join("\n");
}

function formatRole(role: RoleReport, shapes: RoleShapes, writer: TypeWriter): string[] {
  const { name, provisioning, cloneLimit, dna, integrityZomes, coordinatorZomes } = role;
  return [
    "",
    `role ${name}`,
    ...field(2, "DNA", dna.name),
    ...field(2, "DNA hash", dna.hash),
    ...field(2, "network seed", dna.networkSeed),
    ...field(2, "properties", dna.properties === null ? "" : jsonText(dna.properties)),
    ...field(2, "provisioning", provisioning === "create" ? "" : provisioning),
    ...field(2, "clone limit", cloneLimit === 0 ? "" : String(cloneLimit)),
    ...integrityZomes.flatMap((zome, index) => [
      `  integrity zome ${zome.name}`,
      ...field(
        4,
        "entry types",
        zome.entryTypes.map((type) => type.name + (type.visibility === "Private" ? " (private)" : "")).join(", "),
      ),
      ...field(
        4,
        "entries",
        ...shapes.integrity[index].entryTypes.map(({ name, shape }) => `${name}: ${writer.type(shape, name)}`),
      ),
      ...field(4, "link types", zome.linkTypeCount === 0 ? "" : String(zome.linkTypeCount)),
    ]),
    ...coordinatorZomes.flatMap((zome, index) => {
      const { functions, signal, problem } = shapes.coordinators[index];
      return [
        `  coordinator zome ${zome.name}`,
        ...field(4, "depends on", zome.dependencies.join(", ")),
        ...field(4, "callbacks", zome.callbacks.join(", ")),
        ...field(4, "functions", ...functions.map((signature) => formatSignature(signature, writer))),
        ...field(4, "signals", signal ? writer.declare(`${zome.name} signal`, signal) : ""),
        ...field(4, "not learned", ...(problem === undefined ? functions.flatMap(formatGaps) : [problem])),
      ];
    }),
  ];
}

/** The result is in Rust's words if the bundle has them. */
function formatSignature(signature: Signature, writer: TypeWriter): string {
  const { name, result, rustResult } = signature;
  const parameter = parameterOf(writer, signature);
  // This also declares the types that traces have shown.
  const type = writer.type(result, `${name} result`);
  return `${name}(${parameter}) -> ${rustResult ?? type}`;
}

function formatGaps({ name, input }: Signature): string[] {
  return gapsOf(input).map(({ path, why }) => `${name}, input${path}: ${why}`);
}

/** A label, and a line for each value that is not empty. */
function field(indent: number, label: string, ...values: string[]): string[] {
  return values
    .filter((value) => value !== "")
    .map((value, index) => `${" ".repeat(indent)}${index === 0 ? label : ""}`.padEnd(18) + value);
}
