// What Holochain demands of a manifest beyond its shape.
import { BundleError } from "./archive.js";
import type { AppManifest, DnaManifest } from "./manifests.js";

export function checkZomeNames(manifest: DnaManifest): void {
  const seen = new Set<string>();
  for (const kind of ["integrity", "coordinator"] as const) {
    for (const [index, { name, dependencies }] of manifest[kind].zomes.entries()) {
      const path = [kind, "zomes", index];
      if (seen.has(name)) throw new BundleError(`it has two zomes named ${name}.`, [...path, "name"]);
      seen.add(name);
      const allowed = manifest.integrity.zomes.map((zome) => zome.name).filter((other) => other !== name);
      const at = dependencies?.findIndex((dependency) => !allowed.includes(dependency.name)) ?? -1;
      if (at < 0) continue;
      const choices = allowed.length === 0 ? "There is none." : `Choose from ${allowed.join(", ")}.`;
      const cause = `zome ${name} depends on ${dependencies![at].name}, which is not another integrity zome of its DNA.`;
      throw new BundleError(`${cause} ${choices}`, [...path, "dependencies", at, "name"]);
    }
  }
}

export function checkRoles({ roles }: AppManifest): void {
  for (const [index, { name, provisioning, dna }] of roles.entries()) {
    const refuse = (field: string, cause: string): never => {
      throw new BundleError(`role ${name} ${cause}.`, ["roles", index, "dna", field]);
    };
    const strategy = provisioning?.strategy;
    if (strategy === "clone_only" && dna.clone_limit === 0)
      refuse("clone_limit", "is clone_only, so its clone_limit must be more than 0");
    if (strategy === "use_existing" && dna.installed_hash === null)
      refuse("installed_hash", "is use_existing, so it needs dna.installed_hash");
    if (strategy !== "use_existing" && dna.path === null) refuse("path", "needs dna.path");
  }
}
