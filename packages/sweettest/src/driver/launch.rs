//! Finds the `fermata` command, and starts it.

use std::env;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

const COMMAND: &str = if cfg!(windows) { "fermata.cmd" } else { "fermata" };
pub const HOW_TO_INSTALL: &str = "Run `npm install --save-dev fermata-holochain@latest` in this project, \
    or put `fermata` on PATH, or set FERMATA_BIN to its path. It needs Node 20 or later.";

/// The way to a driver.
pub struct Pipes {
    pub output: Box<dyn Write + Send>,
    pub input: Box<dyn Read + Send>,
    /// What to call it in an error.
    pub name: String,
    /// Ends when the driver's process has. Absent where that process is not ours.
    pub lifetime: Option<JoinHandle<()>>,
}

/// The driver whose search is running this test again, with the token that it expects.
pub fn searching_driver() -> Option<(Pipes, String)> {
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    let port: u16 = env::var("FERMATA_DRIVER_PORT").ok()?.parse().ok()?;
    let token = env::var("FERMATA_DRIVER_TOKEN").ok()?;
    if IS_TAKEN.swap(true, Ordering::SeqCst) {
        return None;
    }
    let connect = || {
        let socket = TcpStream::connect((Ipv4Addr::LOCALHOST, port))?;
        socket.set_nodelay(true)?;
        std::io::Result::Ok((Box::new(socket.try_clone()?), Box::new(socket)))
    };
    let name = format!("the driver at port {port}");
    let (output, input) = connect().unwrap_or_else(|error| panic!("Cannot reach {name}: {error}"));
    Some((Pipes { output, input, name, lifetime: None }, token))
}

pub fn start_driver() -> Pipes {
    let path = locate();
    let is_script = path.extension().is_some_and(|extension| extension == "js");
    let mut command = Command::new(if is_script { Path::new("node") } else { &path });
    command.args(is_script.then_some(&path)).arg("driver");
    let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let name = format!("`{} driver`", path.display());
    let mut child = started.unwrap_or_else(|error| panic!("Cannot start {name}: {error}. {HOW_TO_INSTALL}"));
    let (output, input) = (Box::new(child.stdin.take().unwrap()), Box::new(child.stdout.take().unwrap()));
    // By way of `eprintln!`, its log is shown with the test that it belongs to.
    let lifetime = thread::spawn(move || {
        for line in BufReader::new(child.stderr.take().unwrap()).split(b'\n').map_while(Result::ok) {
            eprintln!("{}", String::from_utf8_lossy(&line));
        }
        let _ = child.wait();
    });
    Pipes { output, input, name, lifetime: Some(lifetime) }
}

/// The command that runs only this test. Rust's test runner names each test's thread after it.
pub fn rerun_command(test: &str) -> Option<Vec<String>> {
    let program = env::current_exe().ok()?;
    Some([program.to_str()?, "--exact", test, "--include-ignored"].map(String::from).into())
}

fn locate() -> PathBuf {
    if let Some(path) = env::var_os("FERMATA_BIN").filter(|path| !path.is_empty()) {
        return path.into();
    }
    let package = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).or(env::current_dir().ok()).unwrap_or_default();
    let above = package.ancestors().map(|folder| folder.join("node_modules").join(".bin"));
    let on_path = env::var_os("PATH").unwrap_or_default();
    let mut candidates = above.chain(env::split_paths(&on_path)).map(|folder| folder.join(COMMAND));
    candidates.find(|path| path.is_file()).unwrap_or_else(|| {
        let package = package.display();
        panic!(
            "These tests need Fermata, which is in no node_modules/.bin above {package}, nor on PATH. {HOW_TO_INSTALL}"
        )
    })
}
