//! A license's attempts and usage, from the server.

use keydesk_core::{Result, check::Attempt, time};

use crate::{
    context::Context,
    output::{Output, paragraphs, table, word},
};

pub async fn activity(context: &Context, key: &str) -> Result<Output> {
    let desk = context.unlocked_desk().await?;
    let activity = desk.activity(desk.license(key).await?.license.id).await?;
    let usage = activity.usage.iter().map(|(meter, one)| {
        format!(
            "{meter}: {} of {} per {}",
            one.used,
            keydesk_core::text::limit_words(one.limit),
            word(&one.per)
        )
    });
    let row = |one: &Attempt| {
        let result = one.reason.map_or("valid".to_owned(), |code| code.to_string());
        [
            time::words(one.at),
            one.action.clone(),
            result,
            one.product.clone().unwrap_or_default(),
            one.site.clone().unwrap_or_default(),
            one.ip.to_string(),
        ]
    };
    let attempts =
        table(["when", "action", "result", "product", "site", "address"], activity.attempts.iter().map(row));
    Ok(Output::new(&activity, paragraphs([usage.collect::<Vec<_>>().join("\n"), attempts])))
}
