//! A vendor's records in memory, changed only through `plan` and `decide`.

use keydesk_core::{
    Code, CommandId, LicenseId, Result, Source, Time,
    access::{Actor, Role},
    catalog::{CatalogEdit, Tier},
    check::{Checked, Query, check},
    command::{Command, Planner},
    history::Entry,
    license::{EffectiveLicense, IssueRequest, License, LicenseAction, Proration, Status},
    records::Records,
    time,
};
use sha2::{Digest, Sha256};
use uuid::Uuid;

pub const SUITE: &str = include_str!("../../../../tests/fixtures/catalogs/suite.toml");
pub const SELF_HOSTED: &str = include_str!("../../../../tests/fixtures/catalogs/self-hosted.toml");

#[derive(Clone)]
pub struct Counter(pub u128);

impl Source for Counter {
    fn id(&mut self) -> Uuid {
        self.0 += 1;
        Uuid::from_u128(self.0)
    }

    fn random(&mut self) -> Result<[u8; 32]> {
        Ok(Sha256::digest(self.id()).into())
    }
}

#[derive(Clone)]
pub struct Vendor {
    pub records: Records,
    pub now: Time,
    pub role: Role,
    pub source: Counter,
}

pub fn at(text: &str) -> Time {
    time::parse(text).unwrap()
}

pub fn change_to(tier: &str) -> LicenseAction {
    LicenseAction::ChangeTier { tier: tier.into(), proration: Proration::Keep }
}

pub fn add_on(code: &str, expires: Option<&str>) -> LicenseAction {
    let (code, value) = code.split_once('=').map_or((code, None), |(code, value)| (code, Some(value.into())));
    LicenseAction::AddOn { code: code.into(), value, expires: expires.map(Into::into) }
}

pub fn activate(domain: &str) -> LicenseAction {
    LicenseAction::Activate { domain: Some(domain.into()), fingerprint: None }
}

pub fn deactivate(domain: &str) -> LicenseAction {
    LicenseAction::Deactivate { domain: Some(domain.into()), fingerprint: None }
}

pub fn notes(text: &str) -> LicenseAction {
    LicenseAction::SetNotes { notes: text.into(), was: None }
}

pub fn on(domain: &str) -> Query {
    Query::for_site(Some(domain), None).unwrap()
}

pub fn product(name: &str) -> Query {
    Query::default().asking(Some(name), None)
}

impl Vendor {
    pub fn with_catalog(text: &str) -> Self {
        let mut vendor = Self {
            records: Records::default(),
            now: at("2027-01-15T12:00:00Z"),
            role: Role::Admin,
            source: Counter(0),
        };
        vendor.records.settings.issuer = "Acme".into();
        vendor.apply(text).unwrap();
        vendor
    }

    /// Another desk with the same records, whose new ids differ.
    pub fn fork(&self) -> Self {
        Self { source: Counter(self.source.0 + (1 << 64)), ..self.clone() }
    }

    pub fn planner(&mut self) -> Planner<'_> {
        Planner { records: &self.records, now: self.now, source: &mut self.source }
    }

    pub fn run(&mut self, command: Command) -> Result<Option<Entry>> {
        let envelope = self.planner().envelope(command, None, None);
        let entry = Entry::execute(
            &mut self.records,
            &envelope,
            &Actor { name: "test".into(), role: self.role },
            self.now,
        )?;
        self.records.entries.extend(entry.clone().map(|entry| (envelope.id, entry)));
        Ok(entry)
    }

    pub fn edit_catalog(&mut self, edit: CatalogEdit) -> Result<Option<Entry>> {
        let command = self.planner().edit_catalog(&edit)?;
        self.run(command)
    }

    pub fn apply(&mut self, text: &str) -> Result<Option<Entry>> {
        self.edit_catalog(CatalogEdit::File { text: text.into(), prune: false })
    }

    pub fn tier_edit(&self, key: &str, change: impl FnOnce(&mut Tier)) -> CatalogEdit {
        let was = Box::new(self.records.catalog.tier(key).unwrap().clone());
        let mut now = was.clone();
        change(&mut now);
        CatalogEdit::Tier { was: Some(was), now: Some(now) }
    }

    pub fn issue_with(&mut self, request: IssueRequest) -> Result<LicenseId> {
        let email =
            if request.email.is_empty() { "ops@harbor.example".into() } else { request.email.clone() };
        let (id, command) = self.planner().issue(&IssueRequest { email, ..request })?;
        self.run(command).map(|_| id)
    }

    pub fn issue(&mut self, tier: &str) -> LicenseId {
        self.issue_with(IssueRequest { tier: tier.into(), ..Default::default() }).unwrap()
    }

    pub fn issue_until(&mut self, tier: &str, expires: &str) -> LicenseId {
        self.issue_with(IssueRequest {
            tier: tier.into(),
            expires: Some(expires.into()),
            ..Default::default()
        })
        .unwrap()
    }

    pub fn plan(&mut self, id: LicenseId, action: LicenseAction) -> Result<Command> {
        let license = self.records.license(id)?.clone();
        self.planner().act(&license, &action)
    }

    pub fn try_to(&mut self, id: LicenseId, action: LicenseAction) -> Result<Option<Entry>> {
        let command = self.plan(id, action)?;
        self.run(command)
    }

    /// Gives the change's id.
    pub fn act(&mut self, id: LicenseId, action: LicenseAction) -> CommandId {
        self.try_to(id, action).unwrap().expect("it changes something").envelope.id
    }

    pub fn refusal(&mut self, id: LicenseId, action: LicenseAction) -> Code {
        let before = self.license(id).clone();
        let code = self.try_to(id, action).unwrap_err().code;
        assert_eq!(*self.license(id), before, "a refusal changes nothing");
        code
    }

    pub fn undo(&mut self, change: CommandId) -> Result<CommandId> {
        Ok(self.run(Command::Undo { change })?.expect("an undo changes something").envelope.id)
    }

    pub fn license(&self, id: LicenseId) -> &License {
        self.records.license(id).unwrap()
    }

    pub fn effective(&self, id: LicenseId) -> EffectiveLicense<'_> {
        self.records.effective(self.license(id)).unwrap()
    }

    pub fn check(&self, id: LicenseId, query: &Query) -> Checked {
        check(Some(&self.effective(id)), query, self.now)
    }

    pub fn reason(&self, id: LicenseId, query: Query) -> Option<Code> {
        self.check(id, &query).verdict.reason
    }

    pub fn status(&self, id: LicenseId) -> Status {
        self.effective(id).status(self.now)
    }

    pub fn expiry(&self, id: LicenseId) -> String {
        time::expiry_words(self.license(id).expires_at())
    }

    pub fn products(&self, id: LicenseId) -> Vec<String> {
        self.effective(id).entitlements(self.now).products.iter().map(ToString::to_string).collect()
    }
}
