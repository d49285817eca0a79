use super::{conductor::set_up, *};
use crate::conductor::{api::error::ConductorApiResult, bundles};
use crate::prelude::*;
use itertools::Itertools;
use std::ops::{Deref, Index, IndexMut};

/// Several conductors, to set up together.
#[derive(Debug)]
pub struct SweetConductorBatch(Vec<SweetConductor>);

impl SweetConductorBatch {
    pub fn new(conductors: Vec<SweetConductor>) -> Self {
        Self(conductors)
    }

    /// Conductors that share a rendezvous, and so find each other.
    pub async fn standard(num: usize) -> Self {
        Self::from_config_rendezvous(num, SweetConductorConfig::rendezvous(true)).await
    }

    pub async fn from_standard_config_rendezvous(num: usize) -> Self {
        Self::standard(num).await
    }

    pub async fn from_standard_config(num: usize) -> Self {
        Self::from_config(num, SweetConductorConfig::standard()).await
    }

    pub async fn from_config<C: Clone + Into<SweetConductorConfig>>(num: usize, config: C) -> Self {
        Self::from_configs(vec![config; num]).await
    }

    pub async fn from_config_rendezvous<C: Clone + Into<SweetConductorConfig>>(num: usize, config: C) -> Self {
        Self::from_configs_rendezvous(vec![config; num]).await
    }

    pub async fn from_configs<C: Into<SweetConductorConfig>, I: IntoIterator<Item = C>>(configs: I) -> Self {
        let mut conductors = Vec::new();
        for config in configs {
            conductors.push(SweetConductor::from_config(config).await);
        }
        Self(conductors)
    }

    pub async fn from_configs_rendezvous<C: Into<SweetConductorConfig>, I: IntoIterator<Item = C>>(configs: I) -> Self {
        let rendezvous = SweetLocalRendezvous::new().await;
        let mut conductors = Vec::new();
        for config in configs {
            conductors.push(SweetConductor::from_config_rendezvous(config, rendezvous.clone()).await);
        }
        Self(conductors)
    }

    pub fn add_conductor(&mut self, conductor: SweetConductor) {
        self.0.push(conductor);
    }

    /// The new conductor has the first one's rendezvous.
    pub async fn add_conductor_from_config<C: Into<SweetConductorConfig>>(&mut self, config: C) {
        let conductor = match self.first().and_then(SweetConductor::get_rendezvous_config) {
            Some(rendezvous) => SweetConductor::from_config_rendezvous(config, rendezvous).await,
            None => SweetConductor::from_config(config).await,
        };
        self.add_conductor(conductor);
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut SweetConductor> {
        self.0.iter_mut()
    }

    pub fn into_inner(self) -> Vec<SweetConductor> {
        self.0
    }

    /// Installs and enables the app on each conductor, for a new agent.
    pub async fn setup_app<'a>(
        &mut self,
        installed_app_id: &str,
        dnas_with_roles: impl IntoIterator<Item = &'a (impl DnaWithRole + 'a)> + Clone,
    ) -> ConductorApiResult<SweetAppBatch> {
        let installs = self.iter().map(|conductor| (conductor, installed_app_id.into(), None)).collect();
        set_up(installs, bundles::named(dnas_with_roles)).await
    }

    /// The same, with one of these agents for each conductor.
    pub async fn setup_app_for_zipped_agents<'a>(
        &mut self,
        installed_app_id: &str,
        agents: impl IntoIterator<Item = &AgentPubKey> + Clone,
        dnas_with_roles: impl IntoIterator<Item = &'a (impl DnaWithRole + 'a)> + Clone,
    ) -> ConductorApiResult<SweetAppBatch> {
        let pairs = self.iter().zip_eq(agents);
        let installs = pairs.map(|(conductor, key)| (conductor, installed_app_id.into(), Some(key.clone()))).collect();
        set_up(installs, bundles::named(dnas_with_roles)).await
    }

    pub async fn exchange_peer_info(&self) {
        SweetConductor::exchange_peer_info(&self.0).await;
    }
}

impl Deref for SweetConductorBatch {
    type Target = Vec<SweetConductor>;

    fn deref(&self) -> &Vec<SweetConductor> {
        &self.0
    }
}

impl Index<usize> for SweetConductorBatch {
    type Output = SweetConductor;

    fn index(&self, index: usize) -> &SweetConductor {
        &self.0[index]
    }
}

impl IndexMut<usize> for SweetConductorBatch {
    fn index_mut(&mut self, index: usize) -> &mut SweetConductor {
        &mut self.0[index]
    }
}

impl IntoIterator for SweetConductorBatch {
    type Item = SweetConductor;
    type IntoIter = std::vec::IntoIter<SweetConductor>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl From<SweetConductorBatch> for Vec<SweetConductor> {
    fn from(batch: SweetConductorBatch) -> Self {
        batch.0
    }
}
