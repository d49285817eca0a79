import test from "tape";
import loadWabt from "wabt";
import { resolveLimits } from "../limits.js";
import { codecFor } from "../../protocol/index.js";
import { HostLine } from "./host-line.js";
import { instrument } from "./instrument.js";
import { Invocation } from "./invocation.js";
import { GuestModule } from "./module.js";

const wabt = await loadWabt();

function guest(text, limits = {}) {
  const source = `(module ${text}
    (memory (export "memory") 1)
    (func (export "__hc__allocate_1") (param i32) (result i32) i32.const 1024)
    (func (export "__hc__deallocate_1") (param i32 i32)))`;
  const { buffer } = wabt.parseWat("guest.wat", source, { tail_call: true, threads: true }).toBinary({});
  return new GuestModule(() => instrument(buffer), resolveLimits(limits));
}

const valueOf = (module, fn = "f") => module.withInstance((instance) => instance.constant(fn));
const endingOf = (module) =>
  new Invocation(module, "f", Uint8Array.of(0), new HostLine(codecFor("0.6").guest, () => null, 9)).run();

test("operands that look like a loop or a memory instruction are left alone", (t) => {
  // 3, 63 and 64 are the opcodes that get patched.
  const module = guest(`
    (table 4 funcref) (elem (i32.const 3) $three) (func $three (result i32) i32.const 3)
    (func (export "f") (result i32) (local i32 i32 i32 i32)
      (block (block (block (block (br_table 3 3 3 3 (i32.const 63))))))
      (local.set 3 (i8x16.extract_lane_u 3 (i8x16.shuffle 3 3 3 3 3 3 3 3 3 3 3 3 3 3 3 3
        (v128.const i8x16 3 3 3 64 63 63 63 63 3 3 3 3 3 3 3 3)
        (v128.load8_lane offset=64 3 (i32.const 0) (v128.load offset=3 (i32.const 0))))))
      (memory.fill (i32.const 64) (i32.const 3) (i32.const 3))
      (memory.copy (i32.const 3) (i32.const 64) (i32.const 3))
      (i32.add (local.get 3) (i32.load8_u offset=3 (i32.const 0)))
      (i32.add (i32.atomic.load8_u offset=64 (i32.const 0)))
      (i32.add (i32.trunc_sat_f32_s (f32.const 2.047)))
      (i32.add (i32.trunc_f64_s (f64.const 2.377)))
      (i32.add (select (result i32) (i32.wrap_i64 (i64.const 63)) (i32.const 0) (i32.const 3)))
      (i32.add (call_indirect (result i32) (i32.const 3))))`);
  t.equal(valueOf(module), 64 + 3 + 3 + 2 + 2 + 63 + 3);
  t.end();
});

test("a reused instance has the size, the contents and the globals of a new one", (t) => {
  const module = guest(`
    (global $calls (mut i32) (i32.const 0)) (data (i32.const 8) "\\01")
    (func (export "f") (result i32) (local $seen i32)
      (local.set $seen (i32.add (i32.mul (memory.grow (i32.const 2)) (i32.const 100)) (i32.mul (memory.size) (i32.const 10))))
      (i32.add (local.get $seen) (i32.add (i32.load (i32.const 8)) (i32.add (i32.load (i32.const 150000)) (global.get $calls))))
      (i32.store (i32.const 8) (i32.const 5)) (i32.store (i32.const 150000) (i32.const 5)) (global.set $calls (i32.const 5)))`);
  t.equal(
    module.withInstance((instance) => instance),
    module.withInstance((instance) => instance),
  );
  t.deepEqual([valueOf(module), valueOf(module)], [131, 131]);
  t.end();
});

test("an instance that can change its table is not reused", (t) => {
  const module = guest(
    `(table 1 funcref) (func (export "f") (result i32) (table.grow 0 (ref.null func) (i32.const 1)))`,
  );
  t.deepEqual([valueOf(module), valueOf(module)], [1, 1]);
  t.end();
});

test("memory grows to the limit and no further", (t) => {
  const grow = (pages) =>
    valueOf(guest(`(func (export "f") (result i32) (memory.grow (i32.const ${pages})))`, { memoryBytes: 4 * 65536 }));
  t.deepEqual([grow(3), grow(4), grow(-1)], [1, -1, -1]);
  t.end();
});

test("work without end is stopped, with or without a loop", (t) => {
  const bodies = ["(loop (br 0))", "(call $twice (i32.const 60))", "(call $tail)"];
  for (const body of bodies) {
    const module = guest(
      `(func $twice (param i32) (if (local.get 0) (then
         (call $twice (i32.sub (local.get 0) (i32.const 1))) (call $twice (i32.sub (local.get 0) (i32.const 1))))))
       (func $tail (return_call $tail))
       (func (export "f") (param i32 i32) (result i64) ${body} i64.const 0)`,
      { steps: 100_000 },
    );
    t.equal(endingOf(module).stepsLeft, 0, body);
  }
  t.end();
});
