fn main() {
    // `sqlx::migrate!` embeds the files, and cannot tell Cargo about ones that are added later.
    println!("cargo:rerun-if-changed=../../migrations");
}
