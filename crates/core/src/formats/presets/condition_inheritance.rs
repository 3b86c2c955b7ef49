//! Decides whose condition each preset has.
//!
//! By the manual, `null` enables a preset and is not inherited. CMake drops the null after it first resolves the
//! preset, and resolves a preset anew for every way that leads to it, going through the presets by name. So a null
//! gives way to the parents' condition once another preset inherits from it.

use super::{Presets, Setting};
use crate::formats::typed_json::Json;
use crate::sorting::Sort;

/// Every null above a preset is gone after one pass, so a third pass would change nothing.
const PASSES_THAT_MATTER: u8 = 2;

/// The parents must be free of cycles.
pub fn apply(presets: &mut Presets) {
    let all = &presets.presets;
    let written = |position: usize| all[position].node.get("condition");
    let is_null = |position: usize| written(position).is_some_and(|condition| condition.value == Json::Null);
    let mut sources = Vec::from_iter((0..all.len()).map(|position| written(position).map(|_| position)));
    let mut passes = vec![0; all.len()];
    let mut by_name = Vec::from_iter(0..all.len());
    by_name.order_by(|&a, &b| all[a].name.cmp(&all[b].name));
    for start in by_name {
        let mut path = vec![(start, 0)];
        while let Some((preset, next_parent)) = path.pop() {
            match all[preset].parents.get(next_parent).filter(|_| passes[preset] < PASSES_THAT_MATTER) {
                Some(&parent) => path.extend([(preset, next_parent + 1), (parent, 0)]),
                None => {
                    passes[preset] = PASSES_THAT_MATTER.min(passes[preset] + 1);
                    sources[preset] = sources[preset].filter(|&source| !is_null(source));
                    if let Some(&(child, _)) = path.last() {
                        sources[child] = sources[child].or(sources[preset]);
                    }
                }
            }
        }
    }

    let condition_of = |(position, source): (usize, &Option<usize>)| {
        let from = source.or(is_null(position).then_some(position))?;
        let offered = all[position].parents.iter().filter_map(|&parent| sources[parent]);
        let mut overrode = Vec::new();
        for other in offered.filter(|&other| other != from) {
            if overrode.iter().all(|(known, _)| *known != other) {
                overrode.push((other, written(other)?.clone()));
            }
        }
        Some(Setting { written: written(from)?.clone(), from, overrode, values: Vec::new() })
    };
    let conditions = Vec::from_iter(sources.iter().enumerate().map(condition_of));
    let has_lost_null = Vec::from_iter((0..all.len()).map(|position| is_null(position) && sources[position].is_some()));
    for ((preset, condition), has_lost_null) in presets.presets.iter_mut().zip(conditions).zip(has_lost_null) {
        preset.settings.extend(condition.map(|condition| ("condition".to_owned(), condition)));
        if has_lost_null {
            preset.remark("Its condition is null, which by the manual enables it. CMake 4.5 gives it its parents' condition all the same, because another preset inherits from it. Write true instead.");
        }
    }
}
