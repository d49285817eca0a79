use super::*;
use crate::conductor::api::error::ConductorApiResult;
use crate::conductor::{bundles, config::ConductorConfig, Conductor, ConductorHandle, MetaLairClient};
use crate::driver::protocol::{HostedCell, Request, Settings};
use crate::driver::Driver;
use crate::prelude::*;
use std::{borrow::Borrow, fmt, ops::Deref, path::Path, sync::Arc};

/// A conductor, which runs until it is dropped or its test ends.
pub struct SweetConductor {
    /// Absent while it is shut down.
    handle: Option<SweetConductorHandle>,
    pub(crate) keystore: MetaLairClient,
    rendezvous: Option<DynSweetRendezvous>,
}

impl SweetConductor {
    /// One with a rendezvous of its own, so that it finds no other until `exchange_peer_info`.
    pub async fn standard() -> Self {
        Self::from_config_rendezvous(SweetConductorConfig::rendezvous(true), SweetLocalRendezvous::new().await).await
    }

    pub async fn from_standard_config() -> Self {
        Self::from_config(SweetConductorConfig::standard()).await
    }

    pub async fn from_config<C: Into<SweetConductorConfig>>(config: C) -> Self {
        let ConductorConfig { network, .. } = config.into().into();
        let driver = Driver::current();
        let settings = Settings {
            bootstrap: (!network.disable_bootstrap).then_some(network.bootstrap_url.as_str()),
            publish: !network.disable_publish,
            gossip: !network.disable_gossip,
            target_arc_factor: network.target_arc_factor,
            request_timeout_ms: network.request_timeout_s * 1000,
        };
        let keystore = MetaLairClient { conductor: driver.demand(Request::AddConductor(settings)).await, driver };
        let mut conductor = Self { handle: None, keystore, rendezvous: None };
        conductor.start().await;
        conductor
    }

    pub async fn from_config_rendezvous<C, R>(config: C, rendezvous: R) -> Self
    where
        C: Into<SweetConductorConfig>,
        R: Into<DynSweetRendezvous> + Clone,
    {
        let rendezvous = rendezvous.into();
        let mut conductor = Self::from_config(config.into().apply_rendezvous(&rendezvous)).await;
        conductor.rendezvous = Some(rendezvous);
        conductor
    }

    /// Its name in traces and errors: "alice" for a test's first, "bob" for its second, and so on.
    pub fn id(&self) -> String {
        self.keystore.conductor.clone()
    }

    pub fn keystore(&self) -> MetaLairClient {
        self.keystore.clone()
    }

    pub fn rendezvous(&self) -> Option<&DynSweetRendezvous> {
        self.rendezvous.as_ref()
    }

    pub fn get_rendezvous_config(&self) -> Option<DynSweetRendezvous> {
        self.rendezvous.clone()
    }

    pub fn raw_handle(&self) -> ConductorHandle {
        self.0.clone()
    }

    pub fn sweet_handle(&self) -> SweetConductorHandle {
        SweetConductorHandle(self.raw_handle())
    }

    pub fn get_sweet_cell(&self, cell_id: CellId) -> ConductorApiResult<SweetCell> {
        Ok(SweetCell { driver: self.keystore.driver.clone(), hosted: HostedCell { conductor: self.id(), cell_id } })
    }

