//! `errors.txt` was written under `FERMATA_BACKEND=holochain`, so each `Display` in it is that of Holochain 0.6.3.
//! Its API gives no `Debug`: those follow the error types in its source, and the nested ones in `fixtures/conformance`.

use crate::probe::{self, create};
use holochain::conductor::{api::error::ConductorApiError, CellError};
use holochain::core::{workflow::WorkflowError, SourceChainError};
use holochain::prelude::*;
use holochain::sweettest::*;
use serde_json::{json, Value};

fn judged(verdict: Value) -> Value {
    create(json!({ "validate": { "$quote": [verdict] } }))
}

/// Each error's name, `Display` and `Debug`.
#[cfg(feature = "holochain-0-6")]
async fn printed_errors() -> String {
    let mut conductor = SweetConductor::from_standard_config().await;
    let cell = probe::install(&mut conductor).await;
    let (zome, stranger) = (cell.zome("probe"), SweetAgents::one(conductor.keystore()).await);
    let absent = json!({ "$concat": [{ "$bytes": [1, 132] }, { "$bytes": [1, 41] }, { "$bytes": [1, 36] }, { "$bytes": [36, 0] }] });
    let mut errors = Vec::new();
    for (name, zome, function, script) in [
        ("guest error", &zome, "run", json!({ "$fail": ["Not \"now\""] })),
        ("bad payload", &zome, "greet", json!(7)),
        ("bad result", &zome, "run", json!("text")),
        ("invalid commit", &zome, "run", judged(json!({ "Invalid": "Too \"long\"\nby far" }))),
        ("failing validator", &zome, "run", judged(json!({ "$fail": ["Broken"] }))),
        ("missing dependency", &zome, "run", judged(json!({ "UnresolvedDependencies": { "Hashes": [absent] } }))),
        ("no such function", &zome, "nothing", json!(null)),
        ("no such zome", &cell.zome("nothing"), "run", json!(null)),
    ] {
        errors.push((name, conductor.call_fallible::<_, u8>(zome, function, script).await.unwrap_err()));
    }
    let refusing = probe::dna_with(json!({ "init": { "Fail": "Closed" } })).await;
    let (uninitialised,) = conductor.setup_app("init", [&refusing]).await.unwrap().into_tuple();
    let call = conductor.call_fallible::<_, ()>(&uninitialised.zome("probe"), "run", ()).await;
    errors.push(("failing init", call.unwrap_err()));
    let closed = probe::dna_with(json!({ "genesis_self_check": { "Invalid": "Keep out" } })).await;
    errors.push(("refused genesis", conductor.setup_app("genesis", [&closed]).await.unwrap_err()));
    errors.push(("same app id", conductor.setup_app("app", [&refusing]).await.unwrap_err()));
    let elsewhere = SweetZome::new(CellId::new(cell.dna_hash().clone(), stranger), "probe".into());
    errors.push(("no such cell", conductor.call_fallible::<_, ()>(&elsewhere, "run", ()).await.unwrap_err()));
    conductor.disable_app("app".into(), DisabledAppReason::User).await.unwrap();
    errors.push(("disabled app", conductor.call_fallible::<_, ()>(&zome, "run", ()).await.unwrap_err()));
    errors.iter().map(|(name, error)| without_hashes(&format!("# {name}\n{error}\n{error:?}\n"))).collect()
}

#[cfg(feature = "holochain-0-6")]
fn without_hashes(text: &str) -> String {
    let mut parts = text.split("uhC");
    let start = parts.next().unwrap().to_string();
    parts.fold(start, |text, part| text + "<hash>" + &part[50..])
}

#[cfg(feature = "holochain-0-6")]
#[tokio::test(flavor = "multi_thread")]
async fn errors_print_as_on_holochain() {
    let (printed, recorded) = (printed_errors().await, include_str!("errors.txt"));
    let differing: Vec<_> = printed.split("# ").zip(recorded.split("# ")).filter(|(ours, real)| ours != real).collect();
    assert!(differing.is_empty(), "{differing:#?}");
    assert_eq!(printed.lines().count(), recorded.lines().count());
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
async fn another_agent_needs_a_grant() {
    let mut conductor = SweetConductor::standard().await;
    let zome = probe::install(&mut conductor).await.zome("probe");
    let stranger = SweetAgents::one(conductor.keystore()).await;
    let error = conductor.call_from_fallible::<_, ()>(&stranger, None, &zome, "run", ()).await.unwrap_err();
    let response =
        ZomeCallResponse::Unauthorized(ZomeCallAuthorization::BadCapGrant, None, "probe".into(), "run".into());
    assert_eq!(error.to_string(), format!("Other: {response:?}"));
    assert_eq!(format!("{error:?}"), format!("Other({:?})", format!("{response:?}")));
}

#[tokio::test(flavor = "multi_thread")]
#[should_panic(expected = "No running conductor has the key of the agent")]
async fn what_fermata_cannot_do_is_no_error_that_a_test_could_expect() {
    let mut conductor = SweetConductor::standard().await;
    let zome = probe::install(&mut conductor).await.zome("probe");
    let nobody = AgentPubKey::from_raw_32(vec![1; 32]);
    let _ = conductor.call_from_fallible::<_, ()>(&nobody, None, &zome, "run", ()).await;
}
