//! Parses ISPL, the language of the model checker MCMAS, into a model and a list of formulas.
//!
//! The parser is recursive descent, and this file reads the sections of a file in their fixed
//! order. An agent may mention the actions of agents that are declared after it, so the agents'
//! expressions are first parsed as they are written (`expression`). Their names are resolved and
//! their types checked (`scope`) once all agents are known.

mod agent;
mod directory;
mod expression;
mod formula;
mod scope;
mod token;

use itertools::Itertools;

use super::model::{Condition, Model};
use super::property::Property;
use crate::budget::Budget;
use crate::error::{Diagnostic, Result};
use crate::source::{Parsed, Source, Span};
use directory::Directory;
use formula::Formulas;
pub(super) use formula::Question;
use scope::{Location, Scope};
use token::{END_OF_INPUT, Kind, Reader};

const ORDER_HINT: &str = "a file has its agents, `Evaluation`, `InitStates`, `Groups`, `Fairness` and `Formulae`, in this order";

/// A model and the formulas to check on it.
pub(super) struct Task {
    pub model: Model,
    pub questions: Vec<Question>,
    /// The fairness conditions that have modal operators. The others are in `Model::fairness`.
    pub modal_fairness: Vec<Property>,
    /// Warnings about input that is legal but is probably a mistake.
    pub warnings: Vec<String>,
    /// Where the condition of `InitStates` stands in the source.
    initial: Span,
}

impl Task {
    /// Parses an ISPL file. If `formulas` is not empty, it replaces the formulas of the file.
    pub(super) fn read(source: &Source, formulas: &[String], budget: &Budget) -> Result<Task> {
        let reader = Reader::new(source, budget)?;
        let mut file = FileParser {
            reader,
            model: Model::default(),
            names: Directory::default(),
            public: Vec::new(),
            modal_fairness: Vec::new(),
            atom_texts: Vec::new(),
        };
        let initial = file.system()?;
        let questions = if formulas.is_empty() {
            file.questions()?
        } else {
            file.replacement_questions(formulas, budget)?
        };
        Ok(Task {
            model: file.model,
            questions,
            modal_fairness: file.modal_fairness,
            warnings: file.names.warnings.take(),
            initial,
        })
    }

    /// The error that an engine reports when it finds that no state is initial.
    pub(super) fn no_initial_state(&self) -> Diagnostic {
        self.initial.error(
            "no state is initial",
            "the condition contradicts itself, or asks for a value outside a variable's domain",
        )
    }
}

/// The state of the parser: the remaining tokens, and the part of the model that has been read.
struct FileParser {
    reader: Reader,
    model: Model,
    names: Directory,
    /// The Environment's `Obsvars`, which all agents observe.
    public: Vec<usize>,
    modal_fairness: Vec<Property>,
    /// The source text of each atom's condition, against which a repeated declaration is compared.
    atom_texts: Vec<Span>,
}

impl FileParser {
    /// Reads a section from `keyword` to `end keyword`, and returns its items, each of which ends
    /// with `;`. A missing section has no items.
    fn section<T>(
        &mut self,
        keyword: &str,
        mut item: impl FnMut(&mut FileParser) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        if self.reader.eat(keyword) {
            self.reader.eat(":");
            while !matches!(self.reader.look(0), "end" | END_OF_INPUT) {
                items.push(item(self)?);
                self.reader.expect(&[";"], &format!("each entry of `{keyword}` ends with `;`, and the section with `end {keyword}`"))?;
            }
            self.reader
                .expect(&["end", keyword], &format!("the section ends with `end {keyword}`"))?;
        }
        Ok(items)
    }

    /// Reads everything before `Formulae`, and returns the span of the condition of `InitStates`.
    fn system(&mut self) -> Parsed<Span> {
        let is_single_assignment = self.semantics()?;
        self.reader.expect(
            &["Agent"],
            "an ISPL file starts with an agent; `kenning examples peek.ispl` shows one",
        )?;
        let mut behaviours = vec![self.agent()?];
        while self.reader.eat("Agent") {
            behaviours.push(self.agent()?);
        }
        for (agent, behaviour) in behaviours.into_iter().enumerate() {
            behaviour.resolve(agent, is_single_assignment, &mut self.model, &self.names)?;
        }
        self.section("Evaluation", FileParser::atom)?;
        let initial = self.initial()?;
        self.section("Groups", FileParser::group)?;
        self.section("Fairness", FileParser::fairness)?;
        if !matches!(self.reader.look(0), "Formulae" | END_OF_INPUT) {
            self.reader.expect(&["Formulae"], ORDER_HINT)?;
        }
        Ok(initial)
    }

