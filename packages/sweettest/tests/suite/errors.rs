use crate::probe::{self, create};
use holochain::conductor::{api::error::ConductorApiError, CellError};
use holochain::core::{workflow::WorkflowError, SourceChainError};
use holochain::prelude::*;
use holochain::sweettest::*;
use serde_json::{json, Value};

fn judged(verdict: Value) -> Value {
    create(json!({ "validate": { "$quote": [verdict] } }))
}

#[tokio::test(flavor = "multi_thread")]
async fn a_refused_commit_can_be_matched() {
    let mut conductor = SweetConductor::standard().await;
    let zome = probe::install(&mut conductor).await.zome("probe");
    let result = conductor.call_fallible::<_, ActionHash>(&zome, "run", judged(json!({ "Invalid": "No" }))).await;
    let Err(ConductorApiError::CellError(CellError::WorkflowError(error))) = result else { panic!("{result:?}") };
    let WorkflowError::SourceChainError(SourceChainError::InvalidCommit(reason)) = *error else { panic!("{error:?}") };
    assert_eq!(reason, "Validation failed while committing: No");
}

#[tokio::test(flavor = "multi_thread")]
#[should_panic(expected = "No running conductor has the key of the agent")]
async fn what_fermata_cannot_do_is_no_error_that_a_test_could_expect() {
    let mut conductor = SweetConductor::standard().await;
    let zome = probe::install(&mut conductor).await.zome("probe");
    let nobody = AgentPubKey::from_raw_32(vec![1; 32]);
    let _ = conductor.call_from_fallible::<_, ()>(&nobody, None, &zome, "run", ()).await;
}
