//! Reads YAML into a tree of strings with their positions. Scalars are not given types, so `no` and
//! `01` stay names.
//!
//! The tree is built from the events of `saphyr-parser`. The serde reader `serde-saphyr` takes 2.6
//! times as long on a game of 100,000 vertices, which would slow `seek check` on it by half.

use saphyr_parser::{Event, Marker, Parser, ScalarStyle};

use crate::budget::Budget;
use crate::error::{Diagnostic, Result};
use crate::source::{Name, Source, Span};
use crate::util::text::quoted;

/// The deepest nesting of lists and maps that is read. A game needs only three levels.
const MAX_DEPTH: usize = 32;

const QUOTE_IT: &str = "put a formula, or a name with signs in it, in 'single quotes'";

pub(super) struct Yaml {
    pub span: Span,
    value: Value,
}

enum Value {
    Nothing,
    Plain(String),
    Quoted(String),
    List(Vec<Yaml>),
    /// Keys and values, alternating.
    Map(Vec<Yaml>),
}

pub(super) fn read(source: &Source, budget: &Budget) -> Result<Yaml> {
    // Pasted text has no-break spaces, the parser rejects a tab after a colon, and U+001A is the
    // end-of-file mark of DOS.
    let source = source.reworded(spaced(source.text()).replace(":\t", ": ").replace('\u{1a}', ""));
    // Bytes that could not be decoded are tolerated only in comments, which start in these ways.
    source.check_decoded(&[" #", "\t#", "\n#"])?;
    refuse_tabs(&source)?;
    // The parser gives positions in characters, and a `Span` needs them in bytes.
    let text = source.text();
    let offsets: Vec<_> =
        if text.is_ascii() { Vec::new() } else { text.char_indices().map(|(at, _)| at).collect() };
    let offset = |mark: Marker| {
        if offsets.is_empty() {
            mark.index().min(text.len())
        } else {
            offsets.get(mark.index()).copied().unwrap_or(text.len())
        }
    };
    let span = |start, end| source.span(offset(start)..offset(end).max(offset(start)));

    // `open` is the stack of lists and maps that have not ended yet.
    let (mut open, mut root) = (Vec::<Yaml>::new(), None);
    for (index, event) in Parser::new_from_str(text).enumerate() {
        budget.check_at(index)?;
        let (event, place) = event.map_err(|error| {
            span(*error.marker(), *error.marker()).error(
                format!("this is not YAML: {}", error.info()),
                format!("check the indentation and the brackets; {QUOTE_IT}"),
            )
        })?;
        let span = span(place.start, place.end);
        let node = match event {
            Event::DocumentStart(_) if root.is_some() => {
                return Err(span
                    .error("this is a second document", "a file holds one game")
                    .into());
            }
            // An event has an anchor if its anchor id is not 0, and a tag if its last field is
            // `Some`.
            Event::Alias(_)
            | Event::Scalar(_, _, 1.., _)
            | Event::Scalar(.., Some(_))
            | Event::SequenceStart(1.., _)
            | Event::SequenceStart(_, Some(_))
            | Event::MappingStart(1.., _)
            | Event::MappingStart(_, Some(_)) => {
                return Err(span
                    .error(
                        "YAML's anchors (`&`, `*`) and tags (`!`) are not read",
                        format!("write the value out; {QUOTE_IT}"),
                    )
                    .into());
            }
            Event::SequenceStart(..) | Event::MappingStart(..) if open.len() == MAX_DEPTH => {
                return Err(span
                    .error(
                        "this is nested too deep for a game",
                        "a game has lists, and maps of lists",
                    )
                    .into());
            }
            Event::SequenceStart(..) | Event::MappingStart(..) => {
                let kind =
                    if matches!(event, Event::MappingStart(..)) { Value::Map } else { Value::List };
                open.push(Yaml { span, value: kind(Vec::new()) });
                None
            }
            Event::SequenceEnd | Event::MappingEnd => open.pop(),
            Event::Scalar(text, style, ..) => {
                Some(Yaml { value: Value::scalar(text.into(), style, &span), span })
            }
            _ => None,
        };
        // A finished node goes into the innermost open list or map, or else is the root.
        match (node, open.last_mut().map(|parent| &mut parent.value)) {
            (Some(node), Some(Value::List(children) | Value::Map(children))) => children.push(node),
            (node, _) => root = node.or(root),
        }
    }
    Ok(root.unwrap_or(Yaml { span: source.span(0..0), value: Value::Nothing }))
}

