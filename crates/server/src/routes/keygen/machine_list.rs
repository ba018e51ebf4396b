//! A license's machines, filtered and in pages.

use axum::{extract::OriginalUri, http::StatusCode};
use keydesk_core::{Error, Result, Site};
use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::IntoParams;

use super::{
    auth::Holder,
    errors::Answer,
    json_api::{Id, document},
    licenses::Limit,
    resources::machines,
};
use crate::http::{Params, Reply, Segments, State};

const USUAL_SIZE: usize = 10;
const LARGEST_SIZE: usize = 100;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Asked {
    fingerprint: Option<String>,
    /// Its id or key.
    license: Option<String>,
    /// ALIVE or DEAD.
    status: Option<String>,
    /// 1 to 100; 10 where it is left out.
    limit: Option<usize>,
    #[serde(rename = "page[size]")]
    size: Option<usize>,
    #[serde(rename = "page[number]")]
    number: Option<usize>,
    /// The id of the machine after which the page starts.
    #[serde(rename = "page[cursor]")]
    cursor: Option<String>,
}

/// Lists the license's machines, oldest first
#[utoipa::path(get, path = "/licenses/{id}/machines", tag = "keygen", security(("license" = [])), params(("limit" = Option<usize>, Query)),
    responses((status = 200, description = "Machines", body = Object, content_type = "application/vnd.api+json")))]
pub(super) async fn of_license(
    app: State,
    holder: Holder,
    path: Reply<Segments<Id>>,
    limit: Reply<Params<Limit>>,
) -> Answer {
    holder.must_be(&path?.0.id)?;
    limit?.0.list(machines(&holder.cached.effective()?).flat_map(|machine| holder.machine(&app, machine)))
}

/// Lists the key's machines, newest first
#[utoipa::path(get, path = "/machines", tag = "keygen", security(("license" = [])), params(Asked),
    responses((status = 200, description = "Machines; with `page[size]`, also `links.next`", body = Object, content_type = "application/vnd.api+json")))]
pub(super) async fn list(
    app: State,
    holder: Holder,
    OriginalUri(uri): OriginalUri,
    asked: Reply<Params<Asked>>,
) -> Answer {
    let Params(asked) = asked?;
    let size = asked.size.or(asked.limit).unwrap_or(USUAL_SIZE);
    if !(1..=LARGEST_SIZE).contains(&size) || asked.number == Some(0) {
        return Err(Error::invalid(format!(
            "A page has 1 to {LARGEST_SIZE} machines, and the first is number 1."
        ))
        .into());
    }
    let found = asked.matching(&app, &holder)?;
    let start = match asked.cursor.as_deref().filter(|cursor| !cursor.is_empty()) {
        Some(cursor) => {
            1 + found
                .iter()
                .position(|machine| machine["id"] == cursor)
                .ok_or_else(|| Error::invalid("The cursor's machine is gone. Start from the first page."))?
        }
        None => (asked.number.unwrap_or(1) - 1).saturating_mul(size),
    };
    let page = Vec::from_iter(found.iter().skip(start).take(size));
    let mut answer = json!({ "data": page });
    if asked.size.is_some() {
        let next = page.last().filter(|_| start + page.len() < found.len()).map(|last| {
            let (name, value) = match asked.cursor {
                Some(_) => ("page[cursor]", last["id"].as_str().unwrap_or_default().to_owned()),
                None => ("page[number]", (asked.number.unwrap_or(1) + 1).to_string()),
            };
            let kept = url::form_urlencoded::parse(uri.query().unwrap_or_default().as_bytes())
                .filter(|(other, _)| other != name);
            let query = url::form_urlencoded::Serializer::new(String::new())
                .extend_pairs(kept)
                .append_pair(name, &value)
                .finish();
            format!("{}?{query}", uri.path())
        });
        answer["links"] = json!({ "self": uri.path_and_query().map(ToString::to_string), "next": next });
    }
    Ok(document(StatusCode::OK, &answer))
}

impl Asked {
    fn matching(&self, app: &State, holder: &Holder) -> Result<Vec<Value>> {
        let effective = holder.cached.effective()?;
        let wanted = self
            .fingerprint
            .as_deref()
            .map(|name| name.parse().map(|name| effective.license.stored_site(&Site::Fingerprint(name))))
            .transpose()?;
        let is_own = self.license.as_deref().is_none_or(|name| holder.must_be(name).is_ok());
        let named = machines(&effective)
            .filter(|machine| is_own && wanted.as_ref().is_none_or(|site| *site == machine.site));
        let mut found = named.map(|machine| holder.machine(app, machine)).collect::<Result<Vec<_>>>()?;
        found.reverse();
        if let Some(status) = &self.status {
            found.retain(|machine| {
                (machine["attributes"]["heartbeatStatus"] == "DEAD") == status.eq_ignore_ascii_case("dead")
            });
        }
        Ok(found)
    }
}
