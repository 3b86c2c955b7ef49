//! Holds the components that views are made of. Users' text goes into the page only as text nodes and attributes.

mod absent;
mod agreements;
mod building;
mod certainty;
mod children;
mod cmake_line;
mod command;
mod commands;
mod controls;
mod edges;
mod facts;
mod footer;
mod frame_budget;
mod layout;
mod list;
mod memos;
mod mentions;
mod origin;
mod paced;
mod pickers;
mod prepared;
mod provenance;
mod raw;
mod scopes;
mod scroller;
mod source_text;
mod split;
mod stack;
mod stack_panel;
mod statements;
mod targets;
mod text;
mod tree;
mod variable_history;

pub use absent::{NameRemark, NoReply, NoSuchTarget, RequireObject, StillReading};
pub use agreements::{AgreementBadge, AgreementTable, DiagnosticList, SeverityBadge};
pub use building::{BuildNotices, NoBuildRecords, StepRow, TimeCell};
pub use certainty::{CertaintyBadge, LevelBadge};
pub use children::EagerChildren;
pub use cmake_line::CMakeLineLink;
pub use command::{CommandBlock, PackCommand, shell_named};
pub use commands::{
    CommandButton, CommandFrame, CommandRow, CommandSpelling, CommandStack, NoTrace, PlaceButton, command_route,
    duration_text, line_runs_route, variable_route,
};
pub use controls::{
    Choice, ChoiceAmong, FilterBox, OnlyOrHideChoice, Tabs, TextField, Toggle, only_or_hide, text_filter,
};
pub use edges::{EdgeBadges, EdgeRows};
pub use facts::{Fact, Facts, PathFact, PathListFact, ValueFact, non_empty};
pub use footer::{ListFooter, tally};
pub use frame_budget::{Deferred, ROWS_PER_FRAME, spend_budget};
pub use layout::{
    DataTable, EmptyState, Heading, Hint, LazySection, Line, Notice, Pane, ProgressBar, Section, Sheet,
    SheetWithContents, Spacer, Subheading, Toolbar,
};
pub use list::{ListSection, RowList, Rows, ShortList, VirtualList};
pub use memos::{ByAddress, constant_memo, memo_of_shared, shared_memo};
pub use mentions::Mentions;
pub use origin::{LikelyCause, LinkedSettings, SETTING_VIEWS, SettingOrigin, SomeTargets, SourcesBadge, setting_route};
pub use paced::paced;
pub use pickers::{MAX_SUGGESTIONS, Picker, TargetPicker};
pub use prepared::Prepared;
pub use provenance::{NamedTarget, ProvenanceSections, ProvenanceWords, RouteWords};
pub use raw::RawJson;
pub use scopes::{Keyed, OnPage};
pub use scroller::enter_list;
pub use source_text::{EditorLink, SourceLine, SourceText, SourceTools};
pub use split::Split;
pub use stack::{BacktraceButton, CallList, CallStack, LineLink, ShownLine, StackButton, line_route};
pub use stack_panel::StackPanel;
pub use statements::{CitedLineLink, LogEventsSection, StatementList, VariableLink};
pub use targets::{DirectoryIfAmbiguous, KindIcon, PeerLink, ShapeIcon, TargetLink};
pub use text::{
    Badge, ButtonLink, CodeBlock, Copyable, Dim, Link, PathLink, PathText, PathValue, ShortenedPath, Tone, Value,
    configuration_label, with_code, with_code_or_link,
};
pub use tree::TreeList;
pub use variable_history::{AssignmentList, ConditionResult, HeldValue, TestsSection};
