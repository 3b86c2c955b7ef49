//! Holds the log that the user gave. It survives navigation, but is not stored unless the user keeps it.

use std::sync::Arc;

use cmake_reply_core::archive::{Bytes, InputFile, has_archive_extension};
use cmake_reply_core::build_log::{BuildLog, LogReader, looks_like_build_log};
use cmake_reply_core::kinds::{self, KINDS};
use cmake_reply_core::{Pacer, Problem, ViewId, explain};
use leptos::prelude::*;

use crate::browser::BrowserPacer;
use crate::state::app::App;
use crate::state::{loading, persistence};

const PIECE_BYTES: usize = 256 * 1024;

thread_local! {
    static GIVEN: ArcRwSignal<Option<Arc<BuildLog>>> = ArcRwSignal::default();
}

pub fn given() -> Option<Arc<BuildLog>> {
    GIVEN.with(|given| given.get())
}

/// A log that was kept is removed, because the user's choice was about that log and not about this one.
pub fn replace(app: App, log: Option<Arc<BuildLog>>) {
    GIVEN.with(|given| given.set(log));
    if app.opened.get_untracked().is_some_and(|opened| opened.evidence.has(&kinds::BUILD_ERRORS)) {
        store(app, None);
    }
}

pub fn set_kept(app: App, log: Arc<BuildLog>, is_kept: bool) {
    GIVEN.with(|given| given.set(Some(log.clone())));
    store(app, is_kept.then_some(&log));
}

fn store(app: App, log: Option<&BuildLog>) {
    let Some(opened) = app.opened.get_untracked() else { return };
    let evidence = explain::with_kept_log(&opened.evidence, log);
    app.opened.set(Some(opened.with_evidence(evidence)));
    persistence::store_open(app);
}

pub fn open(app: App, file: InputFile) {
    loading::run(app, async move |pacer| {
        let unreadable = |cause| Problem::error(&file.path, cause, "Choose the file again.");
        read(app, &*(file.fetch)().await.map_err(unreadable)?, pacer).await;
        Ok(())
    });
}

async fn read(app: App, bytes: &dyn Bytes, pacer: &dyn Pacer) {
    let (mut reader, mut piece) = (LogReader::default(), vec![0; PIECE_BYTES]);
    for offset in (0..bytes.size()).step_by(PIECE_BYTES) {
        let length = bytes.read_at(&mut piece, offset);
        reader.push(&piece[..length]);
        pacer.tick("Reading the log", offset, bytes.size()).await;
    }
    replace(app, Some(Arc::new(reader.finish())));
    if !app.router.current().is_at(ViewId::Explain) {
        app.router.go_to_view(ViewId::Explain);
    }
}

/// Takes a build log out of the files that are being opened, and shows it. The load ends here if nothing else is left.
pub async fn without_log(
    app: App,
    files: impl Future<Output = Result<Vec<InputFile>, Problem>>,
) -> Result<Vec<InputFile>, Problem> {
    let mut files = files.await?;
    for position in 0..files.len() {
        if let Some(bytes) = bytes_of_log(&files[position]).await {
            files.remove(position);
            read(app, &*bytes, &BrowserPacer::new(move |progress| app.progress.set(Some(progress)))).await;
            if files.is_empty() {
                loading::cancel(app);
                std::future::pending::<()>().await;
            }
            break;
        }
    }
    Ok(files)
}

/// A file inside a folder is never taken for the log, because a build tree can hold many old ones.
async fn bytes_of_log(file: &InputFile) -> Option<Arc<dyn Bytes>> {
    let path = file.path.to_ascii_lowercase();
    let is_other_kind = path.ends_with(".json") || KINDS.iter().any(|kind| kind.matches_path(&path));
    if path.contains('/') || has_archive_extension(&path) || is_other_kind {
        return None;
    }
    let bytes = (file.fetch)().await.ok()?;
    let piece_at = |offset: u64| {
        let mut piece = vec![0; PIECE_BYTES];
        let length = bytes.read_at(&mut piece, offset);
        piece.truncate(length);
        piece
    };
    let start = piece_at(0);
    let text = String::from_utf8_lossy(&start);
    if KINDS.iter().filter_map(|kind| kind.by_content.as_ref()).any(|test| (test.matches)(&text)) {
        return None;
    }
    // The errors of a long log are at its end. An even offset keeps UTF-16 aligned.
    let is_log = looks_like_build_log(&start)
        || path.ends_with(".log")
        || (path.ends_with(".txt")
            && looks_like_build_log(&piece_at(bytes.size().saturating_sub(PIECE_BYTES as u64) & !1)));
    is_log.then_some(bytes)
}
