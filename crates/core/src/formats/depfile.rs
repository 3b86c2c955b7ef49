//! Reads the `.d` file that a compiler leaves beside an object in a Makefile build.

pub fn has_depfile_name(name: &str) -> bool {
    name.ends_with(".o.d") || name.ends_with(".obj.d") || name.ends_with(".gch.d") || name.ends_with(".pch.d")
}

/// The object and the files that it was made from. Rules after the first only declare headers as phony.
pub fn read(text: &str) -> Option<(String, Vec<String>)> {
    let (mut words, mut word, mut outputs) = (Vec::new(), String::new(), None);
    let mut characters = text.trim_start().chars().filter(|&c| c != '\r').chain(['\n']).peekable();
    while let Some(c) = characters.next() {
        match (c, characters.peek()) {
            ('\\', Some(' ' | '#' | ':')) | ('$', Some('$')) => word.extend(characters.next()),
            // A colon that is followed by anything else belongs to a drive letter.
            (':', Some(' ' | '\t' | '\n')) | ('\\', Some('\n')) | (' ' | '\t' | '\n', _) => {
                words.extend((!word.is_empty()).then(|| std::mem::take(&mut word)));
                match c {
                    ':' => _ = outputs.get_or_insert(words.len()),
                    '\\' => _ = characters.next(),
                    '\n' => break,
                    _ => {}
                }
            }
            _ => word.push(c),
        }
    }
    let inputs = words.split_off(outputs?);
    Some((words.into_iter().next()?, inputs))
}

#[cfg(test)]
mod tests {
    #[test]
    fn escapes_drives_and_phony_rules() {
        let (object, inputs) =
            super::read("x.dir/a.c.o: \\\r\n C:/a\\ b/a.c C:\\inc\\$$\\#.h \\\n b.h\nb.h:\n").unwrap();
        assert_eq!(
            (object.as_str(), inputs),
            ("x.dir/a.c.o", ["C:/a b/a.c", "C:\\inc\\$#.h", "b.h"].map(String::from).to_vec())
        );
        assert_eq!((super::read("no rule"), super::read(": a")), (None, None));
    }
}
