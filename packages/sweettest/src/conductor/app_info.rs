//! An app as the Admin API describes it. Holochain declares these types in a crate that brings most of its network.

use crate::prelude::*;
use indexmap::IndexMap;

#[derive(Clone, Debug, serde::Deserialize)]
pub struct AppInfo {
    pub installed_app_id: InstalledAppId,
    pub cell_info: IndexMap<RoleName, Vec<CellInfo>>,
    pub status: AppStatus,
    pub agent_pub_key: AgentPubKey,
    #[cfg(any(feature = "holochain-0-6-types", feature = "holochain-0-7"))]
    pub manifest: AppManifest,
    pub installed_at: Timestamp,
}

#[derive(Clone, Debug, serde::Deserialize)]
#[serde(tag = "type", content = "value", rename_all = "snake_case")]
#[non_exhaustive]
pub enum CellInfo {
    Provisioned(ProvisionedCell),
    Cloned(ClonedCell),
    Stem(serde::de::IgnoredAny),
}

#[derive(Clone, Debug, serde::Deserialize)]
pub struct ProvisionedCell {
    pub cell_id: CellId,
    pub dna_modifiers: DnaModifiers,
    pub name: String,
}

impl AppInfo {
    fn provisioned_cell(&self, role: &str) -> Option<&CellId> {
        match self.cell_info.get(role)?.first()? {
            CellInfo::Provisioned(cell) => Some(&cell.cell_id),
            _ => None,
        }
    }

    #[cfg(not(any(feature = "holochain-0-6-types", feature = "holochain-0-7")))]
    pub(crate) fn into_installed(self) -> InstalledApp {
        let cells = self.cell_info.keys().filter_map(|role| Some((role.clone(), self.provisioned_cell(role)?.clone())));
        let cells = cells.collect();
        InstalledApp {
            installed_app_id: self.installed_app_id,
            agent_key: self.agent_pub_key,
            status: self.status,
            cells,
        }
    }

    /// With its provisioned cells, and without clones.
    #[cfg(any(feature = "holochain-0-6-types", feature = "holochain-0-7"))]
    pub(crate) fn into_installed(self) -> InstalledApp {
        let roles = self.manifest.app_roles().into_iter().filter_map(|role| {
            let dna = self.provisioned_cell(&role.name)?.dna_hash().clone();
            Some((role.name, AppRoleAssignment::Primary(AppRolePrimary::new(dna, true, role.dna.clone_limit))))
        });
        let (agent, manifest) = (self.agent_pub_key.clone(), self.manifest.clone());
        let common = InstalledAppCommon::new(&self.installed_app_id, agent, roles, manifest, self.installed_at);
        let mut app = InstalledApp::new_fresh(common.expect("an installed app has valid roles"));
        app.status = self.status;
        app
    }
}
