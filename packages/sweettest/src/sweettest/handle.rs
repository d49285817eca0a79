use super::SweetZome;
use crate::conductor::{api::error::ConductorApiResult, ConductorHandle};
use crate::prelude::*;
use serde::de::DeserializeOwned;
use std::{fmt::Debug, ops::Deref};

/// Makes zome calls. They are signed by the calling agent's own key, so no grant is written for them.
pub struct SweetConductorHandle(pub(super) ConductorHandle);

impl SweetConductorHandle {
    /// Calls as the cell's agent, and panics if that fails.
    pub async fn call<I, O>(&self, zome: &SweetZome, fn_name: impl Into<FunctionName>, payload: I) -> O
    where
        I: Serialize + Debug,
        O: DeserializeOwned + Debug,
    {
        self.call_fallible(zome, fn_name, payload).await.unwrap()
    }

    /// Calls as the cell's agent.
    pub async fn call_fallible<I: Serialize + Debug, O: DeserializeOwned + Debug>(
        &self,
        zome: &SweetZome,
        fn_name: impl Into<FunctionName>,
        payload: I,
    ) -> ConductorApiResult<O> {
        self.call_from_fallible(zome.cell_id().agent_pubkey(), None, zome, fn_name, payload).await
    }

    /// Calls as another agent, who needs a grant, and panics if that fails.
    pub async fn call_from<I: Serialize + Debug, O: DeserializeOwned + Debug>(
        &self,
        provenance: &AgentPubKey,
        cap_secret: Option<CapSecret>,
        zome: &SweetZome,
        fn_name: impl Into<FunctionName>,
        payload: I,
    ) -> O {
        self.call_from_fallible(provenance, cap_secret, zome, fn_name, payload).await.unwrap()
    }

    /// Calls as another agent, who needs a grant.
    pub async fn call_from_fallible<I: Serialize + Debug, O: DeserializeOwned + Debug>(
        &self,
        provenance: &AgentPubKey,
        cap_secret: Option<CapSecret>,
        zome: &SweetZome,
        fn_name: impl Into<FunctionName>,
        payload: I,
    ) -> ConductorApiResult<O> {
        self.easy_call_zome(provenance, cap_secret, zome.cell_id().clone(), zome.name().clone(), fn_name, payload).await
    }
}

impl Deref for SweetConductorHandle {
    type Target = ConductorHandle;

    fn deref(&self) -> &ConductorHandle {
        &self.0
    }
}
