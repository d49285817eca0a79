//! Agents, and what installing an app gives: apps, their cells and their zomes.

use crate::conductor::MetaLairClient;
use crate::driver::{protocol::HostedCell, Driver};
use crate::prelude::*;
use itertools::{traits::HomogeneousTuple, Itertools};
use std::{fmt, ops::Index, slice::SliceIndex, sync::Arc};

/// Makes agents in a conductor's keystore.
pub struct SweetAgents;

impl SweetAgents {
    pub async fn one(keystore: MetaLairClient) -> AgentPubKey {
        keystore.new_sign_keypair_random().await.unwrap()
    }

    pub async fn two(keystore: MetaLairClient) -> (AgentPubKey, AgentPubKey) {
        tuple(Self::get(keystore, 2).await, "Agents")
    }

    pub async fn three(keystore: MetaLairClient) -> (AgentPubKey, AgentPubKey, AgentPubKey) {
        tuple(Self::get(keystore, 3).await, "Agents")
    }

    pub async fn get(keystore: MetaLairClient, num: usize) -> Vec<AgentPubKey> {
        let mut agents = Vec::new();
        for _ in 0..num {
            agents.push(Self::one(keystore.clone()).await);
        }
        agents
    }
}

/// A zome of one cell, to make calls to.
#[derive(Clone, Debug)]
pub struct SweetZome {
    cell_id: CellId,
    name: ZomeName,
}

impl SweetZome {
    pub fn new(cell_id: CellId, name: ZomeName) -> Self {
        Self { cell_id, name }
    }

    pub fn cell_id(&self) -> &CellId {
        &self.cell_id
    }

    pub fn name(&self) -> &ZomeName {
        &self.name
    }
}

/// One agent's instance of one DNA.
#[derive(Clone)]
pub struct SweetCell {
    pub(super) driver: Arc<Driver>,
    pub(super) hosted: HostedCell,
}

impl SweetCell {
    pub fn cell_id(&self) -> &CellId {
        &self.hosted.cell_id
    }

    pub fn agent_pubkey(&self) -> &AgentPubKey {
        self.cell_id().agent_pubkey()
    }

    pub fn dna_hash(&self) -> &DnaHash {
        self.cell_id().dna_hash()
    }

    pub fn zome<Z: Into<ZomeName>>(&self, zome_name: Z) -> SweetZome {
        SweetZome::new(self.cell_id().clone(), zome_name.into())
    }
}

impl fmt::Debug for SweetCell {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("SweetCell").field("cell_id", self.cell_id()).finish()
    }
}

/// An installed app, with its cells in the order of the DNAs that were given.
#[derive(Clone, Debug)]
pub struct SweetApp {
    pub(super) id: InstalledAppId,
    pub(super) cells: Vec<SweetCell>,
}

impl SweetApp {
    pub fn installed_app_id(&self) -> &InstalledAppId {
        &self.id
    }

    pub fn agent(&self) -> &AgentPubKey {
        self.cells[0].agent_pubkey()
    }

    pub fn cells(&self) -> &Vec<SweetCell> {
        &self.cells
    }

    pub fn into_cells(self) -> Vec<SweetCell> {
        self.cells
    }

    pub fn into_tuple<Inner: HomogeneousTuple<Item = SweetCell>>(self) -> Inner {
        tuple(self.cells, "Cells")
    }
}

/// The same app, installed for several agents.
#[derive(Clone, Debug)]
pub struct SweetAppBatch(pub(super) Vec<SweetApp>);

impl SweetAppBatch {
    pub fn into_inner(self) -> Vec<SweetApp> {
        self.0
    }

    pub fn iter(&self) -> impl Iterator<Item = &SweetApp> {
        self.0.iter()
    }

    pub fn cells_flattened(&self) -> Vec<SweetCell> {
        self.iter().flat_map(SweetApp::cells).cloned().collect()
    }

    /// A tuple of apps, each a tuple of its cells.
    pub fn into_tuples<Outer: HomogeneousTuple<Item = Inner>, Inner: HomogeneousTuple<Item = SweetCell>>(
        self,
    ) -> Outer {
        tuple(self.into_iter().map(|app| tuple(app.cells, "DNAs")), "Agents")
    }
}

impl From<Vec<SweetApp>> for SweetAppBatch {
    fn from(apps: Vec<SweetApp>) -> Self {
        Self(apps)
    }
}

impl From<SweetAppBatch> for Vec<SweetApp> {
    fn from(batch: SweetAppBatch) -> Self {
        batch.0
    }
}

impl AsRef<Vec<SweetApp>> for SweetAppBatch {
    fn as_ref(&self) -> &Vec<SweetApp> {
        &self.0
    }
}

impl IntoIterator for SweetAppBatch {
    type Item = SweetApp;
    type IntoIter = std::vec::IntoIter<SweetApp>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<At: SliceIndex<[SweetApp]>> Index<At> for SweetAppBatch {
    type Output = At::Output;

    fn index(&self, at: At) -> &At::Output {
        &self.0[at]
    }
}

fn tuple<Tuple: HomogeneousTuple>(items: impl IntoIterator<Item = Tuple::Item>, what: &str) -> Tuple {
    items.into_iter().collect_tuple().unwrap_or_else(|| panic!("Wrong number of {what} in destructuring pattern"))
}
