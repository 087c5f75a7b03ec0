//! The command `solve`, which finds, counts or lists the models of a `.ken` file that has no belief
//! operators.
//!
//! Atoms are listed in *value order*, which is by name and then by indices, with numbers compared
//! as numbers.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{Cited, GroundOptions, Lowering, Named, Preferred, Role, Theory};
use crate::command::{Context, Report};
use crate::error::{Diagnostic, Error, Limit, Result, up_to_limit};
use crate::logic::{Circuit, Formula};
use crate::sat::{Encoding, Entailment, Facts, Model, Query, Solver, Tally, Verdict};
use crate::sentence::{Node, Sentence, Store};
use crate::source::{Source, nearest};
use crate::util::text::{quoted, wrapped};

/// The options of [`solve`], [`count`] and [`models`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SolveOptions {
    /// Ask whether the facts hold under every assignment
    #[cfg_attr(feature = "cli", arg(long))]
    pub valid: bool,
    /// If there is no model, name a subset-minimal set of facts that clash
    #[cfg_attr(feature = "cli", arg(long))]
    pub why: bool,
    /// Project models onto the atoms with these names
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAMES", value_delimiter = ','))]
    pub only: Vec<String>,
    /// Stop counting or listing after this many models
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub limit: Option<u64>,
    /// How the file is grounded.
    #[cfg_attr(feature = "cli", command(flatten))]
    #[serde(flatten)]
    pub grounding: GroundOptions,
}

/// The answer of [`solve`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// Whether the facts are satisfiable or, if that was asked, valid.
    pub verdict: Verdict,
    /// The true atoms of a model or of a counter-model, in value order.
    pub model: Option<Vec<String>>,
    /// If the file has `#prefer` statements, those that the model meets. No model has a greater
    /// total weight, unless there is a `limit`.
    #[serde(flatten)]
    pub preferences: Option<Preferred>,
    /// If a limit ended the search for a better model, a weight that no model exceeds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper_bound: Option<u64>,
    /// A subset-minimal unsatisfiable set of facts, by name, if one was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why: Option<Vec<String>>,
    /// Why the verdict is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    #[serde(skip)]
    cited: Cited,
}

/// One of the models that [`models`] lists.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TrueAtoms {
    /// Its true atoms, in value order.
    pub model: Vec<String>,
}

/// The answer of [`count`], and the totals of [`models`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Count {
    /// The number of models, in decimal. Unless it is `complete`, it is a lower bound.
    pub count: String,
    /// Whether there is no further model.
    pub complete: bool,
    /// The number of atoms in the ground facts. `None` if grounding did not finish.
    pub atoms: Option<usize>,
    /// The limit that cut the count short.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}

/// Decides the conjunction of a file's facts, and finds a model that meets `#prefer` statements of
/// the greatest total weight.
pub fn solve(source: &Source, options: &SolveOptions, cx: &Context) -> Result<Solution> {
    refuse(options.valid && options.why, "`--why` does not go with `--valid`")?;
    refuse(options.limit.is_some(), "`--limit` needs `--count` or `--all`")?;
    let solution = Problem::new(source, options, !options.valid, cx)
        .and_then(|problem| problem.decide(options, cx).inspect(|_| cx.discard(problem)));
    Ok(up_to_limit(solution)?.unwrap_or_else(|limit| Solution {
        limit: Some(limit),
        ..Solution::bare(Verdict::Unknown)
    }))
}

/// The CNF of a file's facts or, for validity, of their negation.
pub fn encode(source: &Source, options: &SolveOptions, cx: &Context) -> Result<Encoding> {
    let problem = Problem::new(source, options, !options.valid, cx)?;
    let meaning = if options.valid { "the facts are not valid" } else { "the facts have a model" };
    problem.query(cx).showing(problem.formulas(&problem.shown)).dimacs(meaning, &cx.budget)
}

/// Counts the models of a file's facts.
pub fn count(source: &Source, options: &SolveOptions, cx: &Context) -> Result<Count> {
    enumerate(source, options, cx, None)
}

/// Gives `each` the models of a file's facts as they are found, and returns their count.
pub fn models(
    source: &Source,
    options: &SolveOptions,
    cx: &Context,
    mut each: impl FnMut(TrueAtoms) -> Result<()>,
) -> Result<Count> {
    enumerate(source, options, cx, Some(&mut each))
}

/// Fails with `message` if the combination of options is `wrong`.
fn refuse(wrong: bool, message: &str) -> Result<()> {
    let hint = "ask one thing at a time: a model or `--why`, `--valid`, `--count`, or `--all`";
    if wrong { Err(Diagnostic::new(message).with_hint(hint).into()) } else { Ok(()) }
}

