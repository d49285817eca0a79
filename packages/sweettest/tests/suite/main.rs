//! `npm run test:rust` runs these, with `FERMATA_BIN` set to the built package.

extern crate fermata_sweettest as holochain;

mod conductors;
mod errors;
#[cfg(feature = "holochain-0-6")]
mod manual;
mod probe;
// These are the same for both lines, and the slowest.
#[cfg(feature = "holochain-0-6")]
mod surroundings;
