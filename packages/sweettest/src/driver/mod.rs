//! The connection to `fermata driver`. Each test has its own, so tests that run side by side never meet.

mod launch;
pub mod protocol;

use crate::prelude::Signal;
use futures::{channel::oneshot, executor::block_on};
use launch::{Pipes, HOW_TO_INSTALL};
use protocol::{Envelope, Failure, Request};
use serde::{de::DeserializeOwned, de::IgnoredAny, Serialize};
use std::collections::HashMap;
use std::io::{BufReader, Read, Write};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::{future, mem, task::Poll, thread};
use tokio::{runtime, sync::broadcast};

/// As many as Holochain keeps for a subscriber that has yet to read them.
const SIGNAL_BUFFER: usize = 64;

type Slot = Arc<OnceLock<Arc<Driver>>>;

/// `#[tokio::test]` makes a runtime for each test, and ends it with the test.
static BY_RUNTIME: Mutex<Vec<(runtime::Id, Slot)>> = Mutex::new(Vec::new());

pub struct Driver {
    name: String,
    /// Apart from `state`, so that answers are read while a long request is written.
    output: Mutex<Box<dyn Write + Send>>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    last_id: u64,
    unsent: Vec<u8>,
    askers: HashMap<u64, oneshot::Sender<(Envelope, Vec<u8>)>>,
    /// By conductor and app.
    signals: HashMap<(String, String), broadcast::Sender<Signal>>,
    /// Conductors that the test has dropped. They are shut down only if it goes on, so that a trace ends with the test.
    dropped: Vec<String>,
    has_failed: bool,
    is_closed: bool,
}

impl Driver {
    /// That of the running test, which is started on first use.
    pub fn current() -> Arc<Self> {
        let id = runtime::Handle::current().id();
        let mut slots = lock(&BY_RUNTIME);
        let slot = slots.iter().find(|(owner, _)| *owner == id).map(|(_, slot)| slot.clone()).unwrap_or_else(|| {
            slots.push((id, Slot::default()));
            slots[slots.len() - 1].1.clone()
        });
        drop(slots);
        slot.get_or_init(|| Self::start(id)).clone()
    }

    fn start(runtime: runtime::Id) -> Arc<Self> {
        let (pipes, token) = launch::searching_driver().unzip();
        let Pipes { output, input, name, lifetime } = pipes.unwrap_or_else(launch::start_driver);
        let driver = Arc::new(Self { name, output: Mutex::new(output), state: Mutex::default() });
        let listener = driver.clone();
        thread::spawn(move || listener.listen(input));
        let ending = Ending { driver: driver.clone(), runtime, lifetime };

        let thread = thread::current();
        let test = thread.name().filter(|name| *name != "main" && tokio::task::try_id().is_none());
        let first: Request = match &token {
            Some(token) => Request::Join { token },
            None => Request::Start { protocol: protocol::VERSION, test, rerun: test.and_then(launch::rerun_command) },
        };
        match block_on(driver.exchange::<IgnoredAny, ()>(first)) {
            Some(Ok(_)) => {}
            Some(Err(failure)) => panic!("{}", failure.message),
            None => panic!("{} did not answer. It may be a release that has no driver. {HOW_TO_INSTALL}", driver.name),
        }
        tokio::spawn(async move {
            let _dropped_with_the_runtime = ending;
            future::pending::<()>().await
        });
        driver
    }

    /// For a request whose failure the test can do nothing about.
    pub async fn demand<T: DeserializeOwned>(&self, request: Request<'_>) -> T {
        self.ask(request).await.unwrap_or_else(|failure| panic!("{}", failure.message))
    }

    pub async fn ask<T: DeserializeOwned, V: Serialize>(&self, request: Request<'_, V>) -> Result<T, Failure> {
        let has_ended = || format!("{} has ended. A conductor lasts as long as the test that made it.", self.name);
        let dropped = mem::take(&mut lock(&self.state).dropped);
        for conductor in &dropped {
            self.exchange::<(), ()>(Request::ShutDown { conductor }).await;
        }
        let answer = self.exchange(request).await.unwrap_or_else(|| panic!("{}", has_ended()));
        answer.inspect_err(|failure| failure.help.iter().for_each(|help| eprintln!("fermata: {help}")))
    }

    pub fn subscribe(&self, conductor: &str, app: String) -> broadcast::Receiver<Signal> {
        let signals = &mut lock(&self.state).signals;
        signals.entry((conductor.into(), app)).or_insert_with(|| broadcast::Sender::new(SIGNAL_BUFFER)).subscribe()
    }

    /// A conductor that is dropped by a panic is the only sign that the test has failed.
    pub fn note_dropped(&self, conductor: &str) {
        let mut state = lock(&self.state);
        state.has_failed |= thread::panicking();
        state.dropped.push(conductor.into());
    }

    /// `None` if the driver has ended.
    async fn exchange<T: DeserializeOwned, V: Serialize>(&self, request: Request<'_, V>) -> Option<Result<T, Failure>> {
        let answer = self.enqueue(&request)?;
        // Requests that the test joins are written together, so the simulation starts them together in every run.
        let mut has_yielded = false;
        future::poll_fn(|context| {
            if mem::replace(&mut has_yielded, true) {
                return Poll::Ready(());
            }
            context.waker().wake_by_ref();
            Poll::Pending
        })
        .await;
        let unsent = mem::take(&mut lock(&self.state).unsent);
        // If this fails the driver has gone, which `listen` notices.
        let _ = lock(&self.output).write_all(&unsent);
        let (envelope, body) = answer.await.ok()?;
        Some(protocol::read_answer(envelope, &body))
    }

    fn enqueue<V: Serialize>(&self, request: &Request<V>) -> Option<oneshot::Receiver<(Envelope, Vec<u8>)>> {
        let state = &mut *lock(&self.state);
        if state.is_closed {
            return None;
        }
        let (asker, answer) = oneshot::channel();
        state.last_id += 1;
        state.askers.insert(state.last_id, asker);
        state.unsent.extend(protocol::frame(state.last_id, request));
        Some(answer)
    }

    fn listen(&self, input: impl Read) {
        let mut input = BufReader::new(input);
        while let Ok((envelope, body)) = protocol::read_frame(&mut input) {
            let mut state = lock(&self.state);
            if let Some(event) = envelope.signal {
                if let Some(subscribers) = state.signals.get(&(event.conductor.clone(), event.app.clone())) {
                    event.decode().into_iter().for_each(|signal| drop(subscribers.send(signal)));
                }
            } else if let Some(asker) = envelope.id.and_then(|id| state.askers.remove(&id)) {
                let _ = asker.send((envelope, body));
            }
        }
        let mut state = lock(&self.state);
        state.is_closed = true;
        state.askers.clear();
        state.signals.clear();
    }
}

/// Ends a driver, and waits until it has written its trace and removed its files.
struct Ending {
    driver: Arc<Driver>,
    runtime: runtime::Id,
    lifetime: Option<thread::JoinHandle<()>>,
}

impl Drop for Ending {
    fn drop(&mut self) {
        lock(&BY_RUNTIME).retain(|(owner, _)| *owner != self.runtime);
        let failure = lock(&self.driver.state).has_failed.then_some("The test panicked.");
        if let Some(Err(report)) = block_on(self.driver.exchange::<(), ()>(Request::End { failure })) {
            eprintln!("fermata: {}", report.message);
        }
        *lock(&self.driver.output) = Box::new(std::io::sink());
        let _ = self.lifetime.take().map(thread::JoinHandle::join);
    }
}

/// One test's panic must not fail the others.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