/// What receives each model, or `None` if models are only counted.
type Listener<'a> = Option<&'a mut dyn FnMut(TrueAtoms) -> Result<()>>;

fn enumerate(
    source: &Source,
    options: &SolveOptions,
    cx: &Context,
    each: Listener,
) -> Result<Count> {
    refuse(
        options.valid || options.why,
        "`--valid` and `--why` do not go with `--count` or `--all`",
    )?;
    let (mut tally, mut atoms) = (Tally::default(), None);
    let uses_preferences = false;
    let end = Problem::new(source, options, uses_preferences, cx).and_then(|problem| {
        atoms = Some(problem.vocabulary.len());
        let query = problem.query(cx).showing(problem.formulas(&problem.shown));
        let Some(each) = each else { return query.count(&mut tally, options.limit, None, cx) };
        let each = &mut |model: Model| each(TrueAtoms { model: problem.read(&model)?.0 });
        query.count(&mut tally, options.limit, Some(each), cx)
    });
    Ok(Count {
        limit: up_to_limit(end)?.err(),
        count: tally.count.to_string(),
        complete: tally.complete,
        atoms,
    })
}

/// A file, grounded and lowered.
struct Problem {
    store: Store,
    facts: Vec<Named>,
    /// The soft goals, if the file has any and they are wanted.
    preferences: Option<Vec<Named>>,
    /// The conjunction of the facts or, for `--valid`, its negation.
    whole: Sentence,
    /// The nodes of `whole` and of the soft goals, children first.
    cone: Vec<Sentence>,
    /// The atoms of `whole` and of the soft goals.
    vocabulary: Vec<Sentence>,
    /// The atoms of the vocabulary that `--only` selects.
    shown: Vec<Sentence>,
    circuit: Circuit,
    lowering: Lowering,
}

impl Problem {
    fn new(
        source: &Source,
        options: &SolveOptions,
        uses_preferences: bool,
        cx: &Context,
    ) -> Result<Problem> {
        let mut theory = Theory::read(source, &options.grounding, cx)?;
        let has_preferences = theory.has(Role::Prefer);
        // A file may consist of preferences alone.
        let facts =
            if has_preferences { theory.formula_facts()? } else { theory.required_facts()? };
        let preferences =
            (uses_preferences && has_preferences).then(|| theory.preferences()).transpose()?;
        let (mut store, soft) = (theory.into_store(), preferences.iter().flatten());
        if let Some(it) =
            facts.iter().chain(soft.clone()).find(|it| !store.is_propositional(it.sentence))
        {
            let message = format!("{} has a belief operator", it.described(&store));
            let hint = "use `kenning belief solve` or `kenning belief ask`";
            return Err(it.span().error(message, hint).into());
        }
        let whole = store.all(facts.iter().map(|fact| fact.sentence)).is(!options.valid);
        let roots = soft.map(|preference| preference.sentence).chain([whole]).collect_vec();
        let (cone, vocabulary) =
            (store.cone(roots.clone(), |_| false), store.leaves(roots.clone()));
        let shown = select_atoms(&store, &vocabulary, &options.only, cx)?;

        let (circuit, mut lowering) = (Circuit::new(), Lowering::default());
        // Each fact is lowered by itself too, for `--why`, since `whole` may have simplified to
        // `Bot`.
        let roots = facts.iter().map(|fact| fact.sentence).chain(roots);
        lowering.extend(&store, roots, &circuit, &cx.budget, |atom| {
            Lowering::variable(&store, &circuit, atom)
        })?;
        Ok(Problem { store, facts, preferences, whole, cone, vocabulary, shown, circuit, lowering })
    }

    fn formulas(&self, sentences: &[Sentence]) -> impl Iterator<Item = Formula> {
        sentences.iter().map(|&sentence| self.lowering.get(sentence))
    }

    fn query(&self, cx: &Context) -> Query {
        let query = Solver::new(&self.circuit, cx).query(&[self.lowering.get(self.whole)]);
        query.declaring(self.formulas(&self.vocabulary))
    }

