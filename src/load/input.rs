//! Unpacks what the user gave until replies turn up.

use crate::archive::{FileId, FileSet, InputFile, has_archive_extension, limits};
use crate::pace::Pacer;
use crate::paths;
use crate::problem::{Problem, Severity};
use crate::reply::locate::{self, ReplyFolder};
use crate::text::count;

pub struct Input {
    /// What to call it in messages.
    pub name: String,
    pub files: FileSet,
    pub replies: Vec<ReplyFolder>,
    /// Containers that could not be unpacked, or only in part.
    pub problems: Vec<Problem>,
    was_archive: bool,
}

impl Input {
    pub async fn unpack(given: Vec<InputFile>, pacer: &dyn Pacer) -> Result<Self, Problem> {
        let name = name_of(&given);
        let mut input =
            Self { name, files: FileSet::new(given)?, replies: Vec::new(), problems: Vec::new(), was_archive: false };
        let mut examined = 0;
        // A build tree holds archives of its own, so inner ones are opened only for want of a reply.
        for depth in 0.. {
            let fresh: Vec<FileId> = input.files.iter().skip(examined).map(|(file, _)| file).collect();
            examined = input.files.len();
            input.replies = locate::find_replies(&input.files).await;
            for &file in &fresh {
                let path = input.files.path(file);
                let was_chosen = !path.contains('/');
                let is_expected = was_chosen || fresh.len() <= FEW_FILES;
                let may_be_archive = has_archive_extension(path) || fresh.len() <= FEW_FILES;
                if !may_be_archive || !(was_chosen || input.replies.is_empty()) {
                    continue;
                }
                match input.files.unpack(file, is_worth_keeping, pacer).await {
                    Ok(true) if depth >= limits::NESTING => {
                        let cause = format!("Archives are nested too deeply: the limit is {}.", limits::NESTING);
                        return Err(Problem::refusal(&input.name, cause));
                    }
                    Err(problem) if is_expected || problem.severity == Severity::Refusal => {
                        problem.record_in(&mut input.problems)?;
                    }
                    Ok(is_archive) => input.was_archive |= is_archive,
                    Err(_) => {}
                }
            }
            if input.files.len() == examined {
                break;
            }
        }
        Ok(input)
    }

    pub fn explain_absence(&self) -> Problem {
        self.problems
            .first()
            .cloned()
            .unwrap_or_else(|| locate::explain_absence(&self.files, &self.name, self.was_archive))
    }
}

/// Up to this many files are all looked into, whatever their names.
const FEW_FILES: usize = 16;

/// Whether a file that is no archive may be read later. The rest of a big tree is only listed.
pub fn is_worth_keeping(path: &str) -> bool {
    let name = paths::file_name(path);
    name == "CMakeLists.txt" || [".json", ".cmake", ".yaml"].iter().any(|extension| name.ends_with(extension))
}

fn name_of(given: &[InputFile]) -> String {
    let mut tops: Vec<&str> =
        given.iter().filter_map(|file| file.path.split('/').find(|top| !top.is_empty())).collect();
    tops.dedup();
    match tops.len() {
        1 | 2 => tops.join(" and "),
        _ => count(given.len(), "file"),
    }
}
