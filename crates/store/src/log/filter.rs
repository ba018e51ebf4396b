//! A `LogFilter` in SQL, for either engine.

use chrono::NaiveTime;
use keydesk_core::{
    CustomerId,
    history::{LogFilter, Narrowing},
    text, time,
};

use crate::{
    folded::folded,
    side::Journal,
    sql::{Dialect, Sql, json, sql},
};

/// Conditions on the journal's table, each starting with AND.
pub(super) fn conditions(dialect: Dialect, journal: Journal, filter: &LogFilter) -> Sql {
    let (table, matching) = (journal.table(), matching(dialect, journal, filter));
    if !filter.narrowed.fold_bulk {
        return matching;
    }
    // Several steps on one license are no bulk change.
    let later = format!(
        " AND NOT EXISTS (SELECT 1 FROM {table} later WHERE batch_id = {table}.batch_id AND seq > {table}.seq \
         AND coalesce(license_id, '') <> coalesce({table}.license_id, '')"
    );
    matching.clone().push(&later).append(matching).push(")")
}

/// Whether an entry's body holds any of these ids.
pub(super) fn naming(dialect: Dialect, customers: impl Iterator<Item = CustomerId>) -> Sql {
    any_of(dialect, customers.map(|id| json(&id)))
}

fn any_of(dialect: Dialect, fragments: impl IntoIterator<Item = String>) -> Sql {
    let conditions = fragments.into_iter().map(|fragment| Sql::body_holds(dialect, &fragment));
    conditions.fold(sql("(1 = 0"), |any, one| any.push(" OR ").append(one)).push(")")
}

fn matching(dialect: Dialect, journal: Journal, filter: &LogFilter) -> Sql {
    let mut all = Sql::default();
    let mut and = |condition: Sql| all = std::mem::take(&mut all).push(" AND ").append(condition);
    if let Some(license) = filter.license {
        and(sql("license_id = ?").bind(license));
    }
    if !filter.customer.is_empty() {
        let (seqs, naming) = (format!("SELECT seq FROM {} WHERE", journal.table()), || {
            naming(dialect, filter.customer.iter().copied())
        });
        and(sql(format!("seq IN ({seqs} license_id IN (SELECT id FROM licenses WHERE customer_id IN "))
            .list(&filter.customer)
            .push(&format!(") UNION ALL {seqs} license_id IS NULL AND "))
            .append(naming())
            .push(&format!(" UNION ALL {seqs} search LIKE 'transferred %' AND "))
            .append(naming())
            .push(")"));
    }
    if let Some(batch) = filter.batch {
        and(sql("batch_id = ?").bind(batch.0));
    }
    if let Some(ending) = filter.id_ending.as_ref().map(|ending| hex::decode(ending).unwrap_or_default()) {
        and(sql("(substr(command_id, 11) = ? OR substr(batch_id, 11) = ?)")
            .bind(ending.clone())
            .bind(ending));
    }
    let Narrowing { actor, kind, from, to, .. } = &filter.narrowed;
    if let Some(actor) = text::given(actor.as_deref()) {
        let start = format!("\"actor\":{}", json(&actor).strip_suffix('"').unwrap_or_default());
        and(Sql::body_holds(dialect, &start));
    }
    if let Some(kind) = kind {
        and(any_of(dialect, kind.commands().iter().map(|name| format!("\"command\":{{\"{name}\":"))));
    }
    if let Some(from) = from {
        and(sql("decided_at >= ?").bind(from.and_time(NaiveTime::MIN).and_utc()));
    }
    if let Some(to) = to {
        and(sql("decided_at <= ?").bind(time::end_of(*to)));
    }
    let words = folded(filter.search.as_deref().unwrap_or_default());
    words.split_whitespace().take(16).for_each(|word| and(sql("search").containing(word)));
    all
}
