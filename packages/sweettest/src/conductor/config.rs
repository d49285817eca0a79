//! The settings of Holochain's conductor that Fermata obeys, and those that only say how soon it does something.
//! Any other is left out, so that a test which relies on it does not compile.

use std::time::Duration;
use url2::Url2;

#[derive(Clone, Debug, Default)]
pub struct ConductorConfig {
    pub network: NetworkConfig,
    pub tuning_params: Option<ConductorTuningParams>,
}

#[derive(Clone, Debug)]
pub struct NetworkConfig {
    /// Conductors with the same one find each other. It is only a name: nothing connects to it.
    pub bootstrap_url: Url2,
    /// With true, it knows only the peers that `exchange_peer_info` has told it of.
    pub disable_bootstrap: bool,
    pub disable_publish: bool,
    pub disable_gossip: bool,
    /// 0 for a conductor that holds nothing for others, or 1.
    pub target_arc_factor: u32,
    pub request_timeout_s: u64,
    /// This and the fields below have no effect.
    pub signal_url: Url2,
    pub relay_url: Url2,
    pub mem_bootstrap: bool,
    pub advanced: Option<serde_json::Value>,
}

impl Default for NetworkConfig {
    fn default() -> Self {
        let nowhere = Url2::parse("https://fermata.invalid");
        Self {
            bootstrap_url: nowhere.clone(),
            disable_bootstrap: false,
            disable_publish: false,
            disable_gossip: false,
            target_arc_factor: 1,
            request_timeout_s: 60,
            signal_url: nowhere.clone(),
            relay_url: nowhere,
            mem_bootstrap: true,
            advanced: None,
        }
    }
}

/// These have no effect: Fermata's conductor does its work as soon as it can.
#[derive(Clone, Debug, Default)]
pub struct ConductorTuningParams {
    pub sys_validation_retry_delay: Option<Duration>,
    pub min_publish_interval: Option<Duration>,
    pub publish_trigger_interval: Option<Duration>,
}
