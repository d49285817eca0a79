//! What a test reaches through `raw_handle`, and the types around it, at Holochain's paths.

mod app_info;
pub(crate) mod bundles;
pub mod config;
mod handle;

pub use crate::errors::CellError;
pub use handle::{Conductor, ConductorHandle, MetaLairClient};

pub mod api {
    pub use super::app_info::{AppInfo, CellInfo, ProvisionedCell};

    pub mod error {
        pub use crate::errors::{ConductorApiError, ConductorApiResult, Printed, SerializationError};
    }
}

pub mod error {
    pub use crate::errors::{ConductorError, ConductorResult};
}
