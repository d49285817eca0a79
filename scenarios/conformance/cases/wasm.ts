import { extern, type TinyParts, tinyZome } from "../../../fixtures/tiny-zome.js";
import type { Agent } from "../harness/agent.js";
import { only, type Topic } from "../harness/run.js";
import { type Changes, kindOf, withTinyApp } from "../harness/tiny-app.js";
import type { Trial } from "../harness/trial.js";

type Code = TinyParts | Uint8Array;

const imported = (module: string, name: string, type = "(param i32 i32) (result i64)"): TinyParts => ({
  imports: `(import "${module}" "${name}" (func ${type}))`,
});
const running = (body: string, more = ""): TinyParts => ({ run: extern("run", body), more });
const counting = (name: string, count: number): string => `(func (export "${name}") (result i32) (i32.const ${count}))`;

const UNKNOWN = imported("__wbindgen_placeholder__", "__wbindgen_describe", "(param i32)");
const ILL_TYPED = running("(i32.const 1) (f32.neg) (drop)");
const VECTOR = "(v128.const i32x4 0 0 0 0)";

const codeOf = (t: Trial, code: Code): Uint8Array => (code instanceof Uint8Array ? code : tinyZome(code, t.line));

/** The result of a first call, or the step on the way that fails. */
async function firstCall(alice: Agent, zome = "probe"): Promise<unknown> {
  let step = "enabled";
  try {
    if (!alice.app) await alice.enable().then(() => alice.connect());
    step = "initialised";
    await alice.authorise();
    step = "called";
    return await alice.run(null, { zome });
  } catch (error) {
    return `not ${step}: ${kindOf(error)}`;
  }
}

async function tryEach(t: Trial, zome: string, all: Record<string, Code>, changes: Changes = {}): Promise<void> {
  for (const [label, code] of Object.entries(all)) {
    await t.note(label, withTinyApp(t, { ...changes, wasm: { [`${zome}.wasm`]: codeOf(t, code) } }, firstCall));
  }
}

