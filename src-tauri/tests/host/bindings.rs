use std::{fs, path::Path};

/// Run with `UPDATE_BINDINGS=1` to write the file anew.
#[test]
fn the_windows_bindings_match_the_commands() {
    let committed = Path::new(env!("CARGO_MANIFEST_DIR")).join("../ui/src/api/bindings.ts");
    let fresh = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bindings.ts");
    keydesk_desktop::export_bindings(&fresh).unwrap();
    if std::env::var_os("UPDATE_BINDINGS").is_some() {
        fs::copy(&fresh, &committed).unwrap();
    }
    let same = fs::read_to_string(fresh).unwrap() == fs::read_to_string(committed).unwrap();
    assert!(same, "ui/src/api/bindings.ts is stale: UPDATE_BINDINGS=1 cargo test --workspace --test host");
}
