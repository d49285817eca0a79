//! Runs the ignored tests of this file in processes of their own, under Fermata's variables and commands.

use crate::probe::{self, create, holds, host, run};
use holochain::prelude::*;
use holochain::sweettest::*;
use serde_json::json;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, time::Duration};

#[tokio::test(flavor = "multi_thread")]
#[ignore = "another test runs it"]
async fn forgets_to_wait() {
    let mut conductors = SweetConductorBatch::standard(2).await;
    let ((alice,), (bob,)) = conductors.setup_app("app", &[probe::dna().await]).await.unwrap().into_tuples();
    let hash: ActionHash = run(&conductors[0], &alice, create(json!("hello"))).await;
    assert!(holds(&conductors[1], &bob, &hash).await, "Bob lacks the record");
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "another test runs it"]
async fn sleeps() {
    let mut conductor = SweetConductor::standard().await;
    let cell = probe::install(&mut conductor).await;
    let before: Timestamp = run(&conductor, &cell, host("sys_time", json!(null))).await;
    tokio::time::sleep(Duration::from_millis(1000)).await;
    let after: Timestamp = run(&conductor, &cell, host("sys_time", json!(null))).await;
    assert!(after.as_millis() - before.as_millis() >= 1000, "from {before} to {after}");
    println!("agent {}", cell.agent_pubkey());
    assert!(env::var_os("SHOULD_FAIL").is_none());
}

fn subject(name: &str) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", &format!("surroundings::{name}"), "--ignored", "--show-output"]);
    command
}

fn fermata() -> Command {
    let mut command = Command::new("node");
    command.arg(env::var("FERMATA_BIN").unwrap());
    command
}

fn output_of(command: &mut Command, should_pass: bool) -> String {
    let output = command.output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert_eq!(output.status.success(), should_pass, "{text}");
    text
}

fn empty_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

fn word_after<'a>(text: &'a str, start: &str) -> &'a str {
    text.split_once(start).unwrap_or_else(|| panic!("no {start} in {text}")).1.split_whitespace().next().unwrap()
}

#[test]
fn in_the_simulation_a_sleep_lets_time_pass_and_the_seed_gives_the_keys() {
    let agent = |seed| {
        let text = output_of(subject("sleeps").env("FERMATA_BACKEND", "simulation").env("FERMATA_SEED", seed), true);
        word_after(&text, "agent ").to_string()
    };
    let first = agent("7");
    assert_eq!(first, agent("7"));
    assert_ne!(first, agent("8"));
}

#[test]
fn a_failed_test_leaves_a_trace_and_its_coverage_and_nothing_else() {
    let (results, temporary) = (empty_folder("results"), empty_folder("temporary"));
    let mut command = subject("sleeps");
    command.current_dir(&results).env("SHOULD_FAIL", "1").env("TMPDIR", &temporary).env("FERMATA_CACHE", "cache");
    let text = output_of(command.env("FERMATA_TRACE", "on-failure").env("FERMATA_COVERAGE", "counts"), false);
    let trace = word_after(&text, "Trace: ");
    assert!(trace.contains("surroundings-sleeps"), "{trace}");
    assert!(output_of(fermata().args(["show", trace]), true).contains("run"));
    assert!(output_of(fermata().current_dir(&results).args(["coverage", "counts"]), true).contains("probe"));
    assert_eq!(fs::read_dir(temporary).unwrap().count(), 0);
}

#[test]
fn explore_finds_a_race_by_running_the_test_again_and_its_replay_fails_alike() {
    let test = subject("forgets_to_wait");
    let mut search = fermata();
    search.current_dir(empty_folder("search")).args(["explore", "--seed", "1", "--"]);
    let text = output_of(search.arg(test.get_program()).args(test.get_args()), false);
    assert!(text.contains("A schedule fails the scenario") && text.contains("Bob lacks the record"), "{text}");
    assert!(text.contains("surroundings::forgets_to_wait: a finding"), "{text}");

    let replayed =
        output_of(subject("forgets_to_wait").env("FERMATA_REPLAY", word_after(&text, "FERMATA_REPLAY=")), false);
    assert!(replayed.contains("Bob lacks the record"), "{replayed}");
    output_of(subject("forgets_to_wait").env("FERMATA_BACKEND", "simulation"), true);
}

#[test]
fn a_missing_or_older_fermata_is_met_with_what_to_install() {
    let folder = empty_folder("missing");
    let mut command = subject("sleeps");
    command.env_remove("FERMATA_BIN").env("CARGO_MANIFEST_DIR", env::temp_dir()).env("PATH", &folder);
    // The fixtures' path was compiled in, so only the search for Fermata is moved.
    let text = output_of(&mut command, false);
    assert!(text.contains("These tests need Fermata") && text.contains("npm install"), "{text}");

    fs::write(folder.join("old.js"), "console.error(\"unknown command 'driver'\")").unwrap();
    let text = output_of(subject("sleeps").env("FERMATA_BIN", folder.join("old.js")), false);
    assert!(text.contains("a release that has no driver") && text.contains("unknown command 'driver'"), "{text}");
}

#[cfg(unix)]
#[test]
fn fermata_is_found_above_the_crate_and_on_the_path() {
    let project = empty_folder("project");
    let bin = project.join("node_modules/.bin");
    fs::create_dir_all(&bin).unwrap();
    std::os::unix::fs::symlink(env::var("FERMATA_BIN").unwrap(), bin.join("fermata")).unwrap();
    let path = format!("{}:{}", bin.display(), env::var("PATH").unwrap());
    for (package, path) in [(project.join("dnas/zome"), env::var("PATH").unwrap()), (env::temp_dir(), path)] {
        let mut command = subject("forgets_to_wait");
        command.env_remove("FERMATA_BIN").env("FERMATA_BACKEND", "simulation");
        output_of(command.env("CARGO_MANIFEST_DIR", package).env("PATH", path), true);
    }
}
