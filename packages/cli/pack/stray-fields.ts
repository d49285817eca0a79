import { codecFor, readDnaBundle } from "../../protocol/index.js";
import type { ManifestNode } from "./manifest-node.js";

const APP_FIELDS = "manifest_version name description roles allow_deferred_memproofs bootstrap_url relay_url".split(
  " ",
);

/** Many a happ.yaml still has fields of earlier releases. Holochain 0.6 passes over them all, and 0.7 over some. */
export function checkStrayFields(root: ManifestNode, dnas: Uint8Array[], warn: (message: string) => void): void {
  const roles = root.at("roles").list();
  const outer = [
    ...root.strays(...APP_FIELDS),
    ...roles.flatMap((role) => role.strays("name", "provisioning", "dna")),
    ...roles.flatMap((role) => role.at("dna").strays("path", "modifiers", "installed_hash", "clone_limit")),
  ];
  const isStrict = (dna: Uint8Array): boolean => codecFor(readDnaBundle(dna).dna.line).hasStrictAppManifest;
  if (outer.length > 0 && dnas.some(isStrict)) throw new Error(outer[0]);

  const inner = roles.flatMap((role) => [
    ...(role.at("provisioning").optional?.strays("strategy", "deferred", "protected") ?? []),
    ...(role.at("dna").at("modifiers").optional?.strays("network_seed", "properties") ?? []),
  ]);
  for (const stray of [...outer, ...inner]) warn(`${stray} It is left out.`);
}
