import test from "tape";
import { guestFrames } from "./frames.js";

test("a trap's stack names the zome's functions in either mangling, and not Rust's", (t) => {
  const symbols = [
    "_RNvCsfLfy6EI15iL_7___rustc17rust_begin_unwind",
    "chat.wasm._RNvNtCsgXGp5Oqx2Ny_4core9panicking9panic_fmt",
    "_ZN4core6option13unwrap_failed17h0123456789abcdefE",
    "_ZN4chat5rooms11create_room17h0123456789abcdefE",
    "_ZN42_$LT$chat..Room$u20$as$u20$chat..Named$GT$4name17h0123456789abcdefE",
    "_RNvNtCs5cOc02OMXlo_4chat8messages4send",
    "send_message",
  ];
  const stack = symbols.map((symbol) => `    at ${symbol} (wasm://wasm/1:wasm-function[1]:0x1)`).join("\n");
  const frames = guestFrames(`RuntimeError: unreachable\n${stack}\n    at run (file:///instance.ts:1:1)`, () => []);
  t.deepEqual(
    frames.map(({ name }) => name),
    ["chat::rooms::create_room", "<chat::Room as chat::Named>::name", "chat::messages::send", "send_message"],
  );
  t.end();
});

test("offsets are read as V8 and as test runners print them, and only those of the zome that trapped", (t) => {
  const stack = [
    "RuntimeError: unreachable",
    "at wasm://wasm/0a1b:wasm-function[7]:0x1f",
    "at <T as U>::run (wasm://wasm/plain.wasm-0a1b:1:101)",
    "at Instance.run (file:///instance.ts:1:1)",
    "at caller (wasm://wasm/ffff:wasm-function[2]:0x9)",
  ].join("\n    ");
  const frames = guestFrames(stack, (offset) => [{ name: "f", place: `offset ${offset}` }]);
  t.deepEqual(
    frames.map(({ place }) => place),
    ["offset 31", "offset 100"],
  );
  t.end();
});
