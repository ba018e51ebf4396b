//! Following a log's hashes.

use std::collections::BTreeSet;

use keydesk_core::{
    Result,
    history::{Cursor, SignedHead},
};

use crate::{side::Journal, sql::Tx};

const PAGE: usize = 2000;
const SIGNED: &str = "signed-head";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Chain {
    pub entries: i64,
    /// The first entry that was edited or removed.
    pub broken_at: Option<i64>,
}

impl<S> Tx<S> {
    pub async fn signed_head(&mut self) -> Result<Option<SignedHead>> {
        self.meta(SIGNED).await
    }

    pub async fn set_signed_head(&mut self, signed: Option<&SignedHead>) -> Result<()> {
        match signed {
            Some(signed) => self.set_meta(SIGNED, signed).await,
            None => self.remove_meta(SIGNED).await,
        }
    }

    /// Whether the log has the head that the server last signed. Anyone can make new hashes for an edited log, and only
    /// that shows it.
    pub async fn signature_holds(&mut self, public_key: &str) -> Result<bool> {
        let Some(signed) = self.signed_head().await? else { return Ok(true) };
        Ok(signed.is_signed_by(public_key)
            && (signed.head.seq <= self.log_start().await?.seq || self.log_holds(&signed.head).await?))
    }

    /// An entry may lack its body, or be missing, only where a later one says that it removed it. That is not asked of a
    /// `lenient` one: a viewer's masked copy, or one that has not been pulled to its end.
    pub async fn verify(&mut self, journal: Journal, lenient: bool) -> Result<Chain> {
        let head = self.head(journal).await?;
        let mut cursor =
            if journal == Journal::Commits { self.log_start().await? } else { Cursor::default() };
        let (mut entries, mut broken_at) = (0, None);
        // The entries without their body, and the first and last of each run that is missing.
        let (mut bodiless, mut gaps) = (BTreeSet::new(), Vec::new());
        loop {
            let page = self.commits_after(journal, cursor.seq, PAGE).await?;
            if page.is_empty() {
                break;
            }
            for commit in page {
                let expected = cursor.seq + 1;
                entries += 1;
                gaps.extend((commit.seq > expected && !lenient).then_some((expected, commit.seq - 1)));
                bodiless.extend((commit.is_withheld() && !lenient).then_some(commit.seq));
                if !cursor.follow(&commit) {
                    broken_at.get_or_insert(expected);
                } else if commit.body.contains("\"removes\":") {
                    let removal = commit.entry()?.removes;
                    removal.erased.iter().flatten().for_each(|seq| _ = bodiless.remove(seq));
                    gaps.retain(|(_, last)| Some(*last) > removal.folded_through);
                }
            }
        }
        let cut_short = (cursor != head).then(|| (cursor.seq + 1).min(head.seq).max(1));
        let faults = [broken_at, cut_short, bodiless.first().copied(), gaps.first().map(|(first, _)| *first)];
        let missing: i64 = gaps.iter().map(|(first, last)| last - first + 1).sum();
        Ok(Chain {
            entries: entries + missing + (head.seq - cursor.seq).max(0),
            broken_at: faults.into_iter().flatten().min(),
        })
    }
}
