//! Holochain's errors, with the variants that tests match. The driver sends each as Holochain would print it.

use crate::driver::protocol::Failure;
use crate::prelude::{SerializedBytesError, ZomeError};
use std::fmt::{self, Debug, Formatter};
use thiserror::Error;

/// An error whose parts lie inside the conductor. It can only be printed.
#[derive(Error)]
#[error("{display}")]
pub struct Printed {
    display: String,
    debug: String,
}

impl Debug for Printed {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        formatter.write_str(&self.debug)
    }
}

impl Printed {
    /// The error within, if this one is that variant.
    fn within(&self, variant: &str) -> Option<Self> {
        let debug = self.debug.strip_prefix(variant)?.strip_prefix('(')?.strip_suffix(')')?;
        Some(Self { display: self.display.clone(), debug: debug.into() })
    }
}

/// Declares an enum whose variants each hold the next error, and reads it from its printed form.
macro_rules! nested_error {
    ($(#[$doc:meta])* $name:ident { $($variant:ident($inner:ty) = $display:literal, $read:expr;)* }) => {
        $(#[$doc])*
        #[derive(Error)]
        #[non_exhaustive]
        pub enum $name {
            $(#[error($display)] $variant($inner),)*
            /// Any other of Holochain's variants. It prints as that one does.
            #[error("{0}")]
            Unlisted(Printed),
        }

        impl Debug for $name {
            fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
                match self {
                    $(Self::$variant(inner) => formatter.debug_tuple(stringify!($variant)).field(inner).finish(),)*
                    Self::Unlisted(printed) => printed.fmt(formatter),
                }
            }
        }

        impl From<Printed> for $name {
            fn from(printed: Printed) -> Self {
                $(if let Some(inner) = printed.within(stringify!($variant)).and_then($read) {
                    return Self::$variant(inner);
                })*
                Self::Unlisted(printed)
            }
        }
    };
}

nested_error!(
    /// Why a call or an install failed.
    ConductorApiError {
        CellError(CellError) = "{0}", next;
        ConductorError(ConductorError) = "Conductor returned an error while using a ConductorApi: {0:?}", next;
        SerializationError(SerializationError) = "Serialization error while using a InterfaceApi: {0:?}", |_| None;
        ZomeError(ZomeError) = "ZomeError: {0}", |inner| after(&inner, "not found: ").map(ZomeError::ZomeNotFound);
        Other(Box<dyn std::error::Error + Send + Sync>) = "Other: {0}", |inner| after(&inner, "Other: ").map(Box::from);
    }
);

nested_error!(
    /// Why the conductor refused to change an app.
    ConductorError {}
);

nested_error!(
    /// Why a cell failed a call.
    CellError {
        WorkflowError(Box<WorkflowError>) = "{0}", |inner| next(inner).map(Box::new);
        RibosomeError(RibosomeError) = "{0}", next;
    }
);

nested_error!(
    /// Why a call failed once it had begun.
    WorkflowError {
        SourceChainError(SourceChainError) = "Source chain error: {0}", |inner| {
            next(Printed { display: after(&inner, "Source chain error: ")?, ..inner })
        };
        RibosomeError(RibosomeError) = "{0}", next;
    }
);

nested_error!(
    /// Why a call's writes were not committed.
    SourceChainError {
        InvalidCommit(String) = "InvalidCommit error: {0}", |inner| after(&inner, "InvalidCommit error: ");
    }
);

nested_error!(
    /// Why a zome failed or could not be run.
    RibosomeError {
        WasmRuntimeError(Printed) = "Wasm runtime error while working with Ribosome: {0}", |inner| {
            Some(Printed { display: after(&inner, "with Ribosome: ")?, ..inner })
        };
        ConductorApiError(Box<ConductorApiError>) = "{0}", |inner| next(inner).map(Box::new);
    }
);

/// A zome's result is not of the type that the test asked for.
#[derive(Debug, Error)]
pub enum SerializationError {
    #[error(transparent)]
    Bytes(#[from] SerializedBytesError),
}

pub type ConductorApiResult<T> = Result<T, ConductorApiError>;
pub type ConductorResult<T> = Result<T, ConductorError>;

impl ConductorApiError {
    pub fn other(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Other(error.into())
    }
}

impl From<ConductorError> for ConductorApiError {
    fn from(error: ConductorError) -> Self {
        Self::ConductorError(error)
    }
}

impl From<Failure> for ConductorApiError {
    fn from(failure: Failure) -> Self {
        refusal(failure).into()
    }
}

impl From<Failure> for ConductorError {
    fn from(failure: Failure) -> Self {
        let printed = refusal(failure);
        printed.within("ConductorError").unwrap_or(printed).into()
    }
}

/// A failure of Fermata's own panics, or a test that expects an error would pass by it.
fn refusal(Failure { message, debug, .. }: Failure) -> Printed {
    let debug = debug.unwrap_or_else(|| panic!("{message}"));
    Printed { display: message, debug }
}

fn next<T: From<Printed>>(printed: Printed) -> Option<T> {
    Some(printed.into())
}

fn after(printed: &Printed, words: &str) -> Option<String> {
    Some(printed.display.split_once(words)?.1.into())
}
