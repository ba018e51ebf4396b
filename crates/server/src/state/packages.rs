//! Where packages' bytes are kept: a folder, or S3 for replicas.

use std::{path::PathBuf, sync::Arc};

use axum::body::Bytes;
use futures_util::{Stream, StreamExt, stream::BoxStream};
use keydesk_core::{Code, Error, Result};
use object_store::{
    ObjectStore, ObjectStoreExt, aws::AmazonS3Builder, buffered::BufWriter, local::LocalFileSystem,
    prefix::PrefixStore,
};
use tokio::io::AsyncWriteExt;

use crate::options::Options;

pub(crate) struct Packages {
    store: Arc<dyn ObjectStore>,
}

fn unavailable(error: impl std::fmt::Display) -> Error {
    Error::new(Code::Unavailable, format!("The package store failed: {error}."))
}

fn place(sha256: &str) -> object_store::path::Path {
    format!("{sha256}.zip").into()
}

impl Packages {
    pub fn open(options: &Options) -> Result<Self> {
        if let Some(url) = options.packages.as_deref().filter(|place| place.contains("://")) {
            let refused = |cause: &dyn std::fmt::Display| {
                Error::invalid(format!("Packages go in a folder or in s3://bucket/prefix: {cause}."))
            };
            let rest = url.strip_prefix("s3://").ok_or_else(|| refused(&"no other scheme is known"))?;
            let (bucket, prefix) = rest.split_once('/').unwrap_or((rest, ""));
            let s3 = AmazonS3Builder::from_env()
                .with_bucket_name(bucket)
                .build()
                .map_err(|error| refused(&error))?;
            return Ok(Self { store: Arc::new(PrefixStore::new(s3, prefix)) });
        }
        let folder = options.packages.as_ref().map_or_else(|| options.data.join("packages"), PathBuf::from);
        keydesk_store::create_private_folder(&folder)?;
        // A release's row is made durable right after its bytes, and must not outlive them in a power cut.
        let files = LocalFileSystem::new_with_prefix(&folder).map_err(unavailable)?.with_fsync(true);
        Ok(Self { store: Arc::new(files) })
    }

    /// The package appears whole or not at all.
    pub async fn put<E: std::fmt::Display>(
        &self,
        sha256: &str,
        bytes: impl Stream<Item = Result<Bytes, E>>,
    ) -> Result<()> {
        let (mut writer, mut bytes) =
            (BufWriter::new(self.store.clone(), place(sha256)), std::pin::pin!(bytes));
        while let Some(chunk) = bytes.next().await.map(|chunk| chunk.map_err(unavailable)) {
            writer.put(chunk?).await.map_err(unavailable)?;
        }
        writer.shutdown().await.map_err(unavailable)
    }

    pub async fn get(&self, sha256: &str) -> Result<BoxStream<'static, object_store::Result<Bytes>>> {
        Ok(self.store.get(&place(sha256)).await.map_err(unavailable)?.into_stream())
    }
}
