use std::io::{Cursor, Write};

pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(contents).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A Joomla system plugin called `till`.
pub fn plugin(version: &str) -> Vec<u8> {
    let manifest = format!(
        "<?xml version=\"1.0\"?>\n<extension type=\"plugin\" group=\"system\">\n<name>Till</name>\n<version> {version} </version>\n\
         <files><filename plugin=\"till\">till.php</filename></files>\n</extension>"
    );
    zipped(&[("till.php", b"<?php"), ("till.xml", manifest.as_bytes())])
}
