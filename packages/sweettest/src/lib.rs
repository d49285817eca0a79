//! Holochain's `sweettest`, served by Fermata. Name this crate `holochain` in `Cargo.toml`, and a suite runs unchanged:
//!
//! ```toml
//! holochain = { package = "fermata-sweettest", git = "<url>", features = ["holochain-0-6"] }
//! ```
//!
//! It holds no conductor. Each test starts a `fermata driver` of its own, and every method is a request to that.

#[cfg(not(any(feature = "holochain-0-6", feature = "holochain-0-7")))]
compile_error!(r#"Choose the line of your zomes: add "holochain-0-6" or "holochain-0-7" to this crate's features."#);
#[cfg(all(feature = "holochain-0-6", feature = "holochain-0-7"))]
compile_error!(r#"The features "holochain-0-6" and "holochain-0-7" exclude each other. Keep that of your zomes."#);

pub mod conductor;
mod driver;
mod errors;
pub mod fermata;
#[cfg(all(feature = "holochain-0-6", not(feature = "holochain-0-6-types")))]
mod light;
pub mod sweettest;

pub use tracing;

/// Holochain's own published types. If a name of 0.6 is missing, use the feature `holochain-0-6-types`.
pub mod prelude {
    #[cfg(all(feature = "holochain-0-6", not(feature = "holochain-0-6-types")))]
    pub use crate::light::*;
    #[cfg(feature = "holochain-0-6")]
    pub use hash_0_6 as holo_hash;
    #[cfg(feature = "holochain-0-6-types")]
    pub use types_0_6::prelude::*;
    #[cfg(feature = "holochain-0-7")]
    pub use {hash_0_7 as holo_hash, types_0_7::prelude::*};
}

/// The errors that lie within a failed zome call, at Holochain's paths.
pub mod core {
    pub use crate::errors::SourceChainError;

    pub mod ribosome {
        pub mod error {
            pub use crate::errors::RibosomeError;
        }
    }

    pub mod workflow {
        pub use crate::errors::WorkflowError;
    }
}

/// Those of Holochain's test utilities that need no conductor.
pub mod test_utils {
    use std::{future::Future, time::Duration};
    use tokio::time::{error::Elapsed, sleep, timeout};

    /// Tries until `attempt` gives true: by default every 500 ms, for 5 s.
    pub async fn retry_fn_until_timeout<F: Fn() -> Fut, Fut: Future<Output = bool>>(
        attempt: F,
        timeout_ms: Option<u64>,
        sleep_ms: Option<u64>,
    ) -> Result<(), Elapsed> {
        let attempts = async {
            while !attempt().await {
                sleep(Duration::from_millis(sleep_ms.unwrap_or(500))).await;
            }
        };
        timeout(Duration::from_millis(timeout_ms.unwrap_or(5000)), attempts).await
    }
}
