use bytes::Bytes;
use std::{collections::HashMap, io, path::PathBuf};
use zome_types_0_6::prelude::*;

pub type InstalledAppId = String;
pub type RoleSettingsMap = HashMap<RoleName, RoleSettings>;

/// What `subscribe_to_app_signals` gives.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(tag = "type", content = "value", rename_all = "snake_case")]
pub enum Signal {
    App { cell_id: CellId, zome_name: ZomeName, signal: AppSignal },
    System(SystemSignal),
}

/// Fermata has no countersigning, so it sends neither.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub enum SystemSignal {
    SuccessfulCountersigning(EntryHash),
    AbandonedCountersigning(EntryHash),
}

/// The bytes of a `.happ`.
#[derive(Clone, Debug)]
pub struct AppBundle(Bytes);

impl AppBundle {
    pub fn unpack(mut source: impl io::Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        source.read_to_end(&mut bytes)?;
        Ok(Self(bytes.into()))
    }

    pub fn pack(&self) -> io::Result<Bytes> {
        Ok(self.0.clone())
    }
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "type", content = "value", rename_all = "snake_case")]
pub enum AppBundleSource {
    Bytes(Bytes),
    Path(PathBuf),
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "type", content = "value", rename_all = "snake_case")]
pub enum RoleSettings {
    Provisioned { membrane_proof: Option<MembraneProof>, modifiers: Option<DnaModifiersOpt<YamlProperties>> },
}

#[derive(Clone, Debug, Serialize)]
pub struct InstallAppPayload {
    pub source: AppBundleSource,
    pub agent_key: Option<AgentPubKey>,
    pub installed_app_id: Option<InstalledAppId>,
    pub network_seed: Option<NetworkSeed>,
    pub roles_settings: Option<RoleSettingsMap>,
    pub ignore_genesis_failure: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct CreateCloneCellPayload {
    pub role_name: RoleName,
    pub modifiers: DnaModifiersOpt<YamlProperties>,
    pub membrane_proof: Option<MembraneProof>,
    pub name: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(tag = "type", content = "value", rename_all = "snake_case")]
pub enum AppStatus {
    Enabled,
    Disabled(DisabledAppReason),
    AwaitingMemproofs,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(tag = "type", content = "value", rename_all = "snake_case")]
pub enum DisabledAppReason {
    NeverStarted,
    NotStartedAfterProvidingMemproofs,
    User,
    Error(String),
}

#[derive(Clone, Debug)]
pub struct InstalledApp {
    pub installed_app_id: InstalledAppId,
    pub agent_key: AgentPubKey,
    pub status: AppStatus,
    pub(crate) cells: Vec<(RoleName, CellId)>,
}

impl InstalledApp {
    pub fn id(&self) -> &InstalledAppId {
        &self.installed_app_id
    }

    pub fn agent_key(&self) -> &AgentPubKey {
        &self.agent_key
    }

    pub fn status(&self) -> &AppStatus {
        &self.status
    }

    pub fn provisioned_cells(&self) -> impl Iterator<Item = (&RoleName, CellId)> {
        self.cells.iter().map(|(role, cell_id)| (role, cell_id.clone()))
    }
}