    /// Reads the optional `Semantics` line, and returns whether it chooses `SingleAssignment`.
    fn semantics(&mut self) -> Parsed<bool> {
        let (reader, hint) = (
            &mut self.reader,
            "write `Semantics = MultiAssignment;` or `Semantics = SingleAssignment;`",
        );
        if !reader.eat("Semantics") {
            return Ok(false);
        }
        reader.expect(&["="], hint)?;
        let is_single_assignment = reader.eat("SingleAssignment") || reader.eat("SA");
        if !(is_single_assignment || reader.eat("MultiAssignment") || reader.eat("MA")) {
            return Err(reader.cursor.expected("a semantics", hint));
        }
        reader.expect(&[";"], hint).map(|()| is_single_assignment)
    }

    fn condition(&mut self) -> Parsed<(Condition, Span)> {
        let expression = self.reader.expression()?;
        let scope = Scope { model: &self.model, names: &self.names, location: Location::Global };
        Ok((scope.condition(&expression)?, expression.span))
    }

    /// Reads a line of `Evaluation`, which defines an atomic proposition.
    fn atom(&mut self) -> Parsed<()> {
        let name = self.reader.name("an atom")?;
        self.reader
            .expect(&["if"], "an atom is declared like `up if Environment.coin = heads;`")?;
        let (condition, text) = self.condition()?;
        if let Some(first) = self.model.atoms.get_index_of(name.text()) {
            // A repeated declaration counts as the same if it differs only in white space.
            let [first, second] =
                [&self.atom_texts[first], &text].map(|it| it.text().split_whitespace().join(""));
            return self.names.repeated("atom", &name, first == second);
        }
        self.model.atoms.insert(name.text().into(), condition);
        self.atom_texts.push(text);
        Ok(())
    }

    /// Reads `InitStates`, and returns the span of its condition. If the section is empty, all
    /// states are initial, and the span is that of the keyword.
    fn initial(&mut self) -> Parsed<Span> {
        let keyword = self.reader.cursor.span(self.reader.cursor.peek());
        // `section` accepts a missing section, but this one is required.
        if keyword.text() != "InitStates" {
            self.reader.expect(&["InitStates"], ORDER_HINT)?;
        }
        let mut conditions = self.section("InitStates", FileParser::condition)?.into_iter();
        let (condition, span) = conditions.next().unwrap_or((Condition::Constant(true), keyword));
        self.model.initial = condition;
        match conditions.next() {
            Some((_, second)) => {
                Err(second
                    .error("`InitStates` has only one condition", "join them by `and` or `or`"))
            }
            None => Ok(span),
        }
    }

    fn group(&mut self) -> Parsed<()> {
        let name = self.reader.name("a group")?;
        self.reader.expect(&["="], "a group is declared like `g = {Ann, Bob};`")?;
        let members: Vec<_> = self
            .reader
            .names("an agent")?
            .iter()
            .map(|member| self.names.agent(member))
            .try_collect()?;
        let members = members.into_iter().unique().collect_vec();
        let Some(earlier) = self.model.groups.insert(name.text().into(), members.clone()) else {
            return Ok(());
        };
        let is_same = earlier.iter().sorted().eq(members.iter().sorted());
        self.names.repeated("group", &name, is_same)
    }

    fn formulas(&mut self) -> Formulas<'_> {
        Formulas { reader: &mut self.reader, model: &self.model, names: &self.names }
    }

    fn fairness(&mut self) -> Parsed<()> {
        match self.formulas().formula()? {
            Property::State(condition) => self.model.fairness.push(condition),
            modal => self.modal_fairness.push(modal),
        }
        Ok(())
    }

    /// Fails with `hint` unless the input is at its end.
    fn finish(&self, hint: &str) -> Parsed<()> {
        if self.reader.cursor.peek().kind == Kind::End {
            Ok(())
        } else {
            Err(self.reader.cursor.expected("nothing more", hint))
        }
    }

    fn questions(&mut self) -> Parsed<Vec<Question>> {
        let keyword = self.reader.cursor.span(self.reader.cursor.peek());
        let questions = self.section("Formulae", |file| file.formulas().question())?;
        self.finish(ORDER_HINT)?;
        if questions.is_empty() {
            return Err(keyword.error(
                "there is no formula to check",
                "write one under `Formulae`, or give one with `--formula`",
            ));
        }
        Ok(questions)
    }

    /// Skips the file's own formulas without parsing them, and parses `formulas` instead.
    fn replacement_questions(
        &mut self,
        formulas: &[String],
        budget: &Budget,
    ) -> Result<Vec<Question>> {
        while self.reader.look(0) != END_OF_INPUT {
            if self.reader.eat("end") && self.reader.eat("Formulae") {
                break;
            }
            self.reader.take();
        }
        self.finish(ORDER_HINT)?;
        let read = |text: &String| {
            self.reader = Reader::new(&Source::new("--formula", text), budget)?;
            let question = self.formulas().question()?;
            self.reader.eat(";");
            self.finish("the connectives are `!`, `and`, `or` and `->`; give each formula its own `--formula`")?;
            Ok(question)
        };
        formulas.iter().map(read).collect()
    }
}
