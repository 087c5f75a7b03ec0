//! Tables of names that users type, and suggestions for misspelt ones. Names match in any letter
//! case, and print as they were first written.

use std::borrow::Cow;

use indexmap::IndexMap;
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Span;
use crate::error::Diagnostic;
use crate::util::text::{listed, quoted};

/// The form in which words are compared: case-folded, and in Unicode normal form NFKC, which
/// unifies characters that can be typed in several ways (composed and decomposed `é`, full-width
/// digits).
pub(crate) fn folded(word: &str) -> Cow<'_, str> {
    if word.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        return word.into();
    }
    // Going through upper case unites `ß` with `ss`, and the two forms of sigma.
    let cased = word.nfkc().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
    cased.nfkc().collect::<String>().into()
}

/// The hint "did you mean …?", if one of `known` is within about one edit for every three letters
/// of `word`, or starts with a `word` of three bytes or more.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    // The edit distance takes quadratic time, so a huge word is cut short.
    let word: String = folded(word).chars().take(100).collect();
    let tolerance = (word.chars().count() + 1) / 3;
    let distance = |name: &str| match folded(name) {
        name if word.len() > 2 && name.starts_with(&word) => 0,
        name => strsim::damerau_levenshtein(&word, &name),
    };
    let best = known.into_iter().min_by_key(|name| distance(name))?;
    (distance(best) <= tolerance).then(|| format!("did you mean {}?", quoted(best)))
}

/// The declared names of one kind, numbered from 0.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    /// What is named, for messages: `player`.
    kind: &'static str,
    /// From the folded form to the form first written.
    written: IndexMap<String, String>,
}

impl Names {
    pub(crate) fn new<'a>(kind: &'static str, names: impl IntoIterator<Item = &'a str>) -> Names {
        let written = names.into_iter().map(|name| (folded(name).into(), name.into())).collect();
        Names { kind, written }
    }

    /// Adds a name, which must be new and made of letters and digits.
    pub(crate) fn declare(&mut self, span: &Span) -> Result<(), Diagnostic> {
        self.add(span.text(), &[]).map_err(|error| span.blame(error))
    }

    /// Like [`declare`](Self::declare), for a name that may also contain the `extra` characters.
    pub(crate) fn add(&mut self, name: &str, extra: &[char]) -> Result<(), Diagnostic> {
        let kind = self.kind;
        if !name.chars().all(|c| c.is_alphanumeric() || is_combining_mark(c) || extra.contains(&c))
        {
            let message = format!("{} cannot be the name of a {kind}", quoted(name));
            return Err(
                Diagnostic::new(message).with_hint("a name is one word of letters and digits")
            );
        }
        if self.written.contains_key(&*folded(name)) {
            let message = format!("two {kind}s are called {}", quoted(name));
            return Err(
                Diagnostic::new(message).with_hint("names must differ in more than letter case")
            );
        }
        self.written.insert(folded(name).into(), name.into());
        Ok(())
    }

    /// The index of the name `start`, or else of the only name with that prefix.
    pub(crate) fn find_by_prefix(&self, start: &str) -> Result<usize, Diagnostic> {
        let key = folded(start);
        let fitting = || {
            (0..)
                .zip(self.written.keys())
                .filter(|(_, name)| name.starts_with(&*key))
                .map(|(index, _)| index)
        };
        match fitting().at_most_one() {
            Ok(Some(only)) if !key.is_empty() => Ok(only),
            // Several names have the prefix, and none is the prefix itself.
            Err(_) if !self.written.contains_key(&*key) => {
                let message = format!("{} could be more than one {}", quoted(start), self.kind);
                Err(Diagnostic::new(message).with_hint(format!(
                    "is it {}?",
                    listed(fitting().map(|index| quoted(self.get(index))), "or")
                )))
            }
            _ => self.find(start),
        }
    }

    /// The index of a name.
    pub(crate) fn find(&self, name: &str) -> Result<usize, Diagnostic> {
        self.written.get_index_of(&*folded(name)).ok_or_else(|| {
            let all = || format!("the {}s are {}", self.kind, listed(self.iter(), "and"));
            Diagnostic::new(format!("no {} is called {}", self.kind, quoted(name)))
                .with_hint(nearest(name, self.iter()).unwrap_or_else(all))
        })
    }

    pub(crate) fn get(&self, index: usize) -> &str {
        &self.written[index]
    }

    pub(crate) fn len(&self) -> usize {
        self.written.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        self.written.values().map(String::as_str)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_match_however_they_were_typed() {
        let names = Names::new("player", ["Zoë", "Weiß", "Νίκος"]);
        let found = ["ZOE\u{308}", "WEISS", "ΝΊΚΟΣ"].map(|name| names.find(name).unwrap());
        assert_eq!(found, [0, 1, 2]);
        assert_eq!(names.find("Zoe").unwrap_err().hint(), Some("did you mean `Zoë`?"));
        let hint = "the players are Zoë, Weiß and Νίκος";
        assert_eq!(names.find("Tom").unwrap_err().hint(), Some(hint));
    }
}
