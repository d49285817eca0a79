// Usage: npx tsx scripts/build-fixtures.ts [name...]
// Builds each cargo workspace under fixtures/ and packs every *dna.yaml and *happ.yaml in it, as `<manifest name>.dna`
// and `<manifest name>.happ`. A zome's `path` is the name of the file that cargo makes. Needs Rust with the
// wasm32-unknown-unknown target. The probe has a script of its own, fixtures/probe/build.ts.
// A workspace that has the feature `mended` is built once more with it, as `<manifest name>-mended.happ`.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { encode } from "@msgpack/msgpack";
import { execa } from "execa";
import { parse } from "yaml";

const FIXTURES = fileURLToPath(new URL("../fixtures", import.meta.url));
const TARGET = "wasm32-unknown-unknown";

type Resource = { path: string };
type DnaManifest = { name: string; integrity: { zomes: Resource[] }; coordinator?: { zomes: Resource[] } };
type AppManifest = { name: string; roles: { dna: Resource }[] };
type Crate = { source: string | null; manifest_path: string; features: Record<string, string[]> };
type CargoMetadata = { target_directory: string; packages: Crate[] };

const known = readdirSync(FIXTURES).filter(isWorkspace);
const names = process.argv.length > 2 ? process.argv.slice(2) : known;
for (const name of names) {
  if (!isWorkspace(name)) throw new Error(`There is no Rust fixture "${name}". Choose from: ${known.join(", ")}.`);
  const folder = join(FIXTURES, name);
  const { stdout } = await execa("cargo", ["metadata", "--format-version=1", `--filter-platform=${TARGET}`], {
    cwd: folder,
  });
  const metadata = JSON.parse(stdout) as CargoMetadata;
  if (metadata.packages.some(({ source, features }) => source === null && "mended" in features))
    packAll(folder, await compile(folder, metadata, ["--features=mended"]), "-mended");
  packAll(folder, await compile(folder, metadata, []), "");
}

function packAll(folder: string, wasmFolder: string, appSuffix: string): void {
  for (const dna of manifests<DnaManifest>(folder, "dna.yaml")) {
    const zomes = [...dna.integrity.zomes, ...(dna.coordinator?.zomes ?? [])];
    pack(join(folder, `${dna.name}.dna`), dna, zomes, wasmFolder);
  }
  for (const app of manifests<AppManifest>(folder, "happ.yaml")) {
    const dnas = app.roles.map((role) => role.dna);
    pack(join(folder, `${app.name}${appSuffix}.happ`), app, dnas, folder);
  }
}

function isWorkspace(name: string): boolean {
  return existsSync(join(FIXTURES, name, "Cargo.toml"));
}

/** Returns the folder that holds the WASM. */
async function compile(cwd: string, metadata: CargoMetadata, flags: string[]): Promise<string> {
  // Panic messages carry source paths. Keep only `<crate>-<version>/…`, from which a bundle's Holochain line is read.
  const downloaded = metadata.packages.filter(({ source }) => source !== null);
  const registries = new Set(downloaded.map((crate) => dirname(dirname(crate.manifest_path))));
  // Line tables also carry the paths of this checkout and of Rust's library.
  const { stdout: sysroot } = await execa("rustc", ["--print", "sysroot"], { cwd });
  const remaps = [
    ...[...registries].map((registry) => `${registry}=crates`),
    `${join(sysroot, "lib", "rustlib", "src", "rust")}=/rustc/src`,
    `${FIXTURES}=fixtures`,
  ].map((remap) => `--remap-path-prefix=${remap}`);
  const env = { CARGO_ENCODED_RUSTFLAGS: ['--cfg=getrandom_backend="custom"', ...remaps].join("\x1f") };
  await execa("cargo", ["build", "--release", "--target", TARGET, ...flags], { cwd, env, stdio: "inherit" });
  return join(metadata.target_directory, TARGET, "release");
}

function manifests<Manifest>(folder: string, suffix: string): Manifest[] {
  const files = readdirSync(folder).filter((file) => file.endsWith(suffix));
  return files.map((file) => parse(readFileSync(join(folder, file), "utf8")) as Manifest);
}

/** In a bundle, a resource goes by its file name alone, in the manifest too. */
function pack(file: string, manifest: object, parts: Resource[], partsFolder: string): void {
  const resources: Record<string, Uint8Array> = {};
  for (const part of parts) {
    const bytes = readFileSync(join(partsFolder, part.path));
    part.path = basename(part.path);
    resources[part.path] = bytes;
  }
  const bundle = gzipSync(encode({ manifest, resources }), { level: 9 });
  writeFileSync(file, bundle);
  console.log(`${basename(file)}: ${Math.round(bundle.length / 1024)} KiB`);
}
