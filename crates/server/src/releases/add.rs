//! From a file to a release.

use std::{fs::File, io::Seek};

use keydesk_core::{
    AtField, Code, Error, ProductCode, Result, Time,
    access::Actor,
    command::ServerCommand,
    records::RecordQuery,
    release::{Asset, Extension, Release, ReleaseEdit, ReleaseOptions, parse_notes, parse_stability},
    text, typed_date,
};

use crate::{
    contents::{Contents, digest},
    joomla,
    state::{App, package_name},
    transaction::note,
    version::Version,
    wordpress,
};

impl App {
    /// Gives the release, and whether it is new. The same bytes again are a success.
    pub(crate) async fn add_release(
        &self,
        actor: Actor,
        product: &ProductCode,
        file: File,
        (options, notes): (ReleaseOptions, Option<String>),
    ) -> Result<(Release, bool)> {
        let earlier = self.db.read().await?.releases(Some(product.as_str())).await?;
        let (code, now, element) =
            (product.clone(), self.now(), text::given(options.element.as_deref()).is_some());
        let read = tokio::task::spawn_blocking(move || {
            let (sha256, size) = digest(&file).map_err(spooling)?;
            if size == 0 {
                return Err(Error::new(
                    Code::InvalidFile,
                    "The file is empty. Check that its build has finished.",
                ));
            }
            let Contents { version, extension, joomla, notes: own_notes } =
                read(&file, &code, &options, &earlier)?;
            let ReleaseOptions { date, prerelease, stability, php_minimum, file_name, tag, .. } = options;
            let implied =
                if prerelease && version.stability() == "stable" { "beta" } else { version.stability() };
            let release = Release {
                product: code,
                version: version.0,
                released_at: now,
                stability: implied.to_owned(),
                sha256,
                size,
                extension,
                withdrawn: false,
                joomla,
                notes: own_notes,
                asset: tag.zip(file_name).map(|(tag, file_name)| Asset { tag, file_name }),
            };
            let given = |value: Option<String>| value.filter(|value| !value.trim().is_empty());
            let edit = ReleaseEdit {
                date,
                stability,
                joomla: given(options.joomla),
                php_minimum: given(php_minimum),
                notes,
            };
            let release = edited(release, &edit, now)?;
            // Asked before the bytes are stored, so that a refusal leaves none behind, and again under the lock.
            same_or_absent(&earlier, &release, element)?;
            Ok((release, file))
        });
        let (release, mut file) =
            read.await.map_err(|_| Error::new(Code::InvalidFile, "The package cannot be read."))??;

        file.rewind().map_err(spooling)?;
        self.packages.put(&package_name(&release.sha256), file).await?;
        let mut transaction = self.transaction(actor, RecordQuery::default()).await?;
        if let Some(existing) =
            same_or_absent(&transaction.tx.releases(Some(product.as_str())).await?, &release, element)?
        {
            return Ok((existing, false));
        }
        transaction.tx.save_release(&release).await?;
        note(
            &mut transaction,
            ServerCommand::AddRelease { product: product.clone(), version: release.version.clone() },
        )?;
        self.commit(transaction).await?;
        Ok((release, true))
    }
}

pub(crate) fn edited(mut release: Release, edit: &ReleaseEdit, now: Time) -> Result<Release> {
    if let Some(date) = text::given(edit.date.as_deref()) {
        release.released_at = typed_date::parse(date, now.date_naive()).at("date")?;
    }
    if let Some(stability) = text::given(edit.stability.as_deref()) {
        release.stability = parse_stability(stability)?.to_owned();
    }
    if let Some(pattern) = &edit.joomla {
        release.joomla = text::given(Some(pattern)).map(joomla::parse_pattern).transpose()?;
        if release.joomla.is_some() && !release.extension.is_joomla() {
            return Err(Error::invalid(
                "This is no Joomla package, so it fits no Joomla version. Leave that out.",
            )
            .at("joomla"));
        }
    }
    if let Some(version) = &edit.php_minimum {
        let version = text::given(Some(version)).map(Version::parse).transpose().at("php_minimum")?;
        release.extension.php_minimum = version.map(|version| version.0);
    }
    if let Some(notes) = &edit.notes {
        release.notes = parse_notes(notes)?;
    }
    Ok(release)
}

pub(crate) fn spooling(error: std::io::Error) -> Error {
    keydesk_store::io_error("write to", &std::env::temp_dir(), &error)
}

/// With a version given, whatever is no package is a plain file.
fn read(
    file: &File,
    product: &ProductCode,
    options: &ReleaseOptions,
    earlier: &[Release],
) -> Result<Contents> {
    let version = text::given(options.version.as_deref()).map(Version::parse).transpose().at("version")?;
    let (element, own) = (
        text::given(options.element.as_deref()),
        Vec::from_iter(on_offer(earlier).map(|one| &one.extension)),
    );
    let package = joomla::read_package(file, element, &own)
        .or_else(|error| wordpress::read_package(file)?.ok_or(error));
    match (package, version) {
        (Ok(contents), Some(given)) if contents.version.0 != given.0 => {
            let message = format!(
                "The package says that it is version {}, not {}. Leave the version out.",
                contents.version.0, given.0
            );
            Err(Error::invalid(message).at("version"))
        }
        (Ok(contents), _)
            if element.is_some_and(|element| !contents.extension.element.eq_ignore_ascii_case(element)) =>
        {
            Err(Error::invalid(format!("The package is {}. Check the element.", contents.extension.label()))
                .at("element"))
        }
        (Err(_), Some(version)) if element.is_none() => {
            let name = text::given(options.file_name.as_deref())
                .map_or(format!("{product}-{}", version.0), str::to_owned);
            Ok(Contents { version, extension: Extension::plain(&name), joomla: None, notes: None })
        }
        (package, _) => package,
    }
}

/// The packages among a product's releases that sites can get.
fn on_offer(releases: &[Release]) -> impl Iterator<Item = &Release> {
    releases.iter().filter(|one| !one.withdrawn && !one.extension.is_plain())
}

/// Sites keep a release's hash, so a version's bytes never change. `is_named` is whether the vendor gave the element.
fn same_or_absent(earlier: &[Release], new: &Release, is_named: bool) -> Result<Option<Release>> {
    let existing = earlier.iter().find(|release| release.version == new.version);
    if existing.is_some_and(|existing| existing.sha256 == new.sha256) {
        return Ok(existing.cloned());
    }
    wordpress::must_follow(earlier, new)?;
    let (own, others): (Vec<_>, Vec<_>) =
        on_offer(earlier).partition(|one| one.extension.is_same(&new.extension));
    if let Some(other) = others.first().filter(|_| own.is_empty() && !is_named && !new.extension.is_plain()) {
        let message = format!(
            "This package is {}, and the product {} is {}. Check the file. If it is the right one, give the element that it updates.",
            new.extension.label(),
            new.product,
            other.extension.label()
        );
        return Err(Error::new(Code::InvalidFile, message));
    }
    if existing.is_some() {
        let message = format!(
            "Version {} is already released with other contents. Give this package a new version.",
            new.version
        );
        return Err(Error::new(Code::AlreadyExists, message));
    }
    joomla::must_be_offered(&own, new).map(|()| None)
}
