//! Recognises secrets in text: by a name beside them, by their shape, or as the credentials of a URL.
//!
//! pack-reply.cmake has the same rules, and docs/getting-a-reply.md lists them.

use memchr::memmem;

use crate::text::paths;

pub const BY_NAME: &str = "its name";
const MIN_TOKEN_LENGTH: usize = 20;

const SECRET_WORDS: [&str; 8] =
    ["TOKEN", "SECRET", "SECRETS", "PASSWORD", "PASSWD", "PASSPHRASE", "CREDENTIAL", "CREDENTIALS"];
const KINDS_OF_KEY: [&str; 8] = ["API", "ACCESS", "PRIVATE", "SECRET", "SIGNING", "LICENSE", "ENCRYPTION", "AUTH"];
const SECRET_ENDINGS: [&str; 4] = ["PASS", "PWD", "PAT", "AUTH"];
/// These tell about a secret, or belong to a package such as libsecret.
const HARMLESS_ENDINGS: &str = "FILE FILES PATH PATHS DIR DIRS DIRECTORY ROOT PREFIX INCLUDEDIR LIBDIR LIBRARY LIBRARIES \
    LIBS DEPENDS CFLAGS LDFLAGS OTHER FOUND VERSION URL NAME TYPE LENGTH SIZE ADVANCED STRINGS";
const TOKEN_STARTS: &str = "ghp_ gho_ ghu_ ghs_ ghr_ github_pat_ glpat- xoxa- xoxb- xoxe- xoxp- xoxr- xoxs- AKIA ASIA AIza \
    sk- sk_live_ sk_test_ rk_live_ rk_test_ npm_ pypi-AgE hf_ eyJ";

pub struct Found<'a> {
    pub value: &'a str,
    /// The name that it is assigned to, if that gave it away.
    pub name: Option<&'a str>,
    pub reason: &'static str,
}

pub fn is_secret_by_name(name: &str, value: &str) -> bool {
    let value = value.trim();
    let is_constant = [
        "",
        "0",
        "1",
        "ON",
        "OFF",
        "YES",
        "NO",
        "TRUE",
        "FALSE",
        "Y",
        "N",
        "IGNORE",
        "DEFAULT",
        "AUTO",
        "NONE",
        "WANT",
        "DONT_WANT",
        "REDACTED",
    ]
    .iter()
    .any(|constant| value.eq_ignore_ascii_case(constant));
    // A variable or a macro only refers to the secret, and a path to the file that holds it.
    let is_reference = (value.starts_with('$') && value.contains(['{', '<', '(']))
        || (paths::is_absolute(value) && value.matches('/').count() > 1 && !value.contains(['+', '=']));
    !is_constant && !is_reference && !value.ends_with("NOTFOUND") && names_a_secret(name)
}

fn names_a_secret(name: &str) -> bool {
    let mut spaced = String::new();
    for (c, next) in name.chars().zip(name.chars().skip(1).chain([' '])) {
        spaced.push(if c.is_ascii_alphabetic() { c.to_ascii_uppercase() } else { ' ' });
        spaced.extend((c.is_ascii_lowercase() && next.is_ascii_uppercase()).then_some(' '));
    }
    let words = Vec::from_iter(spaced.split_whitespace());
    let Some((&last, before)) = words.split_last() else { return false };
    let ends_in = |word: &str, list: &[&str]| list.iter().any(|end| word.ends_with(end));
    let is_key = |word: &str| word.strip_suffix("KEY").is_some_and(|kind| ends_in(kind, &KINDS_OF_KEY));
    let is_secret = words.iter().any(|word| ends_in(word, &SECRET_WORDS) || is_key(word))
        || words.windows(2).any(|pair| pair[1] == "KEY" && ends_in(pair[0], &KINDS_OF_KEY))
        || (!before.is_empty() && SECRET_ENDINGS.contains(&last));
    let is_bookkeeping =
        ["FIND PACKAGE MESSAGE", "PKG CONFIG", "PKGCFG"].iter().any(|start| words.join(" ").starts_with(start));
    is_secret && !is_bookkeeping && !HARMLESS_ENDINGS.split(' ').any(|ending| ending == last)
}

