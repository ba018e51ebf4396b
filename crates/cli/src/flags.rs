//! Reading the values of flags.

/// Parses a flag's value as the word that JSON uses for it, and lists `words` in the help.
pub fn one_of<T>(words: &'static [&'static str]) -> impl clap::builder::TypedValueParser<Value = T>
where
    T: serde::de::DeserializeOwned + Clone + Send + Sync + 'static,
{
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    PossibleValuesParser::new(words.iter().copied()).try_map(|word| serde_json::from_value(word.into()))
}
