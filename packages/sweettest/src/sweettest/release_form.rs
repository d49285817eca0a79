//! Holochain 0.6.0 has `await_consistency(timeout, cells)`, and later releases of 0.6 have `await_consistency(cells)`.
//! One feature serves them all, so the form follows the release that the suite's lock file has chosen.
//!
//! No `cfg` can ask for a dependency's version, but a type can depend on it. So `await_consistency` is a value that
//! dereferences to a function of either form. It is an enum's variant, as no other value can have inferred type parameters.

use super::sweet_consistency::{sync, DurationOrSeconds, Wait, USUAL_TIMEOUT_S};
use super::SweetCell;
use std::{convert::Infallible, marker::PhantomData, ops::Deref};

/// Holochain 0.6.0 came with HDI 0.7.0.
const IS_FIRST_RELEASE: bool = matches!(hdi_0_6::HDI_VERSION.as_bytes(), b"0.7.0");

pub enum Awaiting<Timeout, Cells> {
    /// Waits until cells hold the same data: for up to 60 seconds, or under Holochain 0.6.0 for the time given first.
    #[allow(non_camel_case_types)]
    await_consistency,
    Unused(Infallible, PhantomData<fn(Timeout, Cells)>),
}

pub struct Release<const IS_FIRST: bool>;

pub trait Form<Timeout, Cells> {
    type Function;
    fn function<'any>() -> &'any Self::Function;
}

impl<'a, Timeout: Into<DurationOrSeconds>, Cells: IntoIterator<Item = &'a SweetCell>> Form<Timeout, Cells>
    for Release<true>
{
    type Function = fn(Timeout, Cells) -> Wait;

    fn function<'any>() -> &'any Self::Function {
        const { &((|timeout, cells| sync(timeout.into(), cells)) as Self::Function) }
    }
}

impl<'a, Cells: IntoIterator<Item = &'a SweetCell>> Form<(), Cells> for Release<false> {
    type Function = fn(Cells) -> Wait;

    fn function<'any>() -> &'any Self::Function {
        const { &((|cells| sync(USUAL_TIMEOUT_S.into(), cells)) as Self::Function) }
    }
}

impl<Timeout, Cells> Deref for Awaiting<Timeout, Cells>
where
    Release<IS_FIRST_RELEASE>: Form<Timeout, Cells>,
{
    type Target = <Release<IS_FIRST_RELEASE> as Form<Timeout, Cells>>::Function;

    fn deref(&self) -> &Self::Target {
        Release::<IS_FIRST_RELEASE>::function()
    }
}
