import type { ManifestNode } from "./manifest-node.js";

export function manifestVersion(manifest: ManifestNode): "0" {
  const node = manifest.at("manifest_version");
  const version = node.written();
  if (version === "0") return version;
  const origin = version === "1" ? " Version 1 is that of Holochain 0.5 and earlier." : "";
  return node.fail(`manifest_version is ${JSON.stringify(version)}, but Holochain 0.6 and 0.7 read only "0".${origin}`);
}