/// Replaces each no-break space by an ordinary one, unless it is between two letters or digits.
fn spaced(text: &str) -> String {
    let is_letter = |c: Option<char>| c.is_some_and(char::is_alphanumeric);
    text.split('\u{a0}')
        .map(String::from)
        .reduce(|before, after| {
            let is_within =
                is_letter(before.chars().next_back()) && is_letter(after.chars().next());
            before + if is_within { "\u{a0}" } else { " " } + &after
        })
        .unwrap_or_default()
}

fn refuse_tabs(source: &Source) -> Result<(), Diagnostic> {
    source.filled_lines().try_for_each(|line| {
        let tab = line.find("\t").filter(|_| line.text().trim_start_matches(' ').starts_with('\t'));
        tab.map_or(Ok(()), |tab| {
            Err(tab.error("this line is indented with a tab", "YAML indents with spaces"))
        })
    })
}

impl Value {
    fn scalar(text: String, style: ScalarStyle, span: &Span) -> Value {
        // Typographic quotes, as a word processor makes them, count as quotes too.
        let typeset =
            text.strip_prefix(['‘', '“', '„']).and_then(|text| text.strip_suffix(['’', '”', '“']));
        match (style, typeset) {
            // The parser makes up a `~` for a value that is left out.
            (ScalarStyle::Plain, _) if text.is_empty() || text == "~" && span.text() != "~" => {
                Value::Nothing
            }
            (ScalarStyle::Plain, Some(inner)) => Value::Quoted(inner.into()),
            (ScalarStyle::Plain, None) => Value::Plain(text),
            _ => Value::Quoted(text),
        }
    }
}

impl Yaml {
    pub(super) fn is_nothing(&self) -> bool {
        matches!(self.value, Value::Nothing)
    }

    fn is_not(&self, what: &str, hint: &str) -> Diagnostic {
        let found = match &self.value {
            Value::Nothing => "nothing".into(),
            Value::Plain(text) | Value::Quoted(text) => quoted(text),
            Value::List(_) => "a list".into(),
            Value::Map(_) => "a map".into(),
        };
        self.span.error(format!("expected {what}, found {found}"), hint)
    }

    pub(super) fn text(&self) -> Result<&str, Diagnostic> {
        match &self.value {
            Value::Plain(text) | Value::Quoted(text) if !text.is_empty() => Ok(text),
            _ => Err(self.is_not("a name or a text", QUOTE_IT)),
        }
    }

    /// A scalar's text. If it occurs literally in the file, the span is there, so that errors can
    /// point into it. Otherwise, as when it has escapes, the span is in a copy.
    pub(super) fn text_span(&self) -> Result<Span, Diagnostic> {
        let text = self.text()?;
        Ok(self.span.find(text).unwrap_or_else(|| {
            Source::starting_at(self.span.line(), self.span.source().name().into(), text.into())
                .whole()
        }))
    }

    /// The names of a list, whose brackets may be left out.
    pub(super) fn names(&self) -> Result<Vec<Name>, Diagnostic> {
        match &self.value {
            Value::Nothing => Ok(Vec::new()),
            Value::List(items) => items.iter().map(Yaml::name).collect(),
            Value::Map(_) => Err(self.is_not("a list", "write it as `[a, b]`")),
            Value::Quoted(_) => Ok(vec![self.name()?]),
            Value::Plain(_) => self.text_span()?.names(),
        }
    }

    fn name(&self) -> Result<Name, Diagnostic> {
        Ok(Name { text: self.text()?.into(), span: self.span.clone() })
    }

    /// The keys and values of a map. Keys that `fold` makes equal are refused.
    pub(super) fn entries(
        &self,
        fold: impl Fn(&str) -> String,
    ) -> Result<Vec<(Name, &Yaml)>, Diagnostic> {
        let children = match &self.value {
            Value::Map(children) => &children[..],
            Value::Nothing => &[],
            Value::List(items) if items.is_empty() => &[],
            _ => {
                return Err(self.is_not(
                    "a map",
                    "a game is YAML: write a `key: value` on each line, with a blank after the colon",
                ));
            }
        };
        let mut known = rustc_hash::FxHashSet::default();
        let key = |[key, _]: &[Yaml; 2]| {
            let name = key.name()?;
            match known.insert(fold(&name.text)) {
                true => Ok(name),
                false => Err(key.span.error(
                    format!("the key {} is given twice", quoted(&name.text)),
                    "merge the two",
                )),
            }
        };
        let pairs = children.as_chunks().0;
        pairs.iter().map(key).zip(pairs).map(|(name, [_, value])| Ok((name?, value))).collect()
    }
}
