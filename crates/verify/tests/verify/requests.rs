use std::{fs, io};

use keydesk_verify::{Error, MAX_REQUEST_BYTES, Request};
use serde_json::json;

use crate::fixtures::*;

fn request() -> Request {
    Request::new("KD-7Q2M-X9TB", "plant-7").with_version("2.4.1")
}

#[test]
fn a_written_file_reads_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("request.json");
    for request in [request(), Request::new(" KD-7Q2M-X9TB ", "Werk Köln\n")] {
        request.write_to(&path).unwrap();
        assert_eq!(Request::parse(fs::read(&path).unwrap()), Ok(request));
    }
}

#[test]
fn a_request_that_could_not_be_read_is_not_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("request.json");
    assert_eq!(Request::new("KD-1", " ").write_to(&path).unwrap_err().kind(), io::ErrorKind::InvalidInput);
    assert!(!path.exists());
}

#[test]
fn a_file_survives_a_windows_editor() {
    for bytes in file_encodings(&request().to_text().replace('\n', "\r\n")) {
        assert_eq!(Request::parse(bytes), Ok(request()));
    }
}

#[test]
fn an_edited_value_is_detected() {
    assert_eq!(Request::parse(request().to_text().replace("plant-7", "plant-1")), Err(Error::DamagedRequest));
}

#[test]
fn no_flipped_bit_or_truncation_gives_another_request() {
    let original = request().to_text().into_bytes();
    for index in 0..original.len() {
        let flipped = (0..8).map(|bit| {
            let mut bytes = original.clone();
            bytes[index] ^= 1 << bit;
            bytes
        });
        for damaged in flipped.chain([original[..index].to_vec()]) {
            assert!(Request::parse(damaged).ok().is_none_or(|parsed| parsed == request()), "at byte {index}");
        }
    }
}

#[test]
fn the_checksum_and_version_are_optional_and_unknown_fields_ignored() {
    let file =
        json!({"format": "keydesk-request-v1", "license_key": "KD-1", "deployment_id": "a", "os": "qnx"});
    assert_eq!(Request::parse(file.to_string()), Ok(Request::new("KD-1", "a")));
}

#[test]
fn unusable_files_say_why() {
    let with_id = |id: &str| {
        json!({"format": "keydesk-request-v1", "license_key": "KD-1", "deployment_id": id}).to_string()
    };
    for (file, reason) in [
        (String::new(), "it is empty"),
        (token(), "JSON object"),
        (json!({"format": "keydesk-request-v2"}).to_string(), "its format is not"),
        (json!({"format": "keydesk-request-v1", "license_key": "KD-1"}).to_string(), "deployment_id"),
        (with_id(""), "deployment id is empty"),
        (with_id("a\u{1B}[2J"), "control character"),
        (with_id("a "), "white space"),
        (with_id(&"a".repeat(513)), "longer than 512"),
        (" ".repeat(MAX_REQUEST_BYTES + 1), "larger than 16 KiB"),
    ] {
        let message = Request::parse(file).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
}
