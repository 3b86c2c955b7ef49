//! Reads the errors and warnings that CMake prints, which tell what the log leaves out.

use super::Call;

pub struct Message {
    pub is_error: bool,
    /// Innermost call first.
    pub calls: Vec<Call>,
    /// On one line, since CMake wraps it.
    pub text: String,
}

pub fn messages(printed: &str) -> Vec<Message> {
    let (mut messages, mut open, mut is_in_stack) = (Vec::new(), None::<Message>, false);
    for line in printed.lines().map(str::trim_end).filter(|line| !line.is_empty()) {
        match (&mut open, line.starts_with(' ')) {
            (Some(message), true) if is_in_stack => message.calls.push(Call::parse(line.trim_start())),
            (Some(message), true) => line.split_whitespace().for_each(|word| message.text.extend([word, " "])),
            (Some(_), false) if line.starts_with("Call Stack") => is_in_stack = true,
            _ => {
                messages.extend(std::mem::replace(&mut open, heading(line)));
                is_in_stack = false;
            }
        }
    }
    messages.extend(open);
    messages
}

/// Such as `CMake Error at CMakeLists.txt:3 (find_package):`.
fn heading(line: &str) -> Option<Message> {
    let (level, place) = line.strip_prefix("CMake ")?.strip_suffix(':')?.split_once(" at ")?;
    Some(Message { is_error: level.starts_with("Error"), calls: vec![Call::parse(place)], text: String::new() })
}
