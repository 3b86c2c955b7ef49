//! Declares the commands and their options, with their help. docs/public-surface.md promises them.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum, ValueHint};
use cmake_reply_core::checks::{CHECKS, Level};

/// Answers questions about a CMake build from its File API reply. It never runs CMake, and writes nothing.
#[derive(Parser)]
#[command(
    name = "cmake-reply",
    version,
    max_term_width = 110,
    after_help = "\
INPUT is a build directory, or anything that the viewer opens, such as the zip from pack-reply.cmake.

Exit status:
  0  Nothing fails
  1  Findings, or differences with --exit-code
  2  Bad input or usage

Examples:
  cmake-reply check build --baseline main.zip
  cmake-reply compare main.zip build --format markdown
  git diff --name-only --no-renames main | cmake-reply affected build
  cmake-reply why build app libz.so
  cmake-reply origin build -O2
  cmake-reply times build"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Options {
    /// The configuration of a multi-config build [default: the first, and for `affected` all]
    #[arg(long, global = true, value_name = "NAME")]
    pub config: Option<String>,
    /// How to print the answer. Only `check` has sarif
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// When to use colour. `auto` is on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value_t = ColorChoice::Auto)]
    pub color: ColorChoice,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Markdown,
    Sarif,
}

#[derive(Subcommand)]
pub enum Command {
    /// Look for mistakes in the build, and print them as a compiler does
    #[command(after_help = "\
Examples:
  cmake-reply check build
  cmake-reply check build --baseline main.zip
  cmake-reply check build --skip flag-conflict,cycle --fail-on error
  cmake-reply check cmake-reply.zip --format sarif > findings.sarif")]
    Check(CheckArguments),
    /// Print what differs between two builds
    #[command(after_help = "\
Examples:
  cmake-reply compare main.zip build --exit-code
  cmake-reply compare main.zip build --format markdown >> \"$GITHUB_STEP_SUMMARY\"
  cmake-reply compare build build --config Debug --with Release")]
    Compare(CompareArguments),
    /// Print the targets that changed files may affect, one to a line
    #[command(after_help = "\
It errs on the safe side, and standard error says where it does.

Examples:
  cmake-reply affected build src/net.c include/net.h
  git diff --name-only --no-renames main | cmake-reply affected build | xargs -r cmake --build build --target")]
    Affected(AffectedArguments),
    /// Say why one target depends on another
    #[command(after_help = "\
A target can be named by an alias, by one of its files, or in another letter case.

Examples:
  cmake-reply why build app core
  cmake-reply why build curl libcurl.so --format json")]
    Why(WhyArguments),
    /// Follow a flag, define, include directory or library to the lines that give it
    #[command(after_help = "\
Examples:
  cmake-reply origin build -O2
  cmake-reply origin build -DNDEBUG --target app
  cmake-reply origin build -std")]
    Origin(OriginArguments),
    /// Say where a Ninja build spent its time
    #[command(after_help = "\
Examples:
  cmake-reply times build
  cmake-reply times build --top 30 --format markdown")]
    Times(TimesArguments),
    /// Print the script that completes this command in a shell
    #[command(after_help = "\
Examples:
  source <(cmake-reply completions bash)
  cmake-reply completions fish > ~/.config/fish/completions/cmake-reply.fish")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct InputArgument {
    /// A build directory, or an archive of one
    #[arg(value_hint = ValueHint::AnyPath)]
    pub input: PathBuf,
}

#[derive(Args)]
pub struct CheckArguments {
    #[command(flatten)]
    pub build: InputArgument,
    /// Report only what this other build does not have
    #[arg(long, value_name = "INPUT", value_hint = ValueHint::AnyPath)]
    pub baseline: Option<PathBuf>,
    /// Run only these checks
    #[arg(long, value_name = "CHECK", value_delimiter = ',', value_parser = check_ids())]
    pub only: Vec<String>,
    /// Leave these checks out
    #[arg(long, value_name = "CHECK", value_delimiter = ',', value_parser = check_ids(), hide_possible_values = true)]
    pub skip: Vec<String>,
    /// The mildest severity that gives exit status 1
    #[arg(long, value_name = "SEVERITY", value_enum, default_value_t = Threshold::Warning)]
    pub fail_on: Threshold,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Threshold {
    Error,
    Warning,
    Candidate,
    Never,
}

impl Threshold {
    pub fn is_reached_by(self, level: Level) -> bool {
        match self {
            Self::Error => level >= Level::Error,
            Self::Warning => level >= Level::Warning,
            Self::Candidate => true,
            Self::Never => false,
        }
    }
}

fn check_ids() -> PossibleValuesParser {
    let values = CHECKS.iter().map(|it| PossibleValue::new(it.id).help(format!("{} ({})", it.title, it.level.label())));
    PossibleValuesParser::new(values)
}

#[derive(Args)]
pub struct CompareArguments {
    /// The earlier build: a directory or an archive
    #[arg(value_hint = ValueHint::AnyPath)]
    pub before: PathBuf,
    /// The later build
    #[arg(value_hint = ValueHint::AnyPath)]
    pub after: PathBuf,
    /// The configuration of the later build [default: the one named as the earlier's is]
    #[arg(long, value_name = "NAME")]
    pub with: Option<String>,
    /// Exit with 1 if anything differs
    #[arg(long)]
    pub exit_code: bool,
}

#[derive(Args)]
pub struct AffectedArguments {
    #[command(flatten)]
    pub build: InputArgument,
    /// Absolute, or relative to the source directory. With none, or with `-`, they are read from standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<String>,
    /// Print custom targets too, although building one can do anything, such as deploy or flash
    #[arg(long)]
    pub custom_targets: bool,
}

#[derive(Args)]
pub struct WhyArguments {
    #[command(flatten)]
    pub build: InputArgument,
    /// The target that depends
    pub from: String,
    /// The target or plain library that it depends on
    #[arg(allow_hyphen_values = true)]
    pub to: String,
}

#[derive(Args)]
pub struct OriginArguments {
    #[command(flatten)]
    pub build: InputArgument,
    /// As it stands on a command line, or its name alone for all of its values
    #[arg(allow_hyphen_values = true)]
    pub flag: String,
    /// Answer for this target alone
    #[arg(long, value_name = "NAME")]
    pub target: Option<String>,
}

#[derive(Args)]
pub struct TimesArguments {
    #[command(flatten)]
    pub build: InputArgument,
    /// How many targets and steps to list. JSON has them all
    #[arg(long, value_name = "N", default_value_t = 10)]
    pub top: usize,
    /// Which of the log's builds gives the wall clock, from 1 for the oldest [default: the largest]
    #[arg(long = "build", value_name = "N")]
    pub run: Option<usize>,
}
