import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { readDnaBundle } from "../../protocol/index.js";
import { bundleBytes } from "./bundle-bytes.js";
import type { Fields } from "./bundle-bytes.js";
import { packDna } from "./dna.js";
import { ManifestNode } from "./manifest-node.js";
import { manifestVersion } from "./manifest-version.js";
import { pathOf, readResource, Resources } from "./resources.js";
import { checkStrayFields } from "./stray-fields.js";

/** The bundle that a happ.yaml describes, and by their paths the DNA bundles that were packed for it. */
export function packHapp(
  root: ManifestNode,
  warn: (message: string) => void,
): { bytes: Uint8Array; dnas: Map<string, Uint8Array> } {
  const version = manifestVersion(root);
  const roles = root.at("roles").list();
  checkRoleNames(roles);
  const resources = new Resources();
  const dnas = new Map<string, Uint8Array>();
  const url = (key: string): Fields => (root.at(key).optional ? { [key]: root.at(key).text() } : {});
  const manifest = {
    manifest_version: version,
    name: root.at("name").text(),
    description: root.at("description").optional?.text() ?? null,
    roles: roles.map((role) => packRole(role, (path) => resources.add(path, dnaAt(path, dnas)))),
    allow_deferred_memproofs: root.at("allow_deferred_memproofs").optional?.flag() ?? false,
    // Left out when unset, since early 0.6 releases refuse these fields.
    ...url("bootstrap_url"),
    ...url("relay_url"),
  };
  checkStrayFields(root, [...resources.bytes.values()], warn);
  return { bytes: bundleBytes(manifest, resources.bytes), dnas };
}

function checkRoleNames(roles: ManifestNode[]): void {
  const seen = new Set<string>();
  for (const node of roles.map((role) => role.at("name"))) {
    const name = node.text();
    if (name.includes(".")) node.fail("A role's name may not contain a dot, which marks a clone.");
    if (seen.has(name)) node.fail(`Two roles are named ${JSON.stringify(name)}.`);
    seen.add(name);
  }
}

function packRole(role: ManifestNode, addDna: (path: ManifestNode) => string): Fields {
  const given = role.at("provisioning").optional;
  const provisioning = given ? readProvisioning(given) : null;
  const dna = role.at("dna");
  const modifiers = dna.at("modifiers").optional;
  const isExisting = provisioning?.strategy === "use_existing";
  const hash = dna.at("installed_hash");
  const installedHash = isExisting || hash.optional ? hash.text() : null;
  if (installedHash !== null && !/^uhC0k[\w-]{48}$/.test(installedHash)) {
    hash.fail("installed_hash should be a DNA hash: uhC0k and 48 more characters.");
  }
  const cloneLimit = dna.at("clone_limit").optional?.count() ?? 0n;
  if (provisioning?.strategy === "clone_only" && cloneLimit === 0n) {
    dna.at("clone_limit").fail("A clone_only role needs a clone_limit above 0.");
  }
  return {
    name: role.at("name").text(),
    provisioning,
    dna: {
      path: isExisting && !dna.at("path").optional ? null : addDna(dna.at("path")),
      modifiers: {
        network_seed: modifiers?.at("network_seed").optional?.text() ?? null,
        properties: modifiers?.at("properties").value() ?? null,
      },
      installed_hash: installedHash,
      clone_limit: cloneLimit,
    },
  };
}

function readProvisioning(node: ManifestNode): Fields {
  const strategy = node.at("strategy").text();
  if (strategy === "create") return { strategy, deferred: node.at("deferred").flag() };
  if (strategy === "use_existing") {
    return { strategy, protected: node.at("protected").flag() };
  }
  if (strategy === "clone_only") return { strategy };
  return node
    .at("strategy")
    .fail(`Unknown strategy ${JSON.stringify(strategy)}. Use create, clone_only or use_existing.`);
}

/** A dna.yaml beside the bundle is packed afresh, if the bundle is named after it. */
function dnaAt(node: ManifestNode, packed: Map<string, Uint8Array>): Uint8Array {
  const path = pathOf(node);
  const manifestPath = join(dirname(path), "dna.yaml");
  const manifest = existsSync(manifestPath) ? ManifestNode.read(manifestPath) : undefined;
  if (manifest && `${manifest.at("name").text()}.dna` === basename(path)) {
    const bytes = packed.get(path) ?? packDna(manifest);
    packed.set(path, bytes);
    return bytes;
  }
  const beside = manifest && `The dna.yaml there makes ${manifest.at("name").text()}.dna.`;
  const bytes = readResource(node, beside ?? "Put a dna.yaml in that folder, or correct the path.");
  try {
    readDnaBundle(bytes, { name: path });
  } catch (error) {
    node.fail((error as Error).message);
  }
  return bytes;
}
