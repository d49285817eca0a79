//! Hands DNAs and zomes to the driver, which packs them.

use crate::driver::protocol::{Request, Role, Zome};
use crate::driver::Driver;
use crate::prelude::*;
use serde_bytes::Bytes;
use std::path::PathBuf;

/// The path of a `.happ` with these roles, which lasts as long as the test.
pub async fn pack_app(
    driver: &Driver,
    roles: &[(RoleName, DnaFile)],
    defer_proofs: bool,
    network_seed: Option<NetworkSeed>,
) -> PathBuf {
    let roles = roles.iter().map(|(name, file)| role(name, file)).collect();
    driver.demand(Request::PackApp { roles, network_seed, defer_proofs }).await
}

pub fn named<'a>(dnas: impl IntoIterator<Item = &'a (impl DnaWithRole + 'a)>) -> Vec<(RoleName, DnaFile)> {
    dnas.into_iter().map(|dna| (dna.role(), dna.dna().clone())).collect()
}

pub fn zome<'a>(name: &'a ZomeName, def: &'a ZomeDef, wasm_of: impl Fn(&WasmHash) -> Option<&'a DnaWasm>) -> Zome<'a> {
    let ZomeDef::Wasm(wasm_def) = def else {
        panic!("`{name}` is an inline zome. Fermata's conductors are in other processes, and run only WASM zomes.");
    };
    let wasm = wasm_of(&wasm_def.wasm_hash).unwrap_or_else(|| panic!("The WASM of the zome `{name}` was not given."));
    Zome { name, wasm: Bytes::new(&wasm.code), dependencies: def.dependencies() }
}

fn role<'a>(name: &RoleName, file: &'a DnaFile) -> Role<'a> {
    let dna = file.dna_def();
    let with_wasm = |name, def| zome(name, def, |hash| file.code().get(hash));
    Role {
        name: name.clone(),
        dna_name: &dna.name,
        network_seed: &dna.modifiers.network_seed,
        properties: Bytes::new(dna.modifiers.properties.bytes()),
        integrity: dna.integrity_zomes.iter().map(|(name, def)| with_wasm(name, def.as_any_zome_def())).collect(),
        coordinators: dna.coordinator_zomes.iter().map(|(name, def)| with_wasm(name, def.as_any_zome_def())).collect(),
    }
}
