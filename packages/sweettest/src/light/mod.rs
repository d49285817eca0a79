//! The prelude for 0.6, without `holochain_types`, which would make a clean build three times as long.
//!
//! All that passes between a test and a zome is Holochain's own type. The few types that only a conductor has are
//! declared here, with the same names, fields and methods as far as tests use them.

mod app;
mod dna;

pub use app::*;
pub use dna::*;
pub use zome_types_0_6::prelude::*;
