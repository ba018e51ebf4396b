//! Where packages and backups are kept: a folder, or S3.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use axum::body::Bytes;
use futures_util::{
    StreamExt,
    stream::{self, BoxStream},
};
use keydesk_core::{Code, Error, Result};
use keydesk_net::SILENCE;
use keydesk_store::{create_private_folder, io_error, make_private};
use object_store::{
    ClientConfigKey, GetOptions, GetRange, ObjectStore, ObjectStoreExt,
    aws::{AmazonS3Builder, AmazonS3ConfigKey},
    buffered::BufWriter,
    local::LocalFileSystem,
    prefix::PrefixStore,
};
use sha2::{Digest, Sha256};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

pub(crate) struct Files {
    store: Arc<dyn ObjectStore>,
    folder: Option<PathBuf>,
}

fn unavailable(error: impl std::fmt::Display) -> Error {
    Error::new(Code::Unavailable, format!("The file store failed: {error}."))
}

pub(crate) fn package_name(sha256: &str) -> String {
    format!("{sha256}.zip")
}

impl Files {
    /// Makes the folder where there is none.
    pub fn open(place: &Path) -> Result<Self> {
        if let Some(url) = place.to_str().filter(|place| place.contains("://")) {
            let refused = |cause: &dyn std::fmt::Display| {
                Error::invalid(format!(
                    "Packages and backups go in a folder or in s3://bucket/prefix: {cause}."
                ))
            };
            let rest = url.strip_prefix("s3://").ok_or_else(|| refused(&"no other scheme is known"))?;
            let (bucket, prefix) = rest.split_once('/').unwrap_or((rest, ""));
            let mut s3 = AmazonS3Builder::from_env().with_bucket_name(bucket);
            // Whoever writes an http:// endpoint means it.
            let endpoints = [AmazonS3ConfigKey::Endpoint, AmazonS3ConfigKey::S3Endpoint];
            if endpoints
                .iter()
                .filter_map(|key| s3.get_config_value(key))
                .any(|url| url.starts_with("http://"))
            {
                s3 = s3.with_allow_http(true);
            }
            // Its own 30 seconds for a whole request are too few for one part of an upload on a slow line.
            if std::env::var_os("AWS_TIMEOUT").is_none() {
                s3 = s3.with_config(AmazonS3ConfigKey::Client(ClientConfigKey::Timeout), "1h");
            }
            let s3 = s3.build().map_err(|error| refused(&error))?;
            return Ok(Self { store: Arc::new(PrefixStore::new(s3, prefix)), folder: None });
        }
        create_private_folder(place)?;
        // A release's row is made durable right after its bytes, and must not outlive them in a power cut.
        let files = LocalFileSystem::new_with_prefix(place).map_err(unavailable)?.with_fsync(true);
        Ok(Self { store: Arc::new(files), folder: Some(place.to_owned()) })
    }

    pub async fn has(&self, name: &str) -> Result<bool> {
        match self.store.head(&name.into()).await {
            Err(object_store::Error::NotFound { .. }) => Ok(false),
            found => found.map(|_| true).map_err(unavailable),
        }
    }

    /// Those at the top, sorted.
    pub async fn names(&self) -> Result<Vec<String>> {
        let listed = self.store.list_with_delimiter(None).await.map_err(unavailable)?.objects;
        let mut names = Vec::from_iter(listed.iter().map(|file| file.location.to_string()));
        names.sort();
        Ok(names)
    }

    pub async fn remove(&self, name: &str) -> Result<()> {
        self.store.delete(&name.into()).await.map_err(unavailable)
    }

    /// Gives its SHA-256.
    pub async fn download(&self, name: &str, to: &Path) -> Result<String> {
        let failed = |error| io_error("write", to, &error);
        let (mut chunks, mut hash) = (self.get(name).await?, Sha256::new());
        let mut file = tokio::fs::File::create(to).await.map_err(failed)?;
        while let Some(chunk) = chunks.next().await.transpose()? {
            hash.update(&chunk);
            file.write_all(&chunk).await.map_err(failed)?;
        }
        file.flush().await.map_err(failed)?;
        Ok(hex::encode(hash.finalize()))
    }

    /// From where `file` stands. It appears whole or not at all.
    pub async fn put(&self, name: &str, file: std::fs::File) -> Result<()> {
        let mut file = tokio::fs::File::from_std(file);
        let mut writer = BufWriter::new(self.store.clone(), name.into());
        loop {
            let mut chunk = Vec::with_capacity(1 << 20);
            if file.read_buf(&mut chunk).await.map_err(unavailable)? == 0 {
                break;
            }
            writer.put(chunk.into()).await.map_err(unavailable)?;
        }
        writer.shutdown().await.map_err(unavailable)?;
        // The folder may be one that others can read.
        self.folder.iter().for_each(|folder| make_private(&folder.join(name)));
        Ok(())
    }

    /// S3 drops a connection that a slow customer keeps waiting, so a download that breaks goes on from where it was.
    pub async fn get(&self, name: &str) -> Result<BoxStream<'static, Result<Bytes>>> {
        let (store, path) = (self.store.clone(), name.into());
        let found = store.get(&path).await.map_err(unavailable)?;
        let size = found.meta.size;
        let reading = Reading { chunks: found.into_stream(), store, path, size, sent: 0, resumed_at: None };
        let chunks = stream::try_unfold(reading, async |mut reading| {
            let chunk = reading
                .next()
                .await
                .inspect_err(|error| tracing::error!("a download was cut off: {error}"))?;
            Ok(chunk.map(|chunk| (chunk, reading)))
        });
        Ok(chunks.boxed())
    }
}

struct Reading {
    store: Arc<dyn ObjectStore>,
    path: object_store::path::Path,
    chunks: BoxStream<'static, object_store::Result<Bytes>>,
    size: u64,
    sent: u64,
    resumed_at: Option<u64>,
}

impl Reading {
    async fn next(&mut self) -> Result<Option<Bytes>> {
        while self.sent < self.size {
            let cause = match tokio::time::timeout(SILENCE, self.chunks.next()).await {
                Ok(Some(Ok(chunk))) => {
                    self.sent += chunk.len() as u64;
                    return Ok(Some(chunk));
                }
                Ok(Some(Err(error))) => error.to_string(),
                Ok(None) | Err(_) => "it stopped sending".to_owned(),
            };
            if self.resumed_at.replace(self.sent) == Some(self.sent) {
                return Err(unavailable(cause));
            }
            let rest = GetOptions { range: Some(GetRange::Offset(self.sent)), ..GetOptions::default() };
            let resumed = tokio::time::timeout(SILENCE, self.store.get_opts(&self.path, rest)).await;
            self.chunks = resumed.map_err(unavailable)?.map_err(unavailable)?.into_stream();
        }
        Ok(None)
    }
}