/// All that looks secret within a text of any length.
pub fn find_in(text: &str) -> Vec<Found<'_>> {
    let mut found =
        Vec::from_iter(credentials(text).map(|value| Found { value, name: None, reason: "credentials in a URL" }));
    found.extend(assignments(text).map(|(name, value)| Found { value, name: Some(name), reason: BY_NAME }));
    if text.len() >= MIN_TOKEN_LENGTH {
        found.extend(tokens(text).chain(private_keys(text)).map(|value| Found {
            value,
            name: None,
            reason: "its shape",
        }));
    }
    found
}

fn run_of(text: &str, is_part: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !is_part(c)).unwrap_or(text.len())]
}

/// The password of `://user:password@`, or a user name that is long enough to be a token.
fn credentials(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices("://").filter_map(|(at, _)| {
        let (login, _) = run_of(&text[at + 3..], |c| !c.is_whitespace() && !"/?#\"".contains(c)).rsplit_once('@')?;
        let secret = login.split_once(':').map(|(_, password)| password).filter(|password| !password.is_empty());
        secret
            .or((login.len() >= MIN_TOKEN_LENGTH).then_some(login))
            .filter(|it| !it.contains("${") && *it != "REDACTED")
    })
}

/// Finds assignments such as `-DAPI_KEY=…` and `?access_token=…`.
fn assignments(text: &str) -> impl Iterator<Item = (&str, &str)> {
    memchr::memchr_iter(b'=', text.as_bytes()).filter_map(|at| {
        let name =
            &text[text[..at].trim_end_matches(|c: char| c.is_ascii_alphanumeric() || "_-".contains(c)).len()..at];
        let name = name.strip_prefix("-D").unwrap_or(name);
        let rest = text[at + 1..].trim_start_matches(['"', '\'', '\\']);
        let is_quoted = rest.len() < text.len() - at - 1;
        let value =
            run_of(rest, |c| !"\"'\\\n".contains(c) && (is_quoted || !(c.is_whitespace() || "&;)".contains(c))));
        (!value.starts_with([' ', ',', '=']) && is_secret_by_name(name, value)).then_some((name, value))
    })
}

fn tokens(text: &str) -> impl Iterator<Item = &str> {
    let is_of_token = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c);
    let starts = TOKEN_STARTS.split_whitespace().chain(["Bearer "]);
    starts.flat_map(move |start| {
        memmem::find_iter(text.as_bytes(), start).filter_map(move |at| {
            let is_within_word =
                text[..at].ends_with(|c: char| c.is_ascii_alphanumeric()) && !text[..at].ends_with("\\n");
            let token = match start {
                "Bearer " => run_of(&text[at + start.len()..], |c| is_of_token(c) || ".~+/=".contains(c)),
                "eyJ" => Some(run_of(&text[at..], |c| is_of_token(c) || c == '.'))
                    .filter(|it| it.matches('.').count() == 2)?,
                _ => run_of(&text[at..], is_of_token),
            };
            // Names such as npm_config_prefix_directory start in the same way.
            let is_random =
                token.contains(|c: char| c.is_ascii_digit()) && token.contains(|c: char| c.is_ascii_uppercase());
            (!is_within_word && is_random && token.len() >= MIN_TOKEN_LENGTH).then_some(token)
        })
    })
}

/// Each line of the key, since files break and escape lines in their own ways.
fn private_keys(text: &str) -> impl Iterator<Item = &str> {
    text.split("PRIVATE KEY-----").skip(1).flat_map(|rest| {
        let body = rest.split_once("-----END").map_or("", |(body, _)| body).split("\\n");
        body.flat_map(|part| part.split(|c: char| !c.is_ascii_alphanumeric() && !"+/=".contains(c)))
            .filter(|line| line.len() >= 8)
    })
}
