//! What every command starts from: the workspace, secrets from the environment or a prompt, and progress.

use std::{
    io::{IsTerminal, stderr, stdin},
    path::{Path, PathBuf},
    sync::OnceLock,
};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use keydesk_core::{Code, Error, Result};
use keydesk_desk::{Home, Progress, Workspace};
use secrecy::{ExposeSecret, SecretString};

pub const PASSPHRASE: &str = "KEYDESK_PASSPHRASE";

pub struct Context {
    path: Option<PathBuf>,
    pub json: bool,
    opened: OnceLock<Workspace>,
}

impl Context {
    pub fn new(path: Option<PathBuf>, json: bool) -> Self {
        Self { path, json, opened: OnceLock::new() }
    }

    pub fn home(&self) -> Result<Home> {
        Ok(Home {
            passphrase: from_environment(PASSPHRASE),
            upgrading: self.progress("Upgrading the workspace"),
            ..Home::locate(self.path.clone())?
        })
    }

    pub async fn desk(&self) -> Result<&Workspace> {
        match self.opened.get() {
            Some(desk) => Ok(desk),
            None => Ok(self.keep(self.home()?.open().await?)),
        }
    }

    /// For commands that sign or reach the server: asks for the key file's passphrase, where there is a terminal.
    pub async fn unlocked_desk(&self) -> Result<&Workspace> {
        let desk = self.desk().await?;
        if desk.needs_passphrase() && stdin().is_terminal() {
            desk.unlock(secret(&[PASSPHRASE], "Passphrase of the key file")?).await?;
        }
        Ok(desk)
    }

    pub fn keep(&self, desk: Workspace) -> &Workspace {
        self.opened.get_or_init(|| desk)
    }

    pub async fn close(&self) {
        if let Some(desk) = self.opened.get() {
            desk.close().await;
        }
    }

    /// A progress bar on standard error, where that is a terminal.
    pub fn progress(&self, doing: &'static str) -> Progress {
        if self.json || !stderr().is_terminal() {
            return Progress::default();
        }
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar =
            ProgressBar::new(0).with_style(style).with_message(doing).with_finish(ProgressFinish::AndClear);
        Progress::new(move |progress| {
            bar.set_length(progress.total);
            bar.set_position(progress.done);
        })
    }
}

pub const BACKUP_PASSPHRASE: [&str; 2] = ["KEYDESK_BACKUP_PASSPHRASE", PASSPHRASE];

pub fn from_environment(name: &str) -> Option<SecretString> {
    std::env::var(name).ok().filter(|secret| !secret.is_empty()).map(Into::into)
}

/// From the first of `variables` that is set, else from a prompt. Never from an argument, which others can see.
pub fn secret(variables: &[&str], what: &str) -> Result<SecretString> {
    variables.iter().find_map(|name| from_environment(name)).map_or_else(|| prompt(variables, what), Ok)
}

/// A passphrase that is being chosen is typed twice, since a slip would lock its owner out.
pub fn new_passphrase(variables: &[&str], what: &str) -> Result<SecretString> {
    if let Some(passphrase) = variables.iter().find_map(|name| from_environment(name)) {
        return Ok(passphrase);
    }
    let passphrase = prompt(variables, what)?;
    if passphrase.expose_secret() != prompt(variables, "The same again")?.expose_secret() {
        return Err(Error::invalid("The two passphrases differ. Nothing was changed; try again."));
    }
    Ok(passphrase)
}

/// For a new backup. A script keeps working with a weak one, and is told.
pub fn backup_passphrase() -> Result<SecretString> {
    new_passphrase(&BACKUP_PASSPHRASE, "A passphrase for the backup").inspect(warn_if_weak)
}

pub fn warn_if_weak(passphrase: &SecretString) {
    if keydesk_desk::passphrase::is_weak(passphrase) {
        eprintln!(
            "warning: whoever gets the backup could guess this passphrase. Use five or more unrelated words."
        );
    }
}

pub fn passphrase_of_backup() -> Result<SecretString> {
    secret(&BACKUP_PASSPHRASE, "The backup's passphrase")
}

/// Runs `restore`, and once more with the passphrase if the backup turns out to be encrypted.
pub async fn restoring<T>(restore: impl AsyncFn(Option<SecretString>) -> Result<T>) -> Result<T> {
    match restore(None).await {
        Err(error) if error.code == Code::PassphraseNeeded => restore(Some(passphrase_of_backup()?)).await,
        outcome => outcome,
    }
}

/// For what cannot be undone. Where there is no terminal to ask on, it takes `--yes`.
pub fn confirm(yes: bool, about: &str, word: &str) -> Result<()> {
    if yes {
        return Ok(());
    }
    if !stdin().is_terminal() {
        return Err(Error::new(
            Code::ConfirmationNeeded,
            "This cannot be undone, and there is no terminal to ask on. Add --yes.",
        ));
    }
    ask(&format!("{about}\n\nThis cannot be undone. Type \"{word}\" to go on:"), &[word])
}

/// Asks before a file is replaced, where there is a terminal. A script replaces it.
pub fn confirm_replacing(file: &Path) -> Result<()> {
    let has_contents = file.metadata().is_ok_and(|about| about.is_file() && about.len() > 0);
    if !has_contents || !stdin().is_terminal() || !stderr().is_terminal() {
        return Ok(());
    }
    ask(&format!("{} exists. Replace it? [y/N]", file.display()), &["y", "Y", "yes"])
}

fn ask(question: &str, agreeing: &[&str]) -> Result<()> {
    eprint!("{question} ");
    let mut answer = String::new();
    stdin().read_line(&mut answer).ok();
    if agreeing.contains(&answer.trim()) {
        Ok(())
    } else {
        Err(Error::new(Code::Stopped, "Stopped. Nothing was changed."))
    }
}

fn prompt(variables: &[&str], what: &str) -> Result<SecretString> {
    let missing = || {
        let code = if variables.contains(&PASSPHRASE) { Code::PassphraseNeeded } else { Code::InvalidInput };
        Error::new(
            code,
            format!("{what} is needed, and there is no terminal to ask on. Set {}.", variables.join(" or ")),
        )
    };
    if !stdin().is_terminal() {
        return Err(missing());
    }
    rpassword::prompt_password(format!("{what}: ")).map(Into::into).map_err(|_| missing())
}
