//! Runs the command as a user does. Expected values come from real CMake and Ninja, and from the projects' own text.

mod affected;
mod answers;
mod check;
mod input;
mod support;
mod terminal;