    /// Installs and enables an app for a new agent.
    pub async fn setup_app<'a>(
        &mut self,
        installed_app_id: &str,
        dnas_with_roles: impl IntoIterator<Item = &'a (impl DnaWithRole + 'a)> + Clone,
    ) -> ConductorApiResult<SweetApp> {
        let mut apps = set_up(vec![(self, installed_app_id.into(), None)], bundles::named(dnas_with_roles)).await?;
        Ok(apps.0.remove(0))
    }

    pub async fn setup_app_for_agent<'a>(
        &mut self,
        installed_app_id: &str,
        agent: AgentPubKey,
        dnas_with_roles: impl IntoIterator<Item = &'a (impl DnaWithRole + 'a)>,
    ) -> ConductorApiResult<SweetApp> {
        let installs = vec![(&*self, installed_app_id.into(), Some(agent))];
        Ok(set_up(installs, bundles::named(dnas_with_roles)).await?.0.remove(0))
    }

    /// Each app's id is the prefix and its agent.
    pub async fn setup_app_for_agents<'a>(
        &mut self,
        app_id_prefix: &str,
        agents: impl IntoIterator<Item = &AgentPubKey>,
        dnas_with_roles: impl IntoIterator<Item = &'a (impl DnaWithRole + 'a)>,
    ) -> ConductorApiResult<SweetAppBatch> {
        let installs = agents.into_iter().map(|key| (&*self, format!("{app_id_prefix}{key}"), Some(key.clone())));
        set_up(installs.collect(), bundles::named(dnas_with_roles)).await
    }

    /// Each app's id is the prefix and a number from 0.
    pub async fn setup_apps<'a>(
        &mut self,
        app_id_prefix: &str,
        num: usize,
        dnas_with_roles: impl IntoIterator<Item = &'a (impl DnaWithRole + 'a)>,
    ) -> ConductorApiResult<SweetAppBatch> {
        let installs = (0..num).map(|index| (&*self, format!("{app_id_prefix}{index}"), None));
        set_up(installs.collect(), bundles::named(dnas_with_roles)).await
    }

    /// Tells each of these conductors of the others' agents.
    pub async fn exchange_peer_info(conductors: impl Clone + IntoIterator<Item = &Self>) -> bool {
        let conductors = conductors.into_iter().map(|conductor| &*conductor.keystore.conductor).collect();
        Driver::current().demand::<()>(Request::Introduce { conductors }).await;
        true
    }

    /// Does nothing: Fermata's conductors start with full arcs, unless `FERMATA_ARCS` says otherwise.
    pub async fn declare_full_storage_arcs(&self, _dna_hash: &DnaHash) {}

    pub fn is_running(&self) -> bool {
        self.handle.is_some()
    }

    /// Keeps its state for `startup`.
    pub async fn shutdown(&mut self) {
        self.handle.take().expect("Attempted to shutdown conductor which was already shutdown");
        self.keystore.driver.demand(Request::ShutDown { conductor: &self.keystore.conductor }).await
    }

    pub async fn try_shutdown(&mut self) -> std::io::Result<()> {
        self.shutdown().await;
        Ok(())
    }

    /// Fermata's own: ends it with no warning. What a call has acknowledged is there after `startup`.
    pub async fn crash(&mut self) {
        self.handle.take().expect("Attempted to crash conductor which was already shutdown");
        self.keystore.driver.demand(Request::Crash { conductor: &self.keystore.conductor }).await
    }

    /// 0.6 has a flag that matters only to inline zomes.
    pub async fn startup(&mut self, #[cfg(feature = "holochain-0-6")] _ignore_dna_files_cache: bool) {
        assert!(!self.is_running(), "Attempted to start conductor which was already started");
        self.start().await
    }

    async fn start(&mut self) {
        self.handle = Some(SweetConductorHandle(Conductor::start(self.keystore()).await));
    }

    async fn install(
        &self,
        id: InstalledAppId,
        agent_key: Option<AgentPubKey>,
        bundle: &Path,
        roles: &[(RoleName, DnaFile)],
    ) -> ConductorApiResult<SweetApp> {
        let payload = InstallAppPayload {
            source: AppBundleSource::Path(bundle.into()),
            agent_key,
            installed_app_id: Some(id.clone()),
            network_seed: None,
            roles_settings: None,
            ignore_genesis_failure: false,
            #[cfg(not(feature = "holochain-0-6"))]
            restore_from_dht: false,
        };
        let app = self.install_app_bundle(payload).await?;
        self.enable_app(id.clone()).await?;
        let cells = roles.iter().map(|(_, dna)| {
            let cell_id = CellId::new(dna.dna_hash().clone(), app.agent_key.clone());
            assert!(
                app.provisioned_cells().any(|(_, installed)| installed == cell_id),
                "The DNA `{}` is of another Holochain line than this crate's feature `holochain-0-…` names.",
                dna.dna_def().name
            );
            self.get_sweet_cell(cell_id)
        });
        Ok(SweetApp { id, cells: cells.collect::<Result<_, _>>()? })
    }
}

/// Installs the same roles several times. One after another, so that a seed gives the same run.
pub(super) async fn set_up(
    installs: Vec<(&SweetConductor, InstalledAppId, Option<AgentPubKey>)>,
    roles: Vec<(RoleName, DnaFile)>,
) -> ConductorApiResult<SweetAppBatch> {
    let bundle = bundles::pack_app(&Driver::current(), &roles, false, None).await;
    let mut apps = Vec::new();
    for (conductor, id, agent) in installs {
        apps.push(conductor.install(id, agent, &bundle, &roles).await?);
    }
    Ok(SweetAppBatch(apps))
}

impl Drop for SweetConductor {
    fn drop(&mut self) {
        self.keystore.driver.note_dropped(&self.keystore.conductor);
    }
}

impl Deref for SweetConductor {
    type Target = SweetConductorHandle;

    fn deref(&self) -> &SweetConductorHandle {
        self.handle.as_ref().expect("Tried to use a conductor that is offline")
    }
}

impl AsRef<SweetConductorHandle> for SweetConductor {
    fn as_ref(&self) -> &SweetConductorHandle {
        self
    }
}

impl Borrow<SweetConductorHandle> for SweetConductor {
    fn borrow(&self) -> &SweetConductorHandle {
        self
    }
}

impl PartialEq for SweetConductor {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.keystore.driver, &other.keystore.driver) && self.id() == other.id()
    }
}

impl Eq for SweetConductor {}

impl fmt::Debug for SweetConductor {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("SweetConductor").field(&self.id()).finish()
    }
}
