//! One license: reading it, issuing it and acting on it.

use keydesk_core::{
    Difference, Held, License, LicenseId, LicenseView, Needs, Result, Shift, TierChange,
    plan::{IssueRequest, LicenseAction},
};
use serde::Serialize;
use specta::Type;

use crate::{Done, Workspace, session::Session, sync::Link};

#[derive(Debug, Clone, Serialize, Type)]
pub struct LicenseDetail {
    pub license: LicenseView,
    /// What it holds, and whether through the tier or an add-on.
    pub held: Vec<Held>,
    /// The server has not confirmed its latest changes. Never true on a desk that works alone.
    pub pending: bool,
    /// Set where its key is in use from unusually many places.
    pub spread: Option<keydesk_core::remote::Spread>,
    pub trial: bool,
    /// The tier's term, which is what a renewal adds.
    pub term: String,
    /// These are the license's own, not the tier's.
    pub own_seats: bool,
    pub own_grace_days: bool,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct Changed {
    pub license: LicenseView,
    pub done: Done,
}

/// What actions would do, without doing it.
#[derive(Debug, Clone, Serialize, Type)]
pub struct Preview {
    /// The license as it would be.
    pub license: LicenseView,
    pub differences: Vec<Difference>,
    pub shift: Shift,
}

impl Workspace {
    /// `name` is a key or an id, here and below.
    pub async fn license(&self, name: &str) -> Result<LicenseDetail> {
        let mut session = self.trial().await?;
        let license = session.license_named(name).await?;
        let view = session.view(license.id).await?;
        let pending = !session.pending(&[license.id]).await?.is_empty();
        let spread = session.tx.spread(license.id).await?;
        let holding = session.records.holding(&license)?;
        Ok(LicenseDetail {
            spread,
            license: view,
            held: holding.held(session.now),
            pending,
            trial: holding.tier.trial,
            term: holding.tier.term.to_string(),
            own_seats: license.overrides.seats.is_some(),
            own_grace_days: license.overrides.grace_days.is_some(),
        })
    }

    pub async fn issue(&self, request: &IssueRequest) -> Result<Changed> {
        let mut session = self.session().await?;
        let mut needs = Needs::default();
        request.add_needs(&mut needs);
        session.load(needs).await?;
        let (id, command) = session.planner().issue(request)?;
        session.run(command, None).await?;
        Ok(Changed { license: session.view(id).await?, done: session.commit().await? })
    }

    /// Runs `actions` in order as one change: all of them take effect, or none.
    pub async fn act(&self, name: &str, actions: &[LicenseAction], reason: Option<&str>) -> Result<Changed> {
        let mut session = self.session().await?;
        let id = session.license_named(name).await?.id;
        if actions.len() > 1 {
            session.start_batch();
        }
        for action in actions {
            session.act(id, action, reason)?;
        }
        Ok(Changed { license: session.view(id).await?, done: session.commit().await? })
    }

    pub async fn preview(&self, name: &str, action: &LicenseAction) -> Result<Preview> {
        let mut session = self.trial().await?;
        let license = session.license_named(name).await?;
        let before = session.records.clone();
        let differences =
            session.act(license.id, action, None)?.map(|entry| entry.differences()).unwrap_or_default();
        let after = session.records.holding(session.records.license(license.id)?)?;
        let shift = Shift::between(&before.holding(&license)?, &after, session.now);
        Ok(Preview { license: session.view(license.id).await?, differences, shift })
    }

    pub async fn preview_tier_change(&self, name: &str, tier: &str) -> Result<TierChange> {
        let mut session = self.trial().await?;
        let license = session.license_named(name).await?;
        let holding = session.records.holding(&license)?;
        TierChange::preview(&holding, holding.catalog.named_tier(tier)?, session.now)
    }
}

impl Session<'_> {
    pub async fn license_named(&mut self, name: &str) -> Result<License> {
        self.load(Needs::license_named(name)).await?;
        self.records.license_named(name).cloned()
    }

    /// The license is loaded.
    pub fn act(
        &mut self,
        id: LicenseId,
        action: &LicenseAction,
        reason: Option<&str>,
    ) -> Result<Option<&keydesk_core::Entry>> {
        let mut planner = self.planner();
        let command = planner.act(planner.records.license(id)?, action)?;
        self.execute(command, reason)
    }

    pub async fn view(&mut self, id: LicenseId) -> Result<LicenseView> {
        let sightings = self.tx.sightings(&[id]).await?;
        LicenseView::new(&self.records, self.records.license(id)?, &sightings, self.actor.role, self.now)
    }

    /// Alone, a desk's whole history is in its outbox, and none of it is waiting for anything.
    pub async fn pending(&mut self, ids: &[LicenseId]) -> Result<std::collections::HashSet<LicenseId>> {
        let connected = Link::load(&mut self.tx).await?.is_some();
        self.tx.pending_licenses(if connected { ids } else { &[] }).await
    }
}
