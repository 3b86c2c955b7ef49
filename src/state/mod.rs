//! Holds what outlives a view: the route, the open replies, and how they are opened and stored.

pub mod app;
pub mod loading;
pub mod opening;
pub mod page;
pub mod persistence;
pub mod preparation;
pub mod reports;
pub mod route;
