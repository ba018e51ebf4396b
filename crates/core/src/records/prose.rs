//! What staff typed, inside a record or an entry.

use serde_json::Value;

/// The notes and reasons in `value`, at any depth.
pub fn texts(value: &mut Value) -> Vec<&mut String> {
    fn gather<'a>(value: &'a mut Value, is_prose: bool, texts: &mut Vec<&'a mut String>) {
        match value {
            Value::String(text) => texts.extend(is_prose.then_some(text)),
            Value::Array(items) => items.iter_mut().for_each(|item| gather(item, is_prose, texts)),
            Value::Object(map) => {
                for (name, item) in map {
                    // A customer's note also has a time and an author.
                    let is_inside = is_prose && name != "at" && name != "by";
                    gather(item, is_inside || name == "notes" || name.ends_with("reason"), texts);
                }
            }
            Value::Null | Value::Bool(_) | Value::Number(_) => {}
        }
    }
    let mut texts = Vec::new();
    gather(value, false, &mut texts);
    texts
}

/// Whatever could be a key. Imported ones have all sorts of marks, so a text is cut at spaces, and at punctuation too.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let pieces = text.split(|c: char| !c.is_alphanumeric() && !"-_".contains(c));
    let words = text.split_whitespace().map(|word| word.trim_matches(|c| ".,;:!?()[]<>\"'".contains(c)));
    words.chain(pieces).filter(|word| !word.is_empty())
}
