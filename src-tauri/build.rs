fn main() {
    // The window's files are embedded, so a new build of them is a new build of this program.
    println!("cargo:rerun-if-changed=../ui/dist");
    tauri_build::build();
}
