//! One license: reading it, issuing it and acting on it.

use keydesk_core::{
    LicenseId, Result, Site,
    history::{Difference, FieldKind},
    license::{Entitlement, EntitlementDiff, IssueRequest, License, LicenseAction, LicenseView, TierChange},
    order::OrderView,
    records::RecordQuery,
};
use serde::Serialize;
use specta::Type;

use crate::{
    sync::Link,
    workspace::{Done, Session, Workspace},
};

#[derive(Debug, Clone, Serialize, Type)]
pub struct LicenseDetail {
    pub license: LicenseView,
    /// What it holds, and whether through the tier or an add-on.
    pub entitlements: Vec<Entitlement>,
    /// The server has not confirmed its latest changes. Never true on a desk that works alone.
    pub pending: bool,
    /// Set where its key is in use from unusually many places.
    pub sharing: Option<keydesk_core::seat::SuspectedSharing>,
    /// Why this Keydesk can neither change nor check it, where a newer one gave it a rule that this one lacks.
    pub needs_update: Option<String>,
    /// Newest first.
    pub orders: Vec<OrderView>,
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
    /// Those that `license` and `diff` do not show better.
    pub differences: Vec<Difference>,
    pub diff: EntitlementDiff,
    /// What may be a mistake, and is worth asking about.
    pub warnings: Vec<String>,
}

impl Workspace {
    /// `name` is a key or an id, here and below.
    pub async fn license(&self, name: &str) -> Result<LicenseDetail> {
        let mut session = self.read().await?;
        let license = session.license_named(name).await?;
        let view = session.view(license.id).await?;
        let pending = !session.pending(&[license.id]).await?.is_empty();
        let sharing = session.tx.sharing(license.id).await?;
        let effective = session.records.effective(&license)?;
        Ok(LicenseDetail {
            sharing,
            license: view,
            entitlements: effective.entitlement_list(session.now),
            pending,
            needs_update: effective.require_understood().err().map(|error| error.message),
            orders: OrderView::of_licenses(&session.records, [license.id])?,
            trial: effective.tier.trial,
            term: effective.tier.term.to_string(),
            own_seats: license.overrides.seats.is_some(),
            own_grace_days: license.overrides.grace_days.is_some(),
        })
    }

    pub async fn issue(&self, request: &IssueRequest) -> Result<Changed> {
        let mut session = self.session().await?;
        let mut to_load = RecordQuery::default();
        request.add_to_query(&mut to_load);
        session.load(to_load).await?;
        let (id, command) = session.planner().issue(request)?;
        session.run(command, None).await?;
        Ok(Changed { license: session.view(id).await?, done: session.commit().await? })
    }

    /// Runs `actions` in order as one change: all of them take effect, or none.
    pub async fn act(&self, name: &str, actions: &[LicenseAction], reason: Option<&str>) -> Result<Changed> {
        let mut session = self.session().await?;
        let id = session.license_named(name).await?.id;
        session.require_for(actions).await?;
        if actions.len() > 1 {
            session.start_batch();
        }
        for action in actions {
            session.act(id, action, reason)?;
        }
        if actions.contains(&LicenseAction::Rekey) {
            session.tx.forget_sharing(id).await?;
        }
        Ok(Changed { license: session.view(id).await?, done: session.commit().await? })
    }

    pub async fn preview(&self, name: &str, actions: &[LicenseAction]) -> Result<Preview> {
        let mut session = self.read().await?;
        let license = session.license_named(name).await?;
        session.require_for(actions).await?;
        let before = session.records.clone();
        let was = session.view(license.id).await?;
        let effective = before.effective(&license)?;
        let warnings = actions.iter().filter_map(|action| action.warning(&effective)).collect();
        let mut differences = Vec::new();
        for action in actions {
            differences.extend(
                session.act(license.id, action, None)?.map(|entry| entry.differences()).unwrap_or_default(),
            );
        }
        let after = session.records.effective(session.records.license(license.id)?)?;
        let diff = EntitlementDiff::between(&effective, &after, session.now);
        let license = session.view(license.id).await?;
        differences.retain(|difference| match difference.kind {
            FieldKind::State => license.status == was.status,
            FieldKind::Expiry => license.expires_at == was.expires_at,
            FieldKind::Seats => license.max_activations == was.max_activations,
            FieldKind::Key => false,
            FieldKind::Tier | FieldKind::Products | FieldKind::Other => true,
        });
        Ok(Preview { license, differences, diff, warnings })
    }

    /// `freed` are the sites that will be deactivated first.
    pub async fn preview_tier_change(&self, name: &str, tier: &str, freed: &[Site]) -> Result<TierChange> {
        let mut session = self.read().await?;
        let license = session.license_named(name).await?;
        TierChange::preview(
            &session.records,
            &license,
            session.records.catalog.named_tier(tier)?,
            freed,
            session.now,
        )
    }
}

impl Session<'_> {
    pub async fn license_named(&mut self, name: &str) -> Result<License> {
        self.load(RecordQuery::license_named(name)).await?;
        self.records.license_named(name).cloned()
    }

    /// Loads what `actions` need besides their license, and refuses those that the server lacks.
    pub(super) async fn require_for(&mut self, actions: &[LicenseAction]) -> Result<()> {
        for action in actions {
            if let Some(feature) = action.feature() {
                self.require_of_server(feature).await?;
            }
            self.load(action.to_load()).await?;
        }
        Ok(())
    }

    /// A change that the server is known to be too old for would only come back refused.
    pub async fn require_of_server(&mut self, feature: &str) -> Result<()> {
        Link::load(&mut self.tx).await?.map_or(Ok(()), |link| link.require_feature(feature))
    }

    /// Alone, a desk's whole history is in its outbox, and none of it is waiting for anything.
    pub async fn pending(&mut self, ids: &[LicenseId]) -> Result<std::collections::HashSet<LicenseId>> {
        let connected = Link::load(&mut self.tx).await?.is_some();
        self.tx.pending_licenses(if connected { ids } else { &[] }).await
    }
}
