//! The examples of `docs/start/rust-tests.md`.

use holochain::prelude::*;
use holochain::sweettest::*;
use std::path::Path;

#[tokio::test(flavor = "multi_thread")]
async fn bob_reads_what_alice_wrote() {
    let dna = SweetDnaFile::from_bundle(Path::new("../../fixtures/chatroom/chatroom.dna")).await.unwrap();
    let mut conductors = SweetConductorBatch::standard(2).await;
    let ((alice,), (bob,)) = conductors.setup_app("chat", &[dna]).await.unwrap().into_tuples();

    let note: ActionHash = conductors[0].call(&alice.zome("chatroom"), "write_note", "hello").await;
    await_consistency([&alice, &bob]).await.unwrap();
    let text: Option<String> = conductors[1].call(&bob.zome("chatroom"), "get_note", note).await;
    assert_eq!(text.as_deref(), Some("hello"));

    let refused = conductors[0].call_fallible::<_, ActionHash>(&alice.zome("chatroom"), "write_note", " ").await;
    assert!(refused.unwrap_err().to_string().contains("A note needs text"));
}

use holochain::fermata::{hold, Filter, Kind};

#[derive(Debug, serde::Serialize, serde::Deserialize)]
struct Message {
    room: ActionHash,
    author: AgentPubKey,
    text: String,
}

#[tokio::test(flavor = "multi_thread")]
async fn a_signal_can_come_before_its_record() {
    let dna = SweetDnaFile::from_bundle(Path::new("../../fixtures/chatroom/chatroom.dna")).await.unwrap();
    let mut conductors = SweetConductorBatch::standard(2).await;
    let cells = conductors.setup_app("chat", &[dna]).await.unwrap().cells_flattened();
    let (alice, bob) = (cells[0].zome("chatroom"), cells[1].zome("chatroom"));
    let room: ActionHash = conductors[0].call(&alice, "create_room", "lobby").await;
    await_consistency(&cells).await.unwrap();
    let () = conductors[1].call(&bob, "join_room", &room).await;
    await_consistency(&cells).await.unwrap();

    let mut signals = conductors[1].subscribe_to_app_signals("chat".into());
    let held = hold(Filter::new().to(&conductors[1]).kind(Kind::Data)).await;
    let message = Message { room, author: cells[0].agent_pubkey().clone(), text: "hello".into() };
    let hash: ActionHash = conductors[0].call(&alice, "send_message", message).await;
    signals.recv().await.unwrap();
    let early: Option<Message> = conductors[1].call(&bob, "get_message", &hash).await;
    assert!(early.is_none()); // the race, every time

    held.release().await;
    await_consistency(&cells).await.unwrap();
    let late: Option<Message> = conductors[1].call(&bob, "get_message", &hash).await;
    assert_eq!(late.unwrap().text, "hello");
}

#[test]
fn every_example_of_the_manual_is_here() {
    let page = include_str!("../../../../docs/start/rust-tests.md");
    let examples: Vec<_> = page.split("```rust").skip(1).map(|rest| rest.split("```").next().unwrap().trim()).collect();
    assert_eq!(examples.len(), 2);
    for example in examples {
        assert!(include_str!("manual.rs").contains(example), "{example}");
    }
}
