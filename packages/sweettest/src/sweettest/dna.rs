use crate::conductor::bundles;
use crate::driver::{protocol::Request, Driver};
use crate::prelude::*;
use std::path::{self, Path};
use std::{fs, io};

#[derive(serde::Deserialize)]
struct ReadDna {
    definition: DnaDef,
    wasm: Vec<(WasmHash, bytes::Bytes)>,
}

/// Loads DNAs.
pub struct SweetDnaFile;

impl SweetDnaFile {
    /// Reads a `.dna` file.
    pub async fn from_bundle(path: &Path) -> DnaResult<DnaFile> {
        Self::from_bundle_with_overrides(path, DnaModifiersOpt::<SerializedBytes>::none()).await
    }

    /// Reads a `.dna` file, and gives it another network seed or other properties.
    pub async fn from_bundle_with_overrides<P, E>(path: &Path, modifiers: DnaModifiersOpt<P>) -> DnaResult<DnaFile>
    where
        P: TryInto<SerializedBytes, Error = E>,
        SerializedBytesError: From<E>,
    {
        let modifiers = modifiers.serialized().map_err(SerializedBytesError::from)?;
        let line = if cfg!(feature = "holochain-0-6") { "0.6" } else { "0.7" };
        let answer = Driver::current().ask::<_, ()>(Request::ReadDna { path: &path::absolute(path)?, line }).await;
        let ReadDna { definition, wasm } = answer.map_err(|failure| io::Error::other(failure.message))?;
        let definition = definition.update_modifiers(modifiers);
        let wasm = wasm.into_iter().map(|(hash, code)| (hash, DnaWasm { code }));
        #[cfg(not(any(feature = "holochain-0-6-types", feature = "holochain-0-7")))]
        let dna = DnaFile::from_parts(definition.into_hashed(), wasm.collect());
        #[cfg(any(feature = "holochain-0-6-types", feature = "holochain-0-7"))]
        let dna = DnaFile::new(definition, wasm.map(|(_, wasm)| wasm)).await;
        Ok(dna)
    }
}

/// An app with a role for each DNA, for `install_app_bundle`, which can give membrane proofs.
pub async fn app_bundle_from_dnas(
    dnas_with_roles: &[impl DnaWithRole],
    memproofs_deferred: bool,
    network_seed: Option<NetworkSeed>,
) -> AppBundle {
    let roles = bundles::named(dnas_with_roles);
    let path = bundles::pack_app(&Driver::current(), &roles, memproofs_deferred, network_seed).await;
    AppBundle::unpack(fs::File::open(path).unwrap()).unwrap()
}
