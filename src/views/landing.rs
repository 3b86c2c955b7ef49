//! Shows the page before anything is open.

use cmake_reply_core::command_line::Shell;
use cmake_reply_core::query_builder;
use leptos::prelude::*;

use crate::browser::FileInput;
use crate::browser::storage::StoredReply;
use crate::state::app::use_app;
use crate::state::{opening, persistence};
use crate::widgets::{CodeBlock, Dim, Hint, Keyed, Sheet, Spacer};

#[component]
pub fn LandingView() -> impl IntoView {
    let app = use_app();
    let by_hand = |shell| view! { <CodeBlock text=&query_builder::commands_by_hand(shell) /> };
    view! {
        <Sheet>
            <div class="landing">
                <h1>"Understand your CMake build"</h1>
                <p class="lead">
                    "What are my targets? Why does A depend on B? Where did this flag come from? What will be installed where?"
                </p>
                <div class="drop-zone">
                    <h2>"Drop a zip of " <code>".cmake/api"</code> " anywhere"</h2>
                    <p class="dim">"A build folder, a .tar.gz or a CI artifact will do as well."</p>
                    <div class="actions">
                        <button class="primary" on:click=|_| FileInput::Files.open_dialog()>
                            "Choose a file"
                        </button>
                        <button on:click=move |_| opening::open_sample(app)>"Open the sample"</button>
                    </div>
                    <p class="private">"Nothing is uploaded: your files never leave this browser."</p>
                </div>
                <Keyed key=move || app.recent.get() let:stored>
                    <RecentReplies stored />
                </Keyed>
                <h2>"Get a reply in one command"</h2>
                <p>
                    "Download " <a href="pack-reply.cmake" download="pack-reply.cmake">
                        "pack-reply.cmake"
                    </a> " and give it your usual configure arguments after " <code>"--"</code>
                    ". It runs that configure and writes " <code>"cmake-reply.zip"</code>
                    ", with CMake 3.19 or later on any system."
                </p>
                <CodeBlock text="cmake -D BUILD_DIR=build -D WITH_SOURCES=ON -P pack-reply.cmake -- -S . -B build" />
                <p class="dim">
                    "Without " <code>"--"</code> " it runs CMake again on a build that is configured. "
                    <code>"-D RECONFIGURE=OFF"</code> " only packs what is there, and " <code>"-D REDACT=ON"</code>
                    " leaves out values that look secret. " <code>"-D WITH_TRACE=ON"</code>
                    " records the configure, which leads every flag and variable to its line."
                </p>
                <h2>"Or by hand"</h2>
                <h3>"Linux and macOS (POSIX shell)"</h3>
                {by_hand(Shell::Posix)}
                <h3>"Windows (PowerShell or cmd)"</h3>
                {by_hand(Shell::Cmd)}
                <p class="dim">
                    "CMake before 3.26 writes no configure log: leave its name out. "
                    "CLion, Qt Creator, Visual Studio and VS Code ask for a reply themselves, so their build folders have one. "
                    "For other ways to ask, use the " <a href="#/queries">"query builder"</a> "."
                </p>
            </div>
        </Sheet>
    }
}

#[component]
fn RecentReplies(stored: Vec<StoredReply>) -> impl IntoView {
    let app = use_app();
    let row = |stored: &StoredReply| {
        let (opened, id) = (stored.clone(), stored.id.clone());
        view! {
            <li>
                <button class="reopen" on:click=move |_| persistence::open_recent(app, opened.clone())>
                    <strong>{stored.project.clone()}</strong>
                    " "
                    <span>{stored.name.clone()}</span>
                </button>
                <Spacer />
                <Dim text=stored.local_time() />
                <button on:click=move |_| persistence::forget(app, id.clone())>"Forget"</button>
            </li>
        }
    };
    let list = view! {
        <h2>"Recent"</h2>
        <ul class="recent" aria-label="Recent">
            {stored.iter().map(row).collect_view()}
        </ul>
        <Hint>"The last five replies stay in this browser's storage until you forget them."</Hint>
    };
    (!stored.is_empty()).then_some(list).into_any()
}
