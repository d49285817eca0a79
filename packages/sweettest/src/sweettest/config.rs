use super::SweetConductor;
use crate::conductor::config::{ConductorConfig, ConductorTuningParams, NetworkConfig};
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::Arc;
use url2::Url2;

/// The bootstrap address that stands for whichever rendezvous a conductor is given.
const ANY_RENDEZVOUS: &str = "rendezvous:";

/// A place where conductors find each other.
pub trait SweetRendezvous: 'static + Send + Sync {
    fn bootstrap_addr(&self) -> &str;
}

pub type DynSweetRendezvous = Arc<dyn SweetRendezvous>;

/// A rendezvous that is only a name: no server runs.
pub struct SweetLocalRendezvous(String);

impl SweetLocalRendezvous {
    #[allow(clippy::new_ret_no_self, reason = "This is sweettest's signature.")]
    pub async fn new() -> DynSweetRendezvous {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        Arc::new(Self(format!("https://{}.fermata.invalid/", COUNT.fetch_add(1, Ordering::Relaxed))))
    }
}

impl SweetRendezvous for SweetLocalRendezvous {
    fn bootstrap_addr(&self) -> &str {
        &self.0
    }
}

/// A conductor's settings.
#[derive(Clone, Debug)]
pub struct SweetConductorConfig(ConductorConfig);

impl SweetConductorConfig {
    pub fn standard() -> Self {
        let config = Self::from(NetworkConfig::default());
        if cfg!(feature = "holochain-0-6") {
            config
        } else {
            config.at_any_rendezvous()
        }
    }

    /// With false, a conductor of 0.7 finds no peers by itself. One of 0.6 keeps the standard bootstrap server.
    pub fn rendezvous(bootstrap: bool) -> Self {
        if bootstrap {
            return Self::standard().at_any_rendezvous();
        }
        Self::standard().tune_network_config(|network| network.disable_bootstrap = cfg!(not(feature = "holochain-0-6")))
    }

    pub fn tune_network_config(mut self, tune: impl FnOnce(&mut NetworkConfig)) -> Self {
        tune(&mut self.network);
        self
    }

    pub fn tune_conductor(mut self, tune: impl FnOnce(&mut ConductorTuningParams)) -> Self {
        tune(self.tuning_params.get_or_insert_default());
        self
    }

    pub fn apply_rendezvous(mut self, rendezvous: &DynSweetRendezvous) -> Self {
        if self.network.bootstrap_url.as_str() == ANY_RENDEZVOUS {
            self.network.bootstrap_url = Url2::parse(rendezvous.bootstrap_addr());
        }
        self
    }

    pub async fn build_conductor(self) -> SweetConductor {
        SweetConductor::from_config(self).await
    }

    fn at_any_rendezvous(self) -> Self {
        self.tune_network_config(|network| network.bootstrap_url = Url2::parse(ANY_RENDEZVOUS))
    }
}

impl From<ConductorConfig> for SweetConductorConfig {
    fn from(config: ConductorConfig) -> Self {
        Self(config)
    }
}

impl From<NetworkConfig> for SweetConductorConfig {
    fn from(network: NetworkConfig) -> Self {
        Self(ConductorConfig { network, tuning_params: Some(ConductorTuningParams::default()) })
    }
}

impl From<SweetConductorConfig> for ConductorConfig {
    fn from(config: SweetConductorConfig) -> Self {
        config.0
    }
}

impl Deref for SweetConductorConfig {
    type Target = ConductorConfig;

    fn deref(&self) -> &ConductorConfig {
        &self.0
    }
}

impl DerefMut for SweetConductorConfig {
    fn deref_mut(&mut self) -> &mut ConductorConfig {
        &mut self.0
    }
}
