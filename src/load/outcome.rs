//! What an input means for what is open: a new reply, an addition to the open one, or neither.

use super::{Companions, Input, read_build};
use crate::model::Build;
use crate::pace::Pacer;
use crate::paths;
use crate::problem::Problem;

pub enum Outcome {
    Reply(Box<Build>, Companions),
    /// Files without a reply. The problem says why there is none, where one was to be expected.
    Companions(Companions, Option<Problem>),
}

pub async fn read(
    input: &Input,
    reply: usize,
    open: Option<&Build>,
    pacer: &dyn Pacer,
    on_partial: &dyn Fn(Build),
) -> Result<Outcome, Problem> {
    if !input.replies.is_empty() {
        let build = read_build(input, reply, pacer, on_partial).await?;
        let companions = Companions::find(input, Some(reply), &build, pacer).await;
        return Ok(Outcome::Reply(Box::new(build), companions));
    }
    let companions = Companions::find(input, None, open.unwrap_or(&Build::default()), pacer).await;
    // Before CMake 4.1 a first configure that fails writes no reply at all.
    if companions.errors.is_some() {
        return Ok(Outcome::Reply(Box::new(Build::without_reply()), companions));
    }
    let is_of_a_build = |path: &str| paths::file_name(path) == "CMakeCache.txt" || path.contains(".cmake/api/");
    let lacks_reply = !input.problems.is_empty()
        || (companions.sources.is_empty() && input.files.iter().any(|(_, path)| is_of_a_build(path)));
    // Another build's log must not be passed off as the open one's.
    if companions.is_empty() || (lacks_reply && open.is_some()) {
        return Err(companions
            .problems
            .first()
            .filter(|_| input.problems.is_empty())
            .cloned()
            .unwrap_or_else(|| input.explain_absence()));
    }
    Ok(Outcome::Companions(companions, lacks_reply.then(|| input.explain_absence())))
}
