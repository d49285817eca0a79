//! The probe fixture, whose function `run` carries out a script. `fixtures/probe/script.ts` lists the operators.

use holochain::prelude::*;
use holochain::sweettest::*;
use serde_json::{json, Value};
use std::io::Read;

const LINE: &str = if cfg!(feature = "holochain-0-6") { "0.6" } else { "0.7" };

pub async fn wasm(name: &str) -> DnaWasmHashed {
    let path = format!("{}/../../fixtures/probe/{LINE}/{name}.wasm.gz", env!("CARGO_MANIFEST_DIR"));
    let mut code = Vec::new();
    flate2::read::GzDecoder::new(std::fs::File::open(path).unwrap()).read_to_end(&mut code).unwrap();
    DnaWasmHashed::from_content(code.into()).await
}

pub fn coordinator_def(wasm: &DnaWasmHashed) -> CoordinatorZomeDef {
    let mut def = CoordinatorZomeDef::from_hash(wasm.hash.clone());
    def.set_dependency("integrity");
    def
}

/// The properties may hold scripts for the callbacks.
pub async fn dna_with(properties: impl Serialize + std::fmt::Debug) -> DnaFile {
    let (integrity, coordinator) = (wasm("integrity").await, wasm("coordinator").await);
    let properties = UnsafeBytes::from(ExternIO::encode(properties).unwrap().0).into();
    let def = DnaDef {
        name: "probe".into(),
        modifiers: DnaModifiers { network_seed: String::new(), properties },
        integrity_zomes: vec![("integrity".into(), IntegrityZomeDef::from_hash(integrity.hash.clone()))],
        coordinator_zomes: vec![("probe".into(), coordinator_def(&coordinator))],
    };
    DnaFile::new(def, [integrity.content, coordinator.content]).await
}

pub async fn dna() -> DnaFile {
    dna_with(()).await
}

pub async fn install(conductor: &mut SweetConductor) -> SweetCell {
    conductor.setup_app("app", [&dna().await]).await.unwrap().into_cells().remove(0)
}

pub async fn run<O>(conductor: &SweetConductor, cell: &SweetCell, script: Value) -> O
where
    O: serde::de::DeserializeOwned + std::fmt::Debug,
{
    conductor.call(&cell.zome("probe"), "run", script).await
}

pub fn host(function: &str, input: Value) -> Value {
    json!({ "$host": [function, input] })
}

pub fn create(content: Value) -> Value {
    let input = json!({
        "entry_location": { "App": { "zome_index": 0, "entry_def_index": 0 } },
        "entry_visibility": "Public",
        "entry": { "entry_type": "App", "entry": { "$pack": [content] } },
        "chain_top_ordering": "Strict",
    });
    host("create", input)
}

/// Whether the conductor has the record itself.
pub async fn holds(conductor: &SweetConductor, cell: &SweetCell, hash: &ActionHash) -> bool {
    let inputs = [GetInput::new(hash.clone().into(), GetOptions::local())];
    let script = std::collections::BTreeMap::from([("$host", ("get", inputs))]);
    let records: Vec<Option<Record>> = conductor.call(&cell.zome("probe"), "run", script).await;
    records[0].is_some()
}