    fn decide(&self, options: &SolveOptions, cx: &Context) -> Result<Solution> {
        let weighted = |it: &Named| (self.lowering.get(it.sentence), it.rank.unsigned_abs());
        let (query, mut solution) = (self.query(cx), Solution::bare(Verdict::Unknown));
        let model = match &self.preferences {
            Some(soft) => {
                let best = query.maximise(&soft.iter().map(weighted).collect_vec(), cx)?;
                solution.upper_bound = best.limit.is_some().then_some(best.upper_bound);
                solution.limit = best.limit;
                best.model
            }
            None => query.find_model(cx)?,
        };
        if solution.limit.is_none() {
            solution.verdict = Verdict::of(model.is_some(), options.valid);
        }
        if let Some(model) = model {
            let (atoms, preferences) = self.read(&model)?;
            (solution.model, solution.preferences) = (Some(atoms), preferences);
        }
        if options.why && solution.verdict == Verdict::Unsat {
            let mut facts = Facts::new(&self.circuit, cx);
            self.facts.iter().for_each(|fact| facts.add(fact, self.lowering.get(fact.sentence)));
            // The facts from which falsity follows are an unsatisfiable core.
            if let Entailment::Follows(clash) = facts.why(Formula::FALSE)? {
                solution.cited = Cited::new(&self.store, clash);
                solution.why = Some(solution.cited.names());
            }
        }
        Ok(solution)
    }

    /// Checks the model by evaluating the sentences themselves, independently of the circuit.
    /// Returns the shown atoms that are true, and the soft goals that are met.
    fn read(&self, model: &Model) -> Result<(Vec<String>, Option<Preferred>)> {
        let is_true = |atom: Sentence| model.value(self.lowering.get(atom));
        // The truth value of each node of the cone, which is sorted and holds no negations.
        let mut values = Vec::with_capacity(self.cone.len());
        let value = |values: &[bool], sentence: Sentence| {
            self.cone.binary_search(&sentence.positive()).is_ok_and(|index| values[index])
                != sentence.is_negated()
        };
        for &sentence in &self.cone {
            let holds = self.store.node(sentence).evaluate(|operand| value(&values, operand));
            values.push(holds.unwrap_or_else(|| is_true(sentence)));
        }
        if !value(&values, self.whole) {
            return Err(Error::Solver("the solver's model does not satisfy the facts".into()));
        }
        let atoms = self.shown.iter().filter(|&&atom| is_true(atom));
        let atoms = atoms.map(|&atom| self.store.show(self.store.value_of(atom)).to_string());
        let met = |soft: &Vec<Named>| {
            Preferred::new(&self.store, soft.iter().filter(|it| value(&values, it.sentence)))
        };
        Ok((atoms.collect(), self.preferences.as_ref().map(met)))
    }
}

/// The atoms of the vocabulary that have one of `names`, or all if there are none.
fn select_atoms(
    store: &Store,
    vocabulary: &[Sentence],
    names: &[String],
    cx: &Context,
) -> Result<Vec<Sentence>, Diagnostic> {
    let name = |&atom: &Sentence| {
        if let &Node::Atom(term) = store.node(atom) { store.name(term) } else { "" }
    };
    let names = names.iter().map(|name| name.trim()).collect_vec();
    if let Some(unknown) =
        names.iter().find(|name| name.is_empty() || store.known_symbol(name).is_none())
    {
        let hint = nearest(unknown, vocabulary.iter().map(name).dedup());
        return Err(Diagnostic::new(format!(
            "`--only` names {}, which the file never mentions",
            quoted(unknown)
        ))
        .with_hint(hint.unwrap_or("give names without their indices, as in `--only p,q`".into())));
    }
    for unused in
        names.iter().filter(|&&wanted| !vocabulary.iter().any(|atom| name(atom) == wanted))
    {
        cx.warn(|| {
            Diagnostic::new(format!(
                "`--only` names {}, but no atom of the facts is called that",
                quoted(unused)
            ))
        });
    }
    Ok(vocabulary
        .iter()
        .filter(|atom| names.is_empty() || names.contains(&name(atom)))
        .copied()
        .collect())
}

impl Solution {
    fn bare(verdict: Verdict) -> Solution {
        let cited = Cited::default();
        Solution {
            verdict,
            model: None,
            preferences: None,
            upper_bound: None,
            why: None,
            limit: None,
            cited,
        }
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.verdict.fmt(f)?;
        self.limit.iter().try_for_each(|limit| write!(f, ": {limit}"))?;
        self.model.iter().flatten().try_for_each(|atom| write!(f, "\n{atom}"))?;
        if let Some(met) = &self.preferences {
            write!(f, "\n{}", wrapped("", &met.to_string(), 2))?;
        }
        if let Some(bound) = self.upper_bound {
            write!(f, "\nNo model has a weight above {bound}.")?;
        }
        self.cited.fmt(f)
    }
}

impl Report for Solution {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}

impl fmt::Display for TrueAtoms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.model.join(" "))
    }
}

impl Report for TrueAtoms {}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Count { count, complete, limit, .. } = self.clone();
        fmt::Display::fmt(&crate::sat::Count { count, complete, limit }, f)
    }
}

impl Report for Count {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
