//! What Fermata adds to sweettest: faults in the network between a test's conductors.

use crate::driver::{protocol::Request, Driver};
use crate::sweettest::SweetConductor;

/// What a message is for.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// Every way in which a record can reach a conductor: `Publish`, `Gossip` and `Get`.
    Data,
    Publish,
    Gossip,
    Get,
    Signal,
    Call,
    Receipt,
}

/// Selects messages, at first all of them. A method that is called twice selects either.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    from: Vec<String>,
    to: Vec<String>,
    kinds: Vec<Kind>,
}

impl Filter {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn from(mut self, sender: &SweetConductor) -> Self {
        self.from.push(sender.id());
        self
    }

    pub fn to(mut self, receiver: &SweetConductor) -> Self {
        self.to.push(receiver.id());
        self
    }

    pub fn kind(mut self, kind: Kind) -> Self {
        self.kinds.push(kind);
        self
    }
}

/// Keeps the selected messages from arriving, until the hold is released or the test ends.
pub async fn hold(Filter { from, to, kinds }: Filter) -> Hold {
    Hold(Driver::current().demand(Request::Hold { from: &from, to: &to, kinds: &kinds }).await)
}

/// Lets nothing pass between the two sides, until the partition is healed or the test ends.
pub async fn partition<'a>(
    one: impl IntoIterator<Item = &'a SweetConductor>,
    other: impl IntoIterator<Item = &'a SweetConductor>,
) -> Partition {
    let name = |conductor: &'a SweetConductor| &*conductor.keystore.conductor;
    let sides = [one.into_iter().map(name).collect(), other.into_iter().map(name).collect()];
    Partition(Driver::current().demand(Request::Partition { sides }).await)
}

#[derive(Debug)]
pub struct Hold(u32);

impl Hold {
    /// Waits until it holds at least this many messages, and gives their number. Panics if they do not come.
    pub async fn wait_for(&self, count: usize) -> usize {
        Driver::current().demand(Request::WaitForHeld { fault: self.0, count }).await
    }

    /// Delivers what it holds, and ends.
    pub async fn release(self) {
        Driver::current().demand(Request::Heal { fault: self.0 }).await
    }

    /// Loses what it holds, and ends. Gossip makes up for lost data, but not for a lost signal.
    pub async fn discard(self) {
        Driver::current().demand(Request::DropHeld { fault: self.0 }).await
    }
}

#[derive(Debug)]
pub struct Partition(u32);

impl Partition {
    pub async fn heal(self) {
        Driver::current().demand(Request::Heal { fault: self.0 }).await
    }
}