export const wasm: Topic = {
  async "what a coordinator may import"(t) {
    await tryEach(t, "probe", {
      "a host function": imported("env", "__hc__sys_time_1"),
      "from wasm-bindgen": UNKNOWN,
      "from WASI": imported("wasi_snapshot_preview1", "random_get", "(param i32 i32) (result i32)"),
      "a host function from another module": imported("host", "__hc__sys_time_1"),
      "a host function of an earlier release": imported("env", "__hc__hash_1"),
      "an unstable host function": imported("env", "__hc__sleep_1"),
      countersigning: imported("env", "__hc__accept_countersigning_preflight_request_1"),
      "another signature": imported("env", "__hc__sys_time_1", "(param i32 i32) (result i32)"),
      "a memory": { memory: '(import "env" "memory" (memory 2)) (export "memory" (memory 0))' },
      "a global": { imports: '(import "env" "base" (global i32))' },
      "a table": { imports: '(import "env" "table" (table 1 funcref))' },
      "beside an init": { ...UNKNOWN, more: extern("init") },
    });
  },

  async "the whole text of an unknown import"(t) {
    await withTinyApp(t, { wasm: { "probe.wasm": codeOf(t, UNKNOWN) } }, async (alice) => {
      await firstCall(alice);
      await t.note("a function that is there", alice.run(null));
      await t.note("one that is not", alice.run(null, { fn: "absent" }));
    });
  },

  async "what a coordinator must export"(t) {
    await tryEach(t, "probe", {
      "no memory": { memory: "(memory 2)" },
      "no allocator": { allocate: "" },
      "no deallocator": { deallocate: "" },
      "another allocator": {
        allocate: '(func (export "__hc__allocate_1") (param i32 i32) (result i32) (i32.const 1024))',
      },
      "another deallocator": { deallocate: '(func (export "__hc__deallocate_1") (param i32))' },
      "a function of one parameter": { run: '(func (export "run") (param i32) (result i64) (i64.const 7))' },
      "a function with no result": { run: '(func (export "run") (param i32 i32))' },
      "a start that traps": { more: "(func $start unreachable) (start $start)" },
      "data beyond the memory": { more: '(data (i32.const 200000) "a")' },
    });
  },

  async "code that does not compile"(t) {
    await tryEach(t, "probe", {
      "no WASM": Buffer.from("no WASM"),
      "cut short": codeOf(t, {}).subarray(0, 40),
      "ill-typed": ILL_TYPED,
    });
  },

  async "WebAssembly's later features"(t) {
    await tryEach(t, "probe", {
      "bulk memory": running("(memory.fill (i32.const 512) (i32.const 0) (i32.const 1))"),
      "several results": running(
        "(call $two) (drop) (drop)",
        "(func $two (result i32 i32) (i32.const 1) (i32.const 2))",
      ),
      references: running("(drop (ref.is_null (ref.null extern)))"),
      vectors: running(`(drop ${VECTOR})`),
      atomics: running("(drop (i32.atomic.load (i32.const 0)))"),
      "a shared memory": { memory: '(memory (export "memory") 2 4 shared)' },
      "tail calls": running("(return_call $seven)", "(func $seven (result i64) (i64.const 7))"),
      "try and catch": running("try nop catch_all nop end"),
      "a second memory": { more: "(memory 1)" },
    });
  },

  // 0.7 allows these, and whether Fermata can run them then depends on the version of Node.
  "features that 0.6 refuses": only("0.6", (t) =>
    tryEach(t, "probe", {
      "relaxed vectors": running(`(drop (i8x16.relaxed_swizzle ${VECTOR} ${VECTOR}))`),
      "a tag": { more: "(tag)" },
      "sums in constants": { more: "(global i32 (i32.add (i32.const 1) (i32.const 2)))" },
    }),
  ),

  async "an integrity zome is loaded at installation"(t) {
    await tryEach(t, "integrity", {
      "no WASM": Buffer.from("no WASM"),
      "ill-typed": ILL_TYPED,
      "an unknown import, and no callback": UNKNOWN,
      "an unknown import, and entry types": { ...UNKNOWN, more: counting("__num_entry_types", 0) },
      "an unknown import, and link types": { ...UNKNOWN, more: counting("__num_link_types", 1) },
      "an unknown import, and entry_defs": { ...UNKNOWN, more: extern("entry_defs") },
      "an unknown import, and a self-check": { ...UNKNOWN, more: extern("genesis_self_check_2") },
      "an unknown import, and validate": { ...UNKNOWN, more: extern("validate") },
      "entry_defs that gives a number": { more: extern("entry_defs") },
      "entry_defs that panics": { more: extern("entry_defs", "unreachable") },
      "255 link types": { more: counting("__num_link_types", 255) },
      "256 link types": { more: counting("__num_link_types", 256) },
      "256 entry types": { more: counting("__num_entry_types", 256) },
    });
  },

  async "an integrity zome is loaded even if genesis waits or may fail"(t) {
    await tryEach(t, "integrity", { deferred: ILL_TYPED }, { app: { allow_deferred_memproofs: true } });
    await tryEach(t, "integrity", { ignored: ILL_TYPED }, { request: { ignore_genesis_failure: true } });
    await tryEach(
      t,
      "integrity",
      { "only for cloning": ILL_TYPED },
      { role: { provisioning: { strategy: "clone_only" } } },
    );
  },

  async "a coordinator that cannot be loaded, beside one that can"(t) {
    const dna = { coordinator: { zomes: ["probe", "other"].map((name) => ({ name, path: `${name}.wasm` })) } };
    await tryEach(t, "other", { "an unknown import": UNKNOWN, "ill-typed": ILL_TYPED }, { dna });
  },

  async "coordinators that are added to a running cell"(t) {
    const zome = (name: string, path = "added.wasm"): object => ({ name, path });
    const all: Record<string, [manifest: object, code: Code]> = {
      "an unknown import": [{ zomes: [zome("added")] }, UNKNOWN],
      "ill-typed": [{ zomes: [zome("added")] }, ILL_TYPED],
      "an unknown field": [{ zomes: [zome("added")], name: "a" }, {}],
      "one zome twice": [{ zomes: [zome("added"), zome("added")] }, {}],
      "one name for two files": [{ zomes: [zome("added"), zome("added", "sound.wasm")] }, UNKNOWN],
      "a missing file": [{ zomes: [zome("added", "absent.wasm")] }, {}],
    };
    for (const [label, [manifest, code]] of Object.entries(all)) {
      const value = { manifest, resources: { "added.wasm": codeOf(t, code), "sound.wasm": codeOf(t, {}) } };
      const update = async (alice: Agent): Promise<unknown> => {
        await firstCall(alice);
        return alice.admin
          .request("update_coordinators", { cell_id: alice.cell, source: { type: "bundle", value } })
          .then(
            async () => [await firstCall(alice, "added"), await firstCall(alice)],
            (error) => `not updated: ${kindOf(error)}`,
          );
      };
      await t.note(label, withTinyApp(t, {}, update));
    }
  },
};
