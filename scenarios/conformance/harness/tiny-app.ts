import { gzipSync } from "node:zlib";
import { tinyZome } from "../../../fixtures/tiny-zome.js";
import { pack, Packed } from "../../../packages/protocol/index.js";
import { Agent, type AppInfo } from "./agent.js";
import { ApiError } from "./connection.js";
import type { Trial } from "./trial.js";

/** What to change in an app of one role, "probe", whose DNA has the zomes "integrity" and "probe". Undefined removes a field. */
export interface Changes {
  /** Fields of the app's manifest, of its role, and of the role's `dna`. */
  app?: object;
  role?: object;
  source?: object;
  /** Fields of the DNA's manifest, of its `integrity`, and of its coordinator zome. */
  dna?: object;
  integrity?: object;
  zome?: object;
  /** The app's resources, given its DNA. */
  dnas?(dna: Uint8Array): object;
  wasm?: Record<string, Uint8Array | undefined>;
  /** The file, given the app's msgpack and its DNA. */
  file?(packed: Uint8Array, dna: Uint8Array): Uint8Array;
  request?: object;
}

function tinyApp(t: Trial, changes: Changes): Uint8Array {
  const wasm = tinyZome({}, t.line);
  // Holochain 0.6 cannot install a DNA again that it has uninstalled, so each answer gets its own.
  const seed = `${t.name} ${t.notes.size}`;
  const dna = gzipSync(
    pack({
      manifest: {
        manifest_version: "0",
        name: "tiny",
        integrity: {
          network_seed: seed,
          zomes: [{ name: "integrity", path: "integrity.wasm" }],
          ...changes.integrity,
        },
        coordinator: { zomes: [{ name: "probe", path: "probe.wasm", ...changes.zome }] },
        ...changes.dna,
      },
      resources: { "integrity.wasm": wasm, "probe.wasm": wasm, ...changes.wasm },
    }),
  );
  const roles = [{ name: "probe", dna: { path: "probe.dna", clone_limit: 20, ...changes.source }, ...changes.role }];
  const manifest = { manifest_version: "0", name: "tiny", roles, ...changes.app };
  const packed = pack({ manifest, resources: changes.dnas?.(dna) ?? { "probe.dna": dna } });
  return changes.file?.(packed, dna) ?? gzipSync(packed);
}

/** Installs it, lends it to `use`, and uninstalls it. A refusal is the result. */
export async function withTinyApp<Result>(
  t: Trial,
  changes: Changes,
  use: (agent: Agent) => Result | Promise<Result>,
): Promise<Result | string> {
  const host = await t.sharedHost(0);
  const request = {
    source: { type: "bytes", value: tinyApp(t, changes) },
    installed_app_id: t.name,
    ...changes.request,
  };
  let agent: Agent | undefined;
  try {
    agent = new Agent(
      "alice",
      host,
      await host.admin.request<AppInfo>("install_app", new Packed(pack(request))),
      t.line,
    );
    return await use(agent);
  } catch (error) {
    return agent ? Promise.reject(error) : `not installed: ${kindOf(error)}`;
  } finally {
    agent?.app?.close();
    await host.admin.request("uninstall_app", { installed_app_id: t.name, force: true }).catch(() => {});
  }
}

/** An error without the words of Holochain's decoder or compiler, which Fermata does not have. */
export function kindOf(error: unknown): string {
  if (!(error instanceof ApiError)) throw error;
  if (process.env.FULL) return error.message.slice(0, 700);
  const [line] = error.message.split("\n");
  const link = /(Error while importing .*?: (unknown import|incompatible import type)|Missing export \w+)/.exec(
    line,
  )?.[0];
  if (/BundleError/.test(line)) return "a bundle error";
  const kinds = line.match(
    /\b(AppError|DnaError|GenesisFailed|EntryDefStoreError|ModuleBuild|CallError|PointerMap|\w+IndexOverflow)\b/g,
  );
  return [error.name, kinds ?? [], link?.replace(/[\\"]/g, "") ?? []].flat().join(", ");
}
