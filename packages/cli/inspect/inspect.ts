import { Command, Option } from "commander";
import { readUserFile } from "../../library/index.js";
import {
  codecFor,
  LINES,
  readAppBundle,
  unpackUserValue,
  type AppBundle,
  type Line,
  type RoleDef,
  type Visibility,
  type ZomeDef,
} from "../../protocol/index.js";
import { instrument, wasmZome } from "../../ribosome/index.js";
import { printable } from "../../trace/index.js";
import { jsonText } from "../usage/exact-json.js";

const CALLBACKS = ["init", "post_commit", "recv_remote_signal"];
/** Exported by the compiler and the HDK, or by an integrity crate that the coordinator links. */
const NOT_THE_AUTHORS = /^(__|(memory|entry_defs|validate|genesis_self_check(_\d)?)$)/;

export interface BundleReport {
  name: string;
  line: Line;
  allowsDeferredMembraneProofs: boolean;
  roles: RoleReport[];
}

interface RoleReport {
  name: string;
  provisioning: string;
  cloneLimit: number;
  /** With the modifiers in the manifests, and none given at installation. */
  dna: { name: string; hash: string; networkSeed: string; properties: unknown };
  integrityZomes: (ZomeReport & { entryTypes: { name: string; visibility: Visibility }[]; linkTypeCount: number })[];
  coordinatorZomes: (ZomeReport & { functions: string[]; callbacks: string[] })[];
}

interface ZomeReport {
  name: string;
  wasmHash: string;
  dependencies: string[];
}

export function inspectCommand(): Command {
  return new Command("inspect")
    .description("show a bundle's Holochain line, roles, DNA hashes, zomes, functions and entry types")
    .argument("<bundle>", "a .happ or .dna file")
    .addOption(new Option("--line <line>", "read it as built for this Holochain line").choices(LINES))
    .option("--json", "print JSON")
    .action((path: string, options: { line?: Line; json?: boolean }) => {
      const report = inspectBundle(path, options.line);
      console.log(options.json ? jsonText(report, 2) : formatReport(report));
    });
}

export function inspectBundle(path: string, line?: Line): BundleReport {
  const bundle = readAppBundle(readUserFile(path), { name: path, line });
  const { app } = bundle;
  return {
    name: app.name,
    line: app.line,
    allowsDeferredMembraneProofs: app.allowDeferredMembraneProofs,
    roles: app.roles.map((role) => inspectRole(bundle, role)),
  };
}

export function formatReport({ name, line, allowsDeferredMembraneProofs, roles }: BundleReport): string {
  const title = `${name}, for Holochain ${line}${allowsDeferredMembraneProofs ? ", allows deferred membrane proofs" : ""}`;
  return [title, ...roles.flatMap(formatRole)].map(printable).join("\n");
}

function inspectRole({ wasm }: AppBundle, { name, provisioning, cloneLimit, dna }: RoleDef): RoleReport {
  const load = ({ code }: ZomeDef): ReturnType<typeof wasmZome> =>
    wasmZome(code.hash, () => instrument(wasm.get(code.hash)!), dna.line);
  const common = (zome: ZomeDef): ZomeReport => ({
    name: zome.name,
    wasmHash: zome.code.hash,
    dependencies: zome.dependencies,
  });
  const { networkSeed, properties } = dna.modifiers;
  return {
    name,
    provisioning: provisioning.strategy,
    cloneLimit,
    dna: {
      name: dna.name,
      hash: codecFor(dna.line).hashDna(dna),
      networkSeed,
      properties: unpackUserValue(properties),
    },
    integrityZomes: dna.integrity.map((def) => {
      const { entryDefs, linkTypeCount } = load(def);
      return {
        ...common(def),
        entryTypes: entryDefs.map(({ name, visibility }) => ({ name, visibility })),
        linkTypeCount,
      };
    }),
    coordinatorZomes: dna.coordinators.map((def) => {
      const exported = load(def).functions.filter((fn) => !NOT_THE_AUTHORS.test(fn));
      const callbacks = exported.filter((fn) => CALLBACKS.includes(fn));
      return { ...common(def), functions: exported.filter((fn) => !callbacks.includes(fn)), callbacks };
    }),
  };
}

function formatRole({ name, provisioning, cloneLimit, dna, integrityZomes, coordinatorZomes }: RoleReport): string[] {
  const field = (indent: number, label: string, value: string): string[] =>
    value === "" ? [] : [`${" ".repeat(indent)}${label}`.padEnd(18) + value];
  return [
    "",
    `role ${name}`,
    ...field(2, "DNA", dna.name),
    ...field(2, "DNA hash", dna.hash),
    ...field(2, "network seed", dna.networkSeed),
    ...field(2, "properties", dna.properties === null ? "" : jsonText(dna.properties)),
    ...field(2, "provisioning", provisioning === "create" ? "" : provisioning),
    ...field(2, "clone limit", cloneLimit === 0 ? "" : String(cloneLimit)),
    ...integrityZomes.flatMap((zome) => [
      `  integrity zome ${zome.name}`,
      ...field(
        4,
        "entry types",
        zome.entryTypes.map((type) => type.name + (type.visibility === "Private" ? " (private)" : "")).join(", "),
      ),
      ...field(4, "link types", zome.linkTypeCount === 0 ? "" : String(zome.linkTypeCount)),
    ]),
    ...coordinatorZomes.flatMap((zome) => [
      `  coordinator zome ${zome.name}`,
      ...field(4, "depends on", zome.dependencies.join(", ")),
      ...field(4, "callbacks", zome.callbacks.join(", ")),
      ...zome.functions.flatMap((fn, index) => field(4, index === 0 ? "functions" : "", fn)),
    ]),
  ];
}
