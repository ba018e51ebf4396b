//! WordPress's file headers, and the few marks of a readme or a changelog.

use keydesk_core::release::Release;
use maud::{Markup, html};

/// The value of a line like ` * Version: 1.2.0`.
pub(super) fn header(text: &str, name: &str) -> Option<String> {
    text.lines().find_map(|line| {
        let line =
            line.trim_start().trim_start_matches("<?php").trim_start_matches([' ', '\t', '/', '*', '#', '@']);
        let (_, value) = line.split_once(':').filter(|(found, _)| found.eq_ignore_ascii_case(name))?;
        let value = value.split("*/").next()?.split("?>").next()?.trim();
        (!value.is_empty()).then(|| value.to_owned())
    })
}

/// What stands under `== NAME ==`.
pub(super) fn section(readme: &str, name: &str) -> Option<String> {
    let is_title = |line: &&str| line.trim_start().starts_with("==");
    let mut lines = readme.lines().skip_while(|line| {
        !is_title(line) || !line.trim_matches(['=', ' ', '\t']).eq_ignore_ascii_case(name)
    });
    lines.next()?;
    Some(Vec::from_iter(lines.take_while(|line| !is_title(line))).join("\n"))
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Heading,
    Item,
    Prose,
}

/// Headings, lists and paragraphs. A site's admin is shown this, so markup in the text stays text.
pub(crate) fn as_html(text: &str) -> Markup {
    let mut blocks = Vec::<(Kind, String)>::new();
    let mut goes_on = false;
    for line in text.lines().map(str::trim) {
        match (line.strip_prefix("* ").or(line.strip_prefix("- ")), blocks.last_mut()) {
            (Some(item), _) => blocks.push((Kind::Item, item.to_owned())),
            _ if line.is_empty() => {}
            _ if line.starts_with(['=', '#']) => {
                blocks.push((Kind::Heading, line.trim_matches(['=', '#', ' ']).to_owned()))
            }
            (_, Some((Kind::Item | Kind::Prose, so_far))) if goes_on => so_far.extend([" ", line]),
            _ => blocks.push((Kind::Prose, line.to_owned())),
        }
        goes_on = !line.is_empty();
    }
    html! {
        @for run in blocks.chunk_by(|a, b| a.0 == Kind::Item && b.0 == Kind::Item) {
            @match &run[0] {
                (Kind::Heading, words) => h4 { (words) },
                (Kind::Item, _) => ul { @for (_, words) in run { li { (words) } } },
                (Kind::Prose, words) => p { (words) },
            }
        }
    }
}

/// The package's own, under the release's notes where those say something else.
pub(crate) fn changelog_of(release: &Release) -> String {
    let own = release.extension.wordpress.as_ref().map_or("", |wordpress| &wordpress.changelog);
    match release.notes.as_ref().filter(|notes| !own.contains(notes.as_str())) {
        Some(notes) => format!("= {} =\n{notes}\n\n{own}", release.version),
        None => own.to_owned(),
    }
}
