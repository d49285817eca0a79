import { createHash, randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import type { SimulationSnapshot } from "../../backends/index.js";
import { pack, unpack } from "../../protocol/index.js";
import { pathOf } from "../../platform/index.js";
import type { NetworkConfig, SavedCredentials } from "../../scenario/index.js";
import type { StoredValue } from "./value.js";

const VERSION = 1;
const MAX_UNPACKED_BYTES = 1024 ** 3;
const HEADER = /^fermata-snapshot (\d+) ([0-9a-f]{64})\n/;

/** All of a snapshot, as plain data. */
export interface SnapshotData {
  world: SimulationSnapshot;
  networkSeed: string;
  conductors: { name: string; network: NetworkConfig; apps: string[]; credentials: SavedCredentials }[];
  value: StoredValue;
}

/** Thrown when a snapshot cannot be used, as when its file is damaged or the app's zomes have changed. */
export class SnapshotError extends Error {
  override name = "SnapshotError";
}

/** A line with the version and the SHA-256 of the rest, then gzipped msgpack. An older file stays if this fails. */
export async function writeSnapshotFile(target: string | URL, data: SnapshotData): Promise<void> {
  const path = pathOf(target);
  const body = gzipSync(pack(data));
  const draft = `${path}.${randomUUID()}.tmp`;
  await mkdir(dirname(path), { recursive: true });
  try {
    await writeFile(draft, Buffer.concat([Buffer.from(`fermata-snapshot ${VERSION} ${sha256(body)}\n`), body]));
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

export async function readSnapshotFile(source: string | URL): Promise<SnapshotData> {
  const path = pathOf(source);
  const bytes = await readFile(path).catch((cause: NodeJS.ErrnoException) => {
    throw new SnapshotError(`Cannot read the snapshot ${path} (${cause.code}). Make it with snapshot.save(path).`, {
      cause,
    });
  });
  const [header, version, digest] = HEADER.exec(bytes.toString("latin1", 0, 100)) ?? [];
  if (header === undefined)
    throw new SnapshotError(`${path} is not a Fermata snapshot. Make one with snapshot.save(path).`);
  if (Number(version) !== VERSION) {
    throw new SnapshotError(
      `The snapshot ${path} has format ${version}, and this Fermata reads format ${VERSION}. Update Fermata.`,
    );
  }
  try {
    const body = bytes.subarray(header.length);
    if (sha256(body) !== digest) throw new Error("its checksum does not fit");
    const data = unpack(gunzipSync(body, { maxOutputLength: MAX_UNPACKED_BYTES })) as SnapshotData;
    if (!Array.isArray(data.world.nodes) || !Array.isArray(data.conductors)) throw new Error("it lists no conductors");
    return data;
  } catch (cause) {
    throw new SnapshotError(
      `The snapshot ${path} is cut short or damaged: ${(cause as Error).message}. Take it again.`,
      { cause },
    );
  }
}

function sha256(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}
