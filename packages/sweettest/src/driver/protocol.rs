//! The requests of `fermata driver`, and how frames are written. Fermata's `docs/reference/command-line.md` describes both.

use crate::prelude::{AgentPubKey, CapSecret, CellId, ExternIO, FunctionName, Signal, ZomeName};
use serde::{de::DeserializeOwned, Deserialize, Serialize};
use serde_bytes::{ByteBuf, Bytes};
use std::io::{self, Read};

pub const VERSION: u32 = 1;
/// A larger length can only come from a program that is not the driver.
const MAX_FRAME_BYTES: u32 = 512 << 20;

/// `Value` is what a request of the Admin or App API holds.
#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Request<'a, Value = ()> {
    Start { protocol: u32, test: Option<&'a str>, rerun: Option<Vec<String>> },
    Join { token: &'a str },
    AddConductor(Settings<'a>),
    StartUp { conductor: &'a str },
    ShutDown { conductor: &'a str },
    Crash { conductor: &'a str },
    Introduce { conductors: Vec<&'a str> },
    ReadDna { path: &'a std::path::Path, line: &'a str },
    PackApp { roles: Vec<Role<'a>>, network_seed: Option<String>, defer_proofs: bool },
    UpdateCoordinators { conductor: &'a str, cell_id: &'a CellId, zomes: Vec<Zome<'a>> },
    Admin { conductor: &'a str, request: ApiRequest<Value> },
    App { conductor: &'a str, app: &'a str, request: ApiRequest<Value> },
    Call(Call<'a>),
    Sign { conductor: &'a str, agent: &'a AgentPubKey, data: &'a Bytes },
    Sync { cells: &'a [HostedCell], timeout_ms: u32 },
    Hold { from: &'a [String], to: &'a [String], kinds: &'a [crate::fermata::Kind] },
    WaitForHeld { fault: u32, count: usize },
    DropHeld { fault: u32 },
    Partition { sides: [Vec<&'a str>; 2] },
    Heal { fault: u32 },
    End { failure: Option<&'a str> },
}

#[derive(Serialize)]
pub struct Settings<'a> {
    pub bootstrap: Option<&'a str>,
    pub publish: bool,
    pub gossip: bool,
    pub target_arc_factor: u32,
    pub request_timeout_ms: u64,
}

#[derive(Serialize)]
pub struct ApiRequest<Value> {
    pub r#type: &'static str,
    pub value: Value,
}

#[derive(Serialize)]
pub struct Call<'a> {
    pub conductor: &'a str,
    pub cell_id: CellId,
    pub zome_name: ZomeName,
    pub fn_name: FunctionName,
    pub payload: ExternIO,
    pub provenance: &'a AgentPubKey,
    pub cap_secret: Option<CapSecret>,
}

#[derive(Serialize)]
pub struct Role<'a> {
    pub name: String,
    pub dna_name: &'a str,
    pub network_seed: &'a str,
    pub properties: &'a Bytes,
    pub integrity: Vec<Zome<'a>>,
    pub coordinators: Vec<Zome<'a>>,
}

#[derive(Serialize)]
pub struct Zome<'a> {
    pub name: &'a ZomeName,
    pub wasm: &'a Bytes,
    pub dependencies: &'a [ZomeName],
}

#[derive(Clone, Debug, Serialize)]
pub struct HostedCell {
    pub conductor: String,
    pub cell_id: CellId,
}

/// Why a request failed. Only what a conductor refused has `debug`.
#[derive(Debug, Deserialize)]
pub struct Failure {
    pub message: String,
    pub debug: Option<String>,
    pub help: Option<String>,
}

/// A frame from the driver, without an answer's value, whose type only the asker knows.
#[derive(Deserialize)]
pub struct Envelope {
    pub id: Option<u64>,
    pub signal: Option<SignalEvent>,
    error: Option<Failure>,
}

#[derive(Deserialize)]
pub struct SignalEvent {
    pub conductor: String,
    pub app: String,
    bytes: ByteBuf,
}

impl SignalEvent {
    pub fn decode(&self) -> Option<Signal> {
        rmp_serde::from_slice(&self.bytes).inspect_err(|error| eprintln!("fermata: Cannot read a signal: {error}")).ok()
    }
}

pub fn frame<Value: Serialize>(id: u64, request: &Request<Value>) -> Vec<u8> {
    #[derive(Serialize)]
    struct Numbered<Request> {
        id: u64,
        request: Request,
    }
    let body = rmp_serde::to_vec_named(&Numbered { id, request }).expect("a request can be written");
    [&(body.len() as u32).to_be_bytes(), body.as_slice()].concat()
}

pub fn read_frame(input: &mut impl Read) -> io::Result<(Envelope, Vec<u8>)> {
    let mut length = [0; 4];
    input.read_exact(&mut length)?;
    let length = u32::from_be_bytes(length);
    if length > MAX_FRAME_BYTES {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let mut body = vec![0; length as usize];
    input.read_exact(&mut body)?;
    Ok((rmp_serde::from_slice(&body).map_err(io::Error::other)?, body))
}

pub fn read_answer<T: DeserializeOwned>(envelope: Envelope, body: &[u8]) -> Result<T, Failure> {
    #[derive(Deserialize)]
    struct Answer<T> {
        ok: T,
    }
    envelope.error.map_or_else(|| Ok(decode::<Answer<T>>(body).ok), Err)
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    rmp_serde::from_slice(bytes).unwrap_or_else(|error| {
        panic!("Cannot read what Fermata sent: {error}. Is the feature `holochain-0-…` that of the zomes' line?")
    })
}
