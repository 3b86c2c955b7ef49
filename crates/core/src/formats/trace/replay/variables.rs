//! Every assignment of a configure, and the scopes that decide which of them a command saw.

use crate::formats::trace::pool::Pool;
use crate::formats::trace::recording::CommandId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ScopeId(u32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScopeKind {
    Cache,
    Environment,
    Directory,
    Function,
    Block,
    /// Where CMake runs a package's version file.
    VersionFile,
}

#[derive(Clone, Copy)]
pub struct VariableScope {
    pub kind: ScopeKind,
    pub parent: Option<ScopeId>,
    /// Absent for the cache, the environment and the top directory.
    pub opened_by: Option<CommandId>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assignment {
    pub variable: VariableId,
    pub scope: ScopeId,
    pub command: CommandId,
    pub operation: Operation,
    /// It follows a `block` whose end is not recorded, so it may have been thrown away.
    pub is_scope_in_doubt: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// `set`, with the value in its arguments.
    Set,
    /// `option`, or `set(CACHE)` without `FORCE`: the value counts only if the cache had none.
    Declare,
    /// `set(CACHE)` with `FORCE` or `INTERNAL`, or the like.
    Force,
    Unset,
    /// `list` or `string` changes the value that the variable had.
    Edit,
    /// The command makes the value from its arguments, or from a variable or property that they name.
    Derive,
    /// The variable of a `foreach`.
    Loop,
    /// A `find_*` command or a check puts its result into the cache.
    Find,
    /// `PROPAGATE` copies the value out of a function or a block.
    Propagate,
    /// A result that no trace records.
    Opaque,
}

pub struct Variables {
    names: Pool,
    /// Ordered by variable, scope and command once the replay is done.
    assignments: Vec<Assignment>,
    scopes: Vec<VariableScope>,
    /// Each command from which on another scope is the current one.
    switches: Vec<(CommandId, ScopeId)>,
}

impl ScopeId {
    pub const CACHE: Self = Self(0);
    pub const ENVIRONMENT: Self = Self(1);
    pub const TOP: Self = Self(2);
}

impl Default for Variables {
    fn default() -> Self {
        let kinds = [ScopeKind::Cache, ScopeKind::Environment, ScopeKind::Directory];
        let scopes = kinds.map(|kind| VariableScope { kind, parent: None, opened_by: None }).into();
        Self { names: Pool::default(), assignments: Vec::new(), scopes, switches: Vec::new() }
    }
}

impl Variables {
    pub fn find(&self, name: &str) -> Option<VariableId> {
        self.names.position_of(name).map(VariableId)
    }

    pub fn name(&self, variable: VariableId) -> &str {
        self.names.get(variable.0)
    }

    pub fn scope(&self, scope: ScopeId) -> VariableScope {
        self.scopes[scope.0 as usize]
    }

    /// The scope in which a command ran.
    pub fn scope_at(&self, command: CommandId) -> ScopeId {
        let passed = self.switches.partition_point(|&(from, _)| from <= command);
        self.switches[..passed].last().map_or(ScopeId::TOP, |&(_, scope)| scope)
    }

    /// The assignments of each variable, by scope and then in order.
    pub fn by_variable(&self) -> impl Iterator<Item = &[Assignment]> {
        self.assignments.chunk_by(|a, b| a.variable == b.variable)
    }

    /// By scope, and then in order.
    pub fn assignments_of(&self, variable: VariableId) -> &[Assignment] {
        let rest = &self.assignments[self.assignments.partition_point(|it| it.variable < variable)..];
        &rest[..rest.partition_point(|it| it.variable == variable)]
    }

    /// In order.
    pub fn assignments_in(&self, variable: VariableId, scope: ScopeId) -> &[Assignment] {
        in_scope(self.assignments_of(variable), scope)
    }

    /// The last assignment to a normal variable that a scope saw before a command, which may be an `Unset`.
    ///
    /// A scope starts as a copy of its parent, so it does not see what the parent is given later.
    pub fn last_seen(&self, variable: VariableId, mut scope: ScopeId, mut before: CommandId) -> Option<Assignment> {
        let all = self.assignments_of(variable);
        loop {
            let own = in_scope(all, scope);
            if let Some(last) = own[..own.partition_point(|it| it.command < before)].last() {
                return Some(*last);
            }
            let VariableScope { parent, opened_by, .. } = self.scope(scope);
            (scope, before) = (parent?, opened_by?.min(before));
        }
    }

    pub(super) fn intern(&mut self, name: &str) -> VariableId {
        VariableId(self.names.intern(name))
    }

    pub(super) fn add(&mut self, assignment: Assignment) {
        // Doubling would leave a large trace with as much room unused as used.
        if self.assignments.len() == self.assignments.capacity() {
            self.assignments.reserve_exact(self.assignments.len() / 2 + 1024);
        }
        self.assignments.push(assignment);
    }

    pub(super) fn open_scope(&mut self, kind: ScopeKind, parent: ScopeId, opened_by: CommandId) -> ScopeId {
        self.scopes.push(VariableScope { kind, parent: Some(parent), opened_by: Some(opened_by) });
        ScopeId(self.scopes.len() as u32 - 1)
    }

    pub(super) fn switch_to(&mut self, scope: ScopeId, from: CommandId) {
        self.switches.push((from, scope));
    }

    pub(super) fn sort(&mut self) {
        self.assignments
            .sort_unstable_by_key(|it| (u64::from(it.variable.0) << 32 | u64::from(it.scope.0), it.command));
    }
}

fn in_scope(of_variable: &[Assignment], scope: ScopeId) -> &[Assignment] {
    let rest = &of_variable[of_variable.partition_point(|it| it.scope < scope)..];
    &rest[..rest.partition_point(|it| it.scope == scope)]
}
