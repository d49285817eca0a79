use crate::probe::{self, create, holds, host, run};
use holochain::fermata::{self, Filter};
use holochain::prelude::*;
use holochain::sweettest::*;
use serde_json::json;
use std::{collections::BTreeMap, time::Duration};

async fn two() -> (SweetConductorBatch, SweetCell, SweetCell) {
    let mut conductors = SweetConductorBatch::standard(2).await;
    let ((alice,), (bob,)) = conductors.setup_app("app", &[probe::dna().await]).await.unwrap().into_tuples();
    (conductors, alice, bob)
}

async fn start(conductor: &mut SweetConductor) {
    #[cfg(feature = "holochain-0-6")]
    conductor.startup(false).await;
    #[cfg(feature = "holochain-0-7")]
    conductor.startup().await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_call_is_the_agents_own_and_on_the_tests_clock() {
    let mut conductor = SweetConductor::standard().await;
    let agent = SweetAgents::one(conductor.keystore()).await;
    let app = conductor.setup_app_for_agent("app", agent.clone(), [&probe::dna().await]).await.unwrap();
    let cell = &app.cells()[0];
    let before = Timestamp::now();
    let (call, now): (CallInfo, Timestamp) =
        run(&conductor, cell, json!([host("call_info", json!(null)), host("sys_time", json!(null))])).await;
    assert_eq!(call.provenance, agent);
    assert_eq!(call.as_at.1, 3, "only genesis and init have written");
    // The two processes read the same clock, but Node by way of a counter that it sets once.
    let slack = Duration::from_millis(50);
    assert!((before - slack).unwrap() < now && now < (Timestamp::now() + slack).unwrap(), "{before} {now}");
}

#[tokio::test]
async fn a_partition_keeps_data_apart_until_it_is_healed() {
    let (conductors, alice, bob) = two().await;
    let partition = fermata::partition([&conductors[0]], [&conductors[1]]).await;
    let hash: ActionHash = run(&conductors[0], &alice, create(json!("apart"))).await;
    assert_eq!(check_consistency([&alice, &bob]).await, Err("Consistency not reached".into()));
    assert!(!holds(&conductors[1], &bob, &hash).await);
    partition.heal().await;
    await_consistency([&alice, &bob]).await.unwrap();
    assert!(holds(&conductors[1], &bob, &hash).await);

    let held = fermata::hold(Filter::new().from(&conductors[0])).await;
    let hash: ActionHash = run(&conductors[0], &alice, create(json!("lost"))).await;
    assert!(held.wait_for(1).await >= 1);
    assert!(!holds(&conductors[1], &bob, &hash).await);
    held.discard().await;
    tokio::spawn(async move { await_consistency(&vec![alice, bob]).await }).await.unwrap().unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn conductors_of_different_rendezvous_meet_only_when_introduced() {
    let (mut one, mut other) = (SweetConductor::standard().await, SweetConductor::standard().await);
    let (alice, bob) = (probe::install(&mut one).await, probe::install(&mut other).await);
    assert!(await_consistency_s(Duration::from_millis(300), [&alice, &bob]).await.is_err());
    SweetConductor::exchange_peer_info([&one, &other]).await;
    await_consistency([&alice, &bob]).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn data_and_signals_outlast_a_restart_and_a_crash() {
    let mut conductor = SweetConductor::standard().await;
    let cell = probe::install(&mut conductor).await;
    let hash: ActionHash = run(&conductor, &cell, create(json!("kept"))).await;
    conductor.shutdown().await;
    assert!(!conductor.is_running());
    start(&mut conductor).await;
    conductor.crash().await;
    start(&mut conductor).await;
    assert!(holds(&conductor, &cell, &hash).await);

    // JavaScript could hold neither this key nor this number.
    let sent = BTreeMap::from([(hash, u64::MAX)]);
    let mut signals = conductor.raw_handle().subscribe_to_app_signals("app".into());
    let script = BTreeMap::from([("$host", ("emit_signal", ExternIO::encode(&sent).unwrap()))]);
    let () = conductor.call(&cell.zome("probe"), "run", script).await;
    let Signal::App { cell_id, signal, .. } = signals.recv().await.unwrap() else { panic!("not an app's signal") };
    assert_eq!((&cell_id, signal.into_inner().decode().unwrap()), (cell.cell_id(), sent));
}

#[tokio::test(flavor = "multi_thread")]
async fn roles_keep_their_order_and_any_properties() {
    let mut conductor = SweetConductor::standard().await;
    let no_yaml = probe::dna_with(BTreeMap::from([("founder", AgentPubKey::from_raw_32(vec![1; 32]))])).await;
    let roles = [("z".to_string(), no_yaml), ("a".to_string(), probe::dna().await)];
    let (z, a) = conductor.setup_app("app", &roles).await.unwrap().into_tuple();
    assert_eq!([z.dna_hash(), a.dna_hash()], [roles[0].1.dna_hash(), roles[1].1.dna_hash()]);
    assert_eq!(conductor.get_dna_def(z.cell_id()).unwrap().modifiers, roles[0].1.dna_def().modifiers);

    let modifiers = DnaModifiersOpt::none().with_network_seed("other".into());
    let payload = CreateCloneCellPayload { role_name: "a".into(), modifiers, membrane_proof: None, name: None };
    let clone = conductor.create_clone_cell(&"app".into(), payload).await.unwrap();
    let expected = roles[1].1.clone().with_network_seed("other".into()).await;
    assert_eq!(clone.cell_id.dna_hash(), expected.dna_hash());

    let wasm = probe::wasm("coordinator").await;
    let zomes = vec![("added".into(), probe::coordinator_def(&wasm))];
    #[cfg(feature = "holochain-0-6")]
    let wasm = wasm.content;
    conductor.update_coordinators(a.cell_id().clone(), zomes, vec![wasm]).await.unwrap();
    assert_eq!(conductor.call::<_, u8>(&a.zome("added"), "run", 7).await, 7);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bundle_can_be_installed_with_a_membrane_proof() {
    let conductor = SweetConductor::standard().await;
    let bundle = app_bundle_from_dnas(&[("role".to_string(), probe::dna().await)], false, None).await.pack().unwrap();
    let install = |verdict| {
        let proof = UnsafeBytes::from(ExternIO::encode(json!({ "genesis_self_check": verdict })).unwrap().0);
        let settings = RoleSettings::Provisioned {
            membrane_proof: Some(MembraneProof::new(proof.into())),
            modifiers: None,
            #[cfg(any(feature = "holochain-0-6-types", feature = "holochain-0-7"))]
            init_properties: None,
        };
        conductor.install_app_bundle(InstallAppPayload {
            source: AppBundleSource::Bytes(bundle.clone()),
            agent_key: None,
            installed_app_id: Some("app".into()),
            network_seed: None,
            roles_settings: Some([("role".into(), settings)].into()),
            ignore_genesis_failure: false,
            #[cfg(feature = "holochain-0-7")]
            restore_from_dht: false,
        })
    };
    assert!(format!("{:?}", install(json!({ "Invalid": "Keep out" })).await.unwrap_err()).contains("Keep out"));
    let app = install(json!("Valid")).await.unwrap();
    let (_, cell_id) = app.provisioned_cells().next().unwrap();
    assert_eq!(conductor.enable_app("app".into()).await.unwrap().status, AppStatus::Enabled);
    assert_eq!(run::<u8>(&conductor, &conductor.get_sweet_cell(cell_id).unwrap(), json!(7)).await, 7);
    conductor.uninstall_app(&"app".into(), false).await.unwrap();
    assert!(conductor.get_app_info(&"app".into()).await.unwrap().is_none());
}

#[tokio::test(flavor = "multi_thread")]
async fn the_admin_port_is_open_until_the_conductor_is_dropped() {
    let (one, other) = (SweetConductor::standard().await, SweetConductor::standard().await);
    let address = (std::net::Ipv4Addr::LOCALHOST, one.get_arbitrary_admin_websocket_port().unwrap());
    std::net::TcpStream::connect(address).unwrap();
    drop(one);
    SweetAgents::one(other.keystore()).await;
    assert!(std::net::TcpStream::connect(address).is_err());
}

#[test]
fn tests_that_run_side_by_side_never_meet() {
    let barrier = std::sync::Barrier::new(2);
    let test = || {
        tokio::runtime::Runtime::new().unwrap().block_on(async {
            let conductor = SweetConductor::from_standard_config().await;
            barrier.wait();
            conductor.id()
        })
    };
    let names = std::thread::scope(|scope| [scope.spawn(test), scope.spawn(test)].map(|one| one.join().unwrap()));
    assert_eq!(names, ["alice", "alice"], "each is the first conductor of its own network");
}
