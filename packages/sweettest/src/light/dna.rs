use bytes::Bytes;
use std::{collections::BTreeMap, fmt, sync::Arc};
use zome_types_0_6::prelude::*;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DnaError {
    #[error(transparent)]
    StdIoError(#[from] std::io::Error),
    #[error(transparent)]
    SerializedBytesError(#[from] SerializedBytesError),
}

pub type DnaResult<T> = Result<T, DnaError>;
pub type DnaWasmHashed = HoloHashed<DnaWasm>;

/// A zome's code.
#[derive(Clone, PartialEq, Eq)]
pub struct DnaWasm {
    pub code: Bytes,
}

impl From<Vec<u8>> for DnaWasm {
    fn from(code: Vec<u8>) -> Self {
        Self { code: code.into() }
    }
}

impl HashableContent for DnaWasm {
    type HashType = hash_type::Wasm;

    fn hash_type(&self) -> hash_type::Wasm {
        hash_type::Wasm
    }

    fn hashable_content(&self) -> HashableContentBytes {
        HashableContentBytes::Content(UnsafeBytes::from(self.code.to_vec()).into())
    }
}

impl fmt::Debug for DnaWasm {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "DnaWasm({} bytes)", self.code.len())
    }
}

/// A DNA with its zomes' code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DnaFile {
    dna: DnaDefHashed,
    code: Arc<BTreeMap<WasmHash, DnaWasm>>,
}

impl DnaFile {
    pub async fn new(dna: DnaDef, wasms: impl IntoIterator<Item = DnaWasm>) -> Self {
        let hashed = futures::future::join_all(wasms.into_iter().map(DnaWasmHashed::from_content)).await;
        Self::from_parts(dna.into_hashed(), hashed.into_iter().map(|wasm| (wasm.hash, wasm.content)).collect())
    }

    pub(crate) fn from_parts(dna: DnaDefHashed, code: BTreeMap<WasmHash, DnaWasm>) -> Self {
        Self { dna, code: Arc::new(code) }
    }

    pub fn dna_def(&self) -> &DnaDef {
        &self.dna.content
    }

    pub fn dna_hash(&self) -> &DnaHash {
        &self.dna.hash
    }

    pub fn code(&self) -> &BTreeMap<WasmHash, DnaWasm> {
        &self.code
    }

    pub fn update_modifiers(&self, modifiers: DnaModifiersOpt) -> Self {
        Self { dna: self.dna_def().update_modifiers(modifiers).into_hashed(), code: self.code.clone() }
    }

    pub async fn with_network_seed(self, network_seed: NetworkSeed) -> Self {
        self.update_modifiers(DnaModifiersOpt::none().with_network_seed(network_seed))
    }

    pub async fn with_properties(self, properties: SerializedBytes) -> Self {
        self.update_modifiers(DnaModifiersOpt::none().with_properties(properties))
    }
}

/// A DNA and the name of its role. A bare DNA's role is named after its hash.
pub trait DnaWithRole: Clone + fmt::Debug {
    fn role(&self) -> RoleName;
    fn dna(&self) -> &DnaFile;
}

impl DnaWithRole for DnaFile {
    fn role(&self) -> RoleName {
        self.dna_hash().to_string()
    }

    fn dna(&self) -> &DnaFile {
        self
    }
}

impl DnaWithRole for (RoleName, DnaFile) {
    fn role(&self) -> RoleName {
        self.0.clone()
    }

    fn dna(&self) -> &DnaFile {
        &self.1
    }
}
