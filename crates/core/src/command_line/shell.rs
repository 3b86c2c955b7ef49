//! Quotes commands for a named shell, so that nothing in a user's text is run or expanded.

use super::quoting::{Quoting, is_made_of, quote_windows};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shell {
    Posix,
    /// Before 7.3, PowerShell drops the double quotes within an argument on its way to a program.
    PowerShell,
    /// At the prompt. A batch file treats `%` in another way.
    Cmd,
}

impl Shell {
    pub fn label(self) -> &'static str {
        match self {
            Self::Posix => "a POSIX shell",
            Self::PowerShell => "PowerShell 7.3 or later",
            Self::Cmd => "the cmd prompt",
        }
    }

    /// Makes `word` one argument.
    pub fn quote(self, word: &str) -> String {
        match self {
            Self::Posix => Quoting::Posix.quote(word),
            Self::PowerShell => quote_for_powershell(word),
            Self::Cmd => quote_for_cmd(word),
        }
    }

    /// A program and its arguments.
    pub fn command(self, words: &[String]) -> String {
        let line = words.iter().map(|word| self.quote(word)).collect::<Vec<_>>().join(" ");
        // To PowerShell a quoted word is only a string, unless it is called.
        if self == Self::PowerShell && line.starts_with('\'') { format!("& {line}") } else { line }
    }
}

fn quote_for_powershell(word: &str) -> String {
    // It cuts what looks like a parameter at a dot or a colon, and keeps `--` to itself.
    let is_plain = is_made_of(word, if word.starts_with('-') { "_-+=/\\" } else { "_-+=/\\.:" }) && word != "--";
    if is_plain {
        return word.to_owned();
    }
    let mut quoted = String::from('\'');
    for c in word.chars() {
        quoted.push(c);
        // Typographic quotes end a string too.
        quoted.extend(matches!(c, '\'' | '\u{2018}'..='\u{201B}').then_some(c));
    }
    quoted + "'"
}

fn quote_for_cmd(word: &str) -> String {
    // A line break would end the command wherever it stands.
    let word = word.replace(['\r', '\n'], " ");
    if is_made_of(&word, "_-+=/.,:@\\~") {
        return word;
    } else if !word.contains(['%', '!']) {
        // Doubled quotes keep cmd inside the quotes, where it runs nothing.
        return quote_windows(&word, "\"\"");
    }
    // Variables expand even inside quotes, where a caret does not work. So the quotes are hidden from cmd
    // too. A caret after each % makes the name of a variable that does not exist, and is then dropped.
    let (mut escaped, mut follows_percent) = (String::new(), false);
    for c in quote_windows(&word, "\\\"").chars() {
        escaped.extend((follows_percent || "\"^&|<>()!".contains(c)).then_some('^'));
        escaped.push(c);
        follows_percent = c == '%';
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powershell_gets_verbatim_strings() {
        let words = ["C:/Program Files/cl.exe", "-DA=$(calc)", "-DV=1.2", "it's ’", "a,b", "@x", "/W4", "C:/a.c"];
        assert_eq!(
            Shell::PowerShell.command(&words.map(String::from)),
            "& 'C:/Program Files/cl.exe' '-DA=$(calc)' '-DV=1.2' 'it''s ’’' 'a,b' '@x' /W4 C:/a.c"
        );
    }

    #[test]
    fn cmd_is_left_no_variable_and_no_operator() {
        for (word, quoted) in [
            ("%PATH%", r#"^"%^PATH%^""#),
            ("%PATH:a=b% & calc", r#"^"%^PATH:a=b%^ ^& calc^""#),
            (r#"-DA="!x!""#, r#"^"-DA=\^"^!x^!\^"^""#),
            (r#"" & calc"#, r#"""" & calc""#),
        ] {
            assert_eq!(Shell::Cmd.quote(word), quoted);
        }
    }
}
