//! The names of `holochain::sweettest`. Inline zomes and a conductor's databases are left out, and do not compile.

mod apps;
mod batch;
mod conductor;
mod config;
mod dna;
mod handle;
#[cfg(feature = "holochain-0-6")]
mod release_form;
pub mod sweet_consistency;

pub use apps::*;
pub use batch::*;
pub use conductor::*;
pub use config::*;
pub use dna::*;
pub use handle::*;
pub use sweet_consistency::*;
