fn main() {
    // The Joomla plugin's files are embedded, and Cargo is not told of ones that are added later.
    println!("cargo:rerun-if-changed=../../clients/joomla/plugin");
    println!("cargo:rerun-if-changed=../../clients/php/src");
}
