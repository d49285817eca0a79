use super::{api::AppInfo, bundles};
use crate::driver::protocol::{ApiRequest, Call, Failure, Request};
use crate::driver::Driver;
use crate::errors::{ConductorApiError, ConductorApiResult, ConductorResult};
use crate::prelude::*;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::json;
use std::{fmt::Debug, sync::Arc};
use tokio::sync::broadcast;

pub type ConductorHandle = Arc<Conductor>;

/// A running conductor. It has those of Holochain's methods that can be served from another process.
pub struct Conductor {
    keystore: MetaLairClient,
    admin_port: Option<u16>,
}

/// A conductor's keystore.
#[derive(Clone)]
pub struct MetaLairClient {
    pub(crate) driver: Arc<Driver>,
    pub(crate) conductor: String,
}

impl MetaLairClient {
    pub async fn new_sign_keypair_random(&self) -> ConductorResult<AgentPubKey> {
        Ok(self.admin("generate_agent_pub_key", ()).await?)
    }

    pub async fn sign(&self, agent: AgentPubKey, data: Arc<[u8]>) -> ConductorResult<Signature> {
        let (conductor, data) = (&*self.conductor, serde_bytes::Bytes::new(&data));
        Ok(self.driver.demand(Request::Sign { conductor, agent: &agent, data }).await)
    }

    async fn admin<T: DeserializeOwned>(&self, r#type: &'static str, value: impl Serialize) -> Result<T, Failure> {
        self.driver.ask(Request::Admin { conductor: &self.conductor, request: ApiRequest { r#type, value } }).await
    }
}

impl Conductor {
    pub(crate) async fn start(keystore: MetaLairClient) -> ConductorHandle {
        let admin_port = keystore.driver.demand(Request::StartUp { conductor: &keystore.conductor }).await;
        Arc::new(Self { keystore, admin_port })
    }

    pub fn keystore(&self) -> &MetaLairClient {
        &self.keystore
    }

    /// Panics in the simulation, which opens no port.
    pub fn get_arbitrary_admin_websocket_port(&self) -> Option<u16> {
        let help = "get_arbitrary_admin_websocket_port needs FERMATA_BACKEND=processes: the simulation opens no port.";
        Some(self.admin_port.unwrap_or_else(|| panic!("{help}")))
    }

    /// The app's signals from now on.
    pub fn subscribe_to_app_signals(&self, installed_app_id: InstalledAppId) -> broadcast::Receiver<Signal> {
        self.keystore.driver.subscribe(&self.keystore.conductor, installed_app_id)
    }

    pub async fn install_app_bundle(&self, payload: InstallAppPayload) -> ConductorResult<InstalledApp> {
        Ok(self.keystore.admin::<AppInfo>("install_app", payload).await?.into_installed())
    }

    pub async fn enable_app(&self, id: InstalledAppId) -> ConductorResult<InstalledApp> {
        Ok(self.keystore.admin::<AppInfo>("enable_app", json!({ "installed_app_id": id })).await?.into_installed())
    }

    /// The Admin API takes no reason, so the app's status always says `User`.
    pub async fn disable_app(&self, id: InstalledAppId, _reason: DisabledAppReason) -> ConductorResult<InstalledApp> {
        self.keystore.admin::<IgnoredAny>("disable_app", json!({ "installed_app_id": id })).await?;
        Ok(self.get_app_info(&id).await?.expect("an app that was just disabled is installed").into_installed())
    }

    pub async fn uninstall_app(&self, id: &InstalledAppId, force: bool) -> ConductorResult<()> {
        Ok(self.keystore.admin("uninstall_app", json!({ "installed_app_id": id, "force": force })).await?)
    }

    pub async fn get_app_info(&self, id: &InstalledAppId) -> ConductorResult<Option<AppInfo>> {
        let apps: Vec<AppInfo> = self.keystore.admin("list_apps", json!({})).await?;
        Ok(apps.into_iter().find(|app| &app.installed_app_id == id))
    }

    pub async fn create_clone_cell(
        &self,
        app: &InstalledAppId,
        payload: CreateCloneCellPayload,
    ) -> ConductorResult<ClonedCell> {
        let MetaLairClient { driver, conductor } = &self.keystore;
        let request = ApiRequest { r#type: "create_clone_cell", value: payload };
        Ok(driver.ask(Request::App { conductor, app, request }).await?)
    }

    #[cfg(feature = "holochain-0-6")]
    pub fn get_dna_def(&self, cell_id: &CellId) -> Option<DnaDef> {
        self.dna_definition(cell_id)
    }

    #[cfg(not(feature = "holochain-0-6"))]
    pub fn get_dna_def(&self, cell_id: &CellId) -> Option<DnaDefHashed> {
        self.dna_definition(cell_id).map(DnaDefHashed::from_content_sync)
    }

    /// Replaces the zomes of these names, and adds the others.
    pub async fn update_coordinators(
        &self,
        cell_id: CellId,
        zomes: CoordinatorZomes,
        #[cfg(feature = "holochain-0-6")] wasms: Vec<DnaWasm>,
        #[cfg(not(feature = "holochain-0-6"))] wasms: Vec<DnaWasmHashed>,
    ) -> ConductorResult<()> {
        #[cfg(feature = "holochain-0-6")]
        let wasms = futures::future::join_all(wasms.into_iter().map(DnaWasmHashed::from_content)).await;
        let wasm_of = |hash: &WasmHash| wasms.iter().find(|wasm| &wasm.hash == hash).map(|wasm| &wasm.content);
        let zomes = zomes.iter().map(|(name, def)| bundles::zome(name, def.as_any_zome_def(), wasm_of)).collect();
        let MetaLairClient { driver, conductor } = &self.keystore;
        Ok(driver.ask::<_, ()>(Request::UpdateCoordinators { conductor, cell_id: &cell_id, zomes }).await?)
    }

    /// Any running conductor of the test may hold the key of `provenance`.
    pub async fn easy_call_zome<I: Serialize + Debug, O: DeserializeOwned + Debug, Z: Into<ZomeName>>(
        &self,
        provenance: &AgentPubKey,
        cap_secret: Option<CapSecret>,
        cell_id: CellId,
        zome_name: Z,
        fn_name: impl Into<FunctionName>,
        payload: I,
    ) -> ConductorApiResult<O> {
        let MetaLairClient { driver, conductor } = &self.keystore;
        let (zome_name, fn_name) = (zome_name.into(), fn_name.into());
        let payload = ExternIO::encode(payload).expect("Couldn't serialize payload");
        let call = Call { conductor, cell_id, zome_name, fn_name, payload, provenance, cap_secret };
        let output: ExternIO = driver.ask::<_, ()>(Request::Call(call)).await?;
        output.decode().map_err(|error| ConductorApiError::SerializationError(error.into()))
    }

    fn dna_definition(&self, cell_id: &CellId) -> Option<DnaDef> {
        futures::executor::block_on(self.keystore.admin("get_dna_definition", cell_id)).ok()
    }
}
