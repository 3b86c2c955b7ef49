//! Commands to copy, quoted for the shell that they name.

use cmake_reply_core::command_line::Shell;
use leptos::prelude::*;

use super::{block, code_block, dim, region, tabs};
use crate::state::route::param;

/// The shell that `?shell=` names. `windows` is an older name for cmd.
pub fn shell_named(name: &str) -> Option<Shell> {
    match name {
        "powershell" => Some(Shell::PowerShell),
        "cmd" | "windows" => Some(Shell::Cmd),
        _ => None,
    }
}

/// Windows has two shells, and no quoting suits both.
pub fn command_block(is_for_windows: bool, write: impl Fn(Shell) -> String + Send + 'static) -> AnyView {
    if !is_for_windows {
        return code_block(&write(Shell::Posix));
    }
    let chosen = param("shell");
    let shell = move || shell_named(&chosen.read()).unwrap_or(Shell::PowerShell);
    let switch = tabs("shell", "Shell", &[("", "PowerShell"), ("cmd", "cmd")]);
    let label = region(shell, |shell| dim(format!("Quoted for {}", shell.label())));
    (block("toolbar", (switch, label)), region(shell, move |shell| code_block(&write(shell)))).into_any()
}
