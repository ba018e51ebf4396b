//! Reading files as people save them, and writing files whole or not at all.

use std::{
    fs::File,
    io::{Read, Write},
    path::{Path, PathBuf},
};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use keydesk_core::{Code, Error, Result};
use keydesk_store::{flush_file, flush_folder, full_path, io_error};
use tempfile::NamedTempFile;

/// Reads at most `limit` bytes, so that the wrong file is refused at once.
pub fn read(path: &Path, limit: usize, noun: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes));
    if read.map_err(|error| io_error("read", path, &error))? > limit {
        let size =
            if limit >= 1 << 20 { format!("{} MiB", limit >> 20) } else { format!("{} KiB", limit >> 10) };
        let message = format!(
            "{} is over {size}, the most for {noun}. Check that it is the right file.",
            path.display()
        );
        return Err(Error::new(Code::TooLarge, message));
    }
    Ok(bytes)
}

/// Reads text in whatever encoding and with whatever line ends it was saved.
pub fn read_text(path: &Path, limit: usize, noun: &str) -> Result<String> {
    let bytes = read(path, limit, noun)?;
    let (text, encoding, malformed) = encoding_of(&bytes, true).decode(&bytes);
    // Any other code page would be a guess, and there is no preview here in which to catch a wrong one.
    if malformed || text.contains('\0') || ![UTF_8, UTF_16LE, UTF_16BE, WINDOWS_1252].contains(&encoding) {
        let message = format!(
            "{} is not a text file, is damaged, or is in a local code page. Save {noun} as UTF-8 text.",
            path.display()
        );
        return Err(Error::new(Code::InvalidFile, message));
    }
    // Old DOS programs end a file with Ctrl-Z.
    Ok(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// `bytes` is the start of a file, or with `whole` all of it.
pub(crate) fn encoding_of(bytes: &[u8], whole: bool) -> &'static Encoding {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return marked;
    }
    // In UTF-16 without a mark, every other byte of ASCII text is zero.
    let zeros =
        |offset: usize| bytes.iter().skip(offset).step_by(2).take(512).filter(|byte| **byte == 0).count();
    let many = bytes.len().min(1024) / 8;
    match std::str::from_utf8(bytes) {
        _ if zeros(1) > many => UTF_16LE,
        _ if zeros(0) > many => UTF_16BE,
        Err(error) if (whole || error.error_len().is_some()) && !is_mostly_utf8(bytes) => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, whole);
            // A few accents fit several code pages; the hint settles a close call for Windows-1252.
            detector.guess(Some(b"fr"), Utf8Detection::Deny)
        }
        _ => UTF_8,
    }
}

/// A stray byte in UTF-8 is damage. Taking it for a code page would garble every other accent.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let whole: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    whole > bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// A file that appears under its name only once it is complete. Making one shows early that its folder is writable.
pub struct Outfile {
    draft: NamedTempFile,
    path: PathBuf,
}

impl Outfile {
    /// With a byte-order mark, without which Excel on Windows takes UTF-8 for its local code page.
    pub(crate) fn draft_for_excel(&self) -> Result<File> {
        let mut file = self.draft_file()?;
        file.write_all("\u{feff}".as_bytes()).map_err(|error| self.failed(&error))?;
        Ok(file)
    }

    pub fn new(path: &Path) -> Result<Self> {
        if path.is_dir() {
            return Err(io_error("write", path, &std::io::ErrorKind::IsADirectory.into()));
        }
        let full = full_path(path)?;
        let draft = tempfile::Builder::new().prefix(".keydesk-").tempfile_in(full.parent().unwrap_or(&full));
        Ok(Self { draft: draft.map_err(|error| io_error("write", path, &error))?, path: path.to_owned() })
    }

    pub fn write(mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.draft.write_all(bytes.as_ref()).map_err(|error| io_error("write", &self.path, &error))?;
        self.finish()
    }

    /// For whatever writes by path; call `finish` afterwards.
    pub(crate) fn draft_path(&self) -> &Path {
        self.draft.path()
    }

    /// For whatever writes as it goes; call `finish` afterwards.
    pub(crate) fn draft_file(&self) -> Result<File> {
        self.draft.as_file().try_clone().map_err(|error| self.failed(&error))
    }

    pub(crate) fn failed(&self, error: &std::io::Error) -> Error {
        io_error("write", &self.path, error)
    }

    /// `csv`'s own conversion would lose the kind of failure, and with it the advice.
    pub(crate) fn failed_row(&self, error: csv::Error) -> Error {
        if let csv::ErrorKind::Io(cause) = error.kind() {
            self.failed(cause)
        } else {
            self.failed(&error.into())
        }
    }

    pub(crate) fn finish(self) -> Result<()> {
        let full = full_path(&self.path)?;
        let saved = flush_file(self.draft.as_file()).and_then(|()| Ok(self.draft.persist(&full)?));
        saved.map_err(|error| io_error("write", &self.path, &error))?;
        flush_folder(full.parent().unwrap_or(&full));
        Ok(())
    }
}

pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    joined(tokio::task::spawn_blocking(work)).await
}

pub(crate) async fn joined<T>(
    work: impl Future<Output = Result<Result<T>, tokio::task::JoinError>>,
) -> Result<T> {
    work.await.unwrap_or_else(|error| Err(Error::new(Code::Io, format!("A background job failed: {error}."))))
}
