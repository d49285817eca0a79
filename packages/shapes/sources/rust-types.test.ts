import test from "tape";
import { TypeWriter } from "../writing/type-writer.js";
import { resultOf } from "./rust-types.js";

const hash = (kind, wrapper = "hash::HoloHash") => `holo_hash::${wrapper}<holo_hash::hash_type::primitive::${kind}>`;

test("a result's name gives its shape as far as the types are Rust's or Holochain's", async (t) => {
  for (const [name, rust, type] of [
    ["()", "()", "null"],
    [`alloc::vec::Vec<(${hash("Agent")}, u64)>`, "Vec<(AgentPubKey, u64)>", "[AgentPubKey, number][]"],
    [hash("Entry", "hash_b64::HoloHashB64"), "EntryHashB64", "string"],
    ["core::option::Option<holochain_integrity_types::record::Record>", "Option<Record>", "Record | null"],
    ["shop::Record", "Record", "unknown"],
    ["shop::Option<u8>", "Option<u8>", "unknown"],
    ["alloc::vec::Vec<shop::Page<shop::types::Item>>", "Vec<Page<Item>>", "unknown[]"],
    ["std::collections::hash::map::HashMap<u8, [bool; 2]>", "HashMap<u8, [bool; 2]>", "{ [key: string]: boolean[] }"],
  ]) {
    const { result, rustResult } = resultOf(
      `core::result::Result<${name}, holochain_wasmer_common::result::WasmError>`,
    );
    t.deepEqual([rustResult, new TypeWriter().type(result, "")], [rust, type]);
  }
  for (const odd of ["", "<<((", ">>", "core::option::Option", "(".repeat(1e5)]) t.doesNotThrow(() => resultOf(odd));
});
