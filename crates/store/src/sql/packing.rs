//! How a desk stores JSON in about half the bytes. The packed form is stored, so the tables here never change.
//!
//! Common field names become one byte, and ids and times lose their punctuation. All else stays as it is, so unlike a
//! compressor's output it can be searched, by SQL for a packed fragment and by anyone for an erased name.

const NAMES: [&str; 40] = [
    "id",
    "at",
    "license",
    "customer",
    "site",
    "domain",
    "key",
    "tier",
    "period",
    "expires_at",
    "anchor_day",
    "issued_at",
    "name",
    "email",
    "org",
    "reference",
    "activation",
    "activated_at",
    "rank",
    "envelope",
    "batch",
    "command",
    "import",
    "was",
    "sites",
    "actor",
    "decided_at",
    "subject",
    "summary",
    "changes",
    "created",
    "after",
    "from",
    "to",
    "reason",
    "fingerprint",
    "order",
    "event",
    "amount",
    "currency",
];

/// Each `x` is a hex digit, and two take a byte.
const SHAPES: [&[u8]; 2] = [b"\"xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx", b"\"xxxx-xx-xxTxx:xx:xxZ"];
const DIGITS: &[u8; 16] = b"0123456789abcdef";

/// The codes are bytes that compact JSON never holds: the eleven above UTF-8's, and then the controls. Those of the
/// names come first, then those of the shapes, and last one that says "the next byte is itself".
const FIRST_CODE: u8 = 0xf5;
const ESCAPE: usize = NAMES.len() + SHAPES.len();

fn code(index: usize) -> u8 {
    FIRST_CODE.wrapping_add(index as u8)
}

fn index(code: u8) -> usize {
    code.wrapping_sub(FIRST_CODE).into()
}

/// A name's code implies a comma, except first in an object or in a fragment.
fn takes_comma(before: &[u8]) -> bool {
    before.last().is_some_and(|last| *last != b'{')
}

/// Any text comes back from `unpack` byte for byte. A fragment that starts at a quote packs as it does in the whole.
pub(super) fn pack(text: &str) -> Vec<u8> {
    let (text, mut packed, mut at) = (text.as_bytes(), Vec::with_capacity(text.len()), 0);
    while let Some(&byte) = text.get(at) {
        let (before, rest) = text.split_at(at);
        let taken = match byte {
            b',' if takes_comma(before) => pack_name(&rest[1..], &mut packed).map(|length| length + 1),
            b'"' if takes_comma(before) => pack_shape(rest, &mut packed),
            b'"' => pack_name(rest, &mut packed).or_else(|| pack_shape(rest, &mut packed)),
            _ => None,
        };
        at += taken.unwrap_or_else(|| {
            packed.extend((index(byte) <= ESCAPE).then(|| code(ESCAPE)));
            packed.push(byte);
            1
        });
    }
    packed
}

/// Like `pack_shape`, gives how many bytes it took.
fn pack_name(text: &[u8], packed: &mut Vec<u8>) -> Option<usize> {
    let text = text.strip_prefix(b"\"")?;
    let (name, rest) = text.split_at(text.iter().position(|byte| *byte == b'"')?);
    let known = NAMES.iter().position(|one| one.as_bytes() == name).filter(|_| rest.starts_with(b"\":"))?;
    packed.push(code(known));
    Some(name.len() + 3)
}

fn pack_shape(text: &[u8], packed: &mut Vec<u8>) -> Option<usize> {
    let fits = |(want, byte): (&u8, &u8)| {
        if *want == b'x' { matches!(byte, b'0'..=b'9' | b'a'..=b'f') } else { want == byte }
    };
    let found =
        SHAPES.iter().position(|shape| shape.len() <= text.len() && shape.iter().zip(text).all(fits))?;
    let digits = SHAPES[found].iter().zip(text).filter(|(want, _)| **want == b'x');
    let mut digits = digits.map(|(_, digit)| (digit & 15) + 9 * (digit >> 6));
    packed.push(code(NAMES.len() + found));
    packed.extend(std::iter::from_fn(|| Some(digits.next()? << 4 | digits.next()?)));
    Some(SHAPES[found].len())
}

/// `None` for bytes that `pack` cannot have made.
pub(super) fn unpack(packed: &[u8]) -> Option<String> {
    let (mut packed, mut text) = (packed.iter().copied(), Vec::with_capacity(packed.len() * 3));
    while let Some(byte) = packed.next() {
        match index(byte) {
            found if found > ESCAPE => text.push(byte),
            ESCAPE => text.push(packed.next()?),
            found if found < NAMES.len() => {
                text.extend_from_slice(if takes_comma(&text) { b",\"" } else { b"\"" });
                text.extend_from_slice(NAMES[found].as_bytes());
                text.extend_from_slice(b"\":");
            }
            found => {
                let mut digits = packed.by_ref().flat_map(|pair| [pair >> 4, pair & 15]);
                for &want in SHAPES[found - NAMES.len()] {
                    text.push(if want == b'x' { DIGITS[usize::from(digits.next()?)] } else { want });
                }
            }
        }
    }
    String::from_utf8(text).ok()
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::{NAMES, pack, unpack};

    const ID: &str = "\"01a291f1-16a2-706b-a57d-600d7a355580";

    #[test]
    fn the_stored_form_is_fixed() {
        let text = format!(r#"{{"id":{ID}","currency":"€","new":"2026-12-20T05:33:46Z"}}"#);
        let packed = [
            &b"{\xf5\x1d\x01\xa2\x91\xf1\x16\xa2\x70\x6b\xa5\x7d\x60\x0d\x7a\x35\x55\x80\"\x1c"[..],
            "\"€\",\"new\":".as_bytes(),
            b"\x1e\x20\x26\x12\x20\x05\x33\x46\"}",
        ];
        assert_eq!(pack(&text), packed.concat());
        assert_eq!(unpack(&packed[0][..10]), None);
    }

    fn piece() -> impl Strategy<Value = String> {
        prop_oneof![
            prop::sample::select(&NAMES[..]).prop_map(|name| format!("\"{name}\":")),
            (1..=ID.len()).prop_map(|end| ID[..end].to_owned()),
            prop::sample::select(&["{", ",", "\"", ID, "\"2026-12-20T05:33:46Z"][..]).prop_map(str::to_owned),
            "[\\x00-\\x7fé港]{0,3}",
        ]
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_text_comes_back_the_same(pieces in prop::collection::vec(piece(), 0..12)) {
            let text = pieces.concat();
            prop_assert_eq!(unpack(&pack(&text)), Some(text));
        }
    }
}
