//! One action on many licenses, as one change with one undo.

use keydesk_core::{
    Code, LicenseId, Result,
    access::Permission,
    history::Entry,
    license::{EntitlementDiff, LicenseAction},
    records::RecordQuery,
};
use keydesk_store::mirror::LicenseFilter;
use serde::{Deserialize, Serialize};
use specta::Type;

use crate::{
    progress::Progress,
    workspace::{Done, Workspace},
};

pub(crate) const CHUNK: usize = 1000;
const EXAMPLES: usize = 5;

#[derive(Debug, Clone, Deserialize, Type)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Selection {
    Licenses {
        ids: Vec<LicenseId>,
    },
    /// Every license that matches, also those that are not on screen.
    Filter {
        filter: LicenseFilter,
        except: Vec<LicenseId>,
    },
}

#[derive(Debug, Clone, Deserialize, Type)]
pub struct BulkChange {
    pub action: LicenseAction,
    pub reason: Option<String>,
    /// Leaves out the licenses that `BulkReport::lapsed` counts.
    pub skip_lapsed: bool,
}

impl From<LicenseAction> for BulkChange {
    fn from(action: LicenseAction) -> Self {
        Self { action, reason: None, skip_lapsed: false }
    }
}

#[derive(Debug, Clone, Default, Serialize, Type)]
pub struct BulkReport {
    pub changed: usize,
    /// It was already so.
    pub unchanged: usize,
    /// Refused and left as they are, by reason.
    pub skipped: Vec<Skipped>,
    /// How many lose a product or feature, and how many lose a seat that is in use.
    pub losing_access: usize,
    pub losing_seats: usize,
    /// How many have ended, and get time again unless they are skipped.
    pub lapsed: usize,
    /// What may be a mistake, as for the first license that gives cause.
    pub warnings: Vec<String>,
    /// The first few changes, like "Harbor Supplies: Renewed through 2028-03-01".
    pub examples: Vec<String>,
    /// The license, where there was one change and it was to a license.
    pub license: Option<LicenseId>,
    pub done: Done,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct Skipped {
    pub code: Code,
    /// The first one's message.
    pub message: String,
    pub count: usize,
}

impl BulkReport {
    pub(crate) fn count(&mut self, outcome: Result<Option<&Entry>>) {
        match outcome {
            Ok(Some(entry)) => {
                self.changed += 1;
                self.license = entry.license().filter(|_| self.changed == 1);
                if self.examples.len() < EXAMPLES {
                    let subject =
                        entry.subject.as_ref().map(|subject| format!("{subject}: ")).unwrap_or_default();
                    self.examples.push(subject + &entry.summary);
                }
            }
            Ok(None) => self.unchanged += 1,
            Err(error) => {
                // Conflicts name each license's own values, and would otherwise be one group apiece.
                let same = |one: &&mut Skipped| {
                    one.code == error.code && (one.message == error.message || error.conflict.is_some())
                };
                match self.skipped.iter_mut().find(same) {
                    Some(skipped) => skipped.count += 1,
                    None => self.skipped.push(Skipped { code: error.code, message: error.message, count: 1 }),
                }
            }
        }
    }
}

impl Workspace {
    /// With `preview` nothing is written. Stopping through `progress` changes nothing either.
    pub async fn bulk(
        &self,
        selection: &Selection,
        BulkChange { action, reason, skip_lapsed }: &BulkChange,
        preview: bool,
        progress: &Progress,
    ) -> Result<BulkReport> {
        let mut session = self.begin(preview).await?;
        session.actor.role.require(Permission::EditLicenses)?;
        session.require_for(std::slice::from_ref(action)).await?;
        session.start_batch();
        let (mut ids, mut left_out) = match selection {
            Selection::Licenses { ids } => (ids.clone(), std::collections::HashSet::new()),
            Selection::Filter { filter, except } => {
                (session.all_matching(filter).await?, except.iter().copied().collect())
            }
        };
        // A license that is named twice must not be renewed twice.
        ids.retain(|id| left_out.insert(*id));

        let mut report = BulkReport::default();
        for (index, chunk) in ids.chunks(CHUNK).enumerate() {
            progress.reached(index * CHUNK, ids.len())?;
            session
                .load(RecordQuery { licenses: chunk.iter().copied().collect(), ..action.to_load() })
                .await?;
            for id in chunk {
                let before = session.records.license(*id).cloned();
                let effective =
                    before.as_ref().ok().and_then(|license| session.records.effective(license).ok());
                let is_lapsed =
                    effective.is_some_and(|effective| action.revives(effective.status(session.now)));
                if report.warnings.is_empty() {
                    report.warnings.extend(effective.and_then(|effective| action.warning(&effective)));
                }
                report.lapsed += usize::from(is_lapsed);
                if is_lapsed && *skip_lapsed {
                    continue;
                }
                match session.act(*id, action, reason.as_deref()) {
                    // A mistake in the action itself, or the lack of a role, would refuse every license alike.
                    Err(error) if error.field.is_some() || error.code == Code::Forbidden => {
                        return Err(error);
                    }
                    outcome => report.count(outcome),
                }
                if let (Ok(before), Ok(after)) = (&before, session.records.license(*id)) {
                    let diff = EntitlementDiff::between(
                        &session.records.effective(before)?,
                        &session.records.effective(after)?,
                        session.now,
                    );
                    report.losing_access +=
                        usize::from(!diff.products_lost.is_empty() || !diff.features_lost.is_empty());
                    report.losing_seats += usize::from(!diff.losing_seat.is_empty());
                }
            }
            session.flush().await?;
        }
        progress.reached(ids.len(), ids.len())?;
        Ok(BulkReport { done: session.commit().await?, ..report })
    }
}
