//! Waits until cells hold the same data. Fermata knows when they do, so nothing is polled.

use super::SweetCell;
use crate::driver::protocol::Request;
use std::{future::Future, pin::Pin, time::Duration};

#[cfg(feature = "holochain-0-6")]
pub use super::release_form::Awaiting::await_consistency;

pub(super) type Wait = Pin<Box<dyn Future<Output = Result<(), String>> + Send>>;

pub(super) const USUAL_TIMEOUT_S: u64 = 60;

/// A time-out, which a bare number gives in seconds.
#[derive(Debug)]
pub enum DurationOrSeconds {
    Duration(Duration),
    Seconds(u64),
}

impl DurationOrSeconds {
    pub fn into_duration(self) -> Duration {
        match self {
            Self::Duration(duration) => duration,
            Self::Seconds(seconds) => Duration::from_secs(seconds),
        }
    }
}

impl From<Duration> for DurationOrSeconds {
    fn from(duration: Duration) -> Self {
        Self::Duration(duration)
    }
}

impl From<u64> for DurationOrSeconds {
    fn from(seconds: u64) -> Self {
        Self::Seconds(seconds)
    }
}

/// Waits for up to 60 seconds.
#[cfg(not(feature = "holochain-0-6"))]
pub async fn await_consistency<'a, I: IntoIterator<Item = &'a SweetCell>>(cells: I) -> Result<(), String> {
    await_consistency_s(USUAL_TIMEOUT_S, cells).await
}

/// Holochain 0.6.0's name for the usual wait.
#[cfg(feature = "holochain-0-6")]
pub async fn await_consistency_20_s<'a, I: IntoIterator<Item = &'a SweetCell>>(cells: I) -> Result<(), String> {
    await_consistency_s(20, cells).await
}

/// Does not wait.
pub async fn check_consistency<'a, I: IntoIterator<Item = &'a SweetCell>>(cells: I) -> Result<(), String> {
    await_consistency_s(0, cells).await
}

/// If time runs out, it prints which ops are missing where, and why.
pub async fn await_consistency_s<'a, I: IntoIterator<Item = &'a SweetCell>>(
    timeout: impl Into<DurationOrSeconds>,
    cells: I,
) -> Result<(), String> {
    sync(timeout.into(), cells).await
}

pub(super) fn sync<'a>(timeout: DurationOrSeconds, cells: impl IntoIterator<Item = &'a SweetCell>) -> Wait {
    let (drivers, cells): (Vec<_>, Vec<_>) =
        cells.into_iter().map(|cell| (cell.driver.clone(), cell.hosted.clone())).unzip();
    let timeout_ms = timeout.into_duration().as_millis().min(i32::MAX as u128) as u32;
    Box::pin(async move {
        let Some(driver) = drivers.first() else { return Ok(()) };
        driver.ask::<(), ()>(Request::Sync { cells: &cells, timeout_ms }).await.map_err(|failure| {
            eprintln!("fermata: {}", failure.message);
            "Consistency not reached".into()
        })
    })
}
