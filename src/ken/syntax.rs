//! The syntax tree of a file. Its nodes live in an arena, since even dropping a deep tree of boxes
//! could overflow the stack.
//!
//! The terms and the notation of the language are defined in `ken/mod.rs`.

use std::ops::{Index, Range};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::sentence::{Bound, Change, Store, Symbol, Value};
use crate::source::{Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Implies,
    Iff,
    Or,
    And,
    Xor,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    Subset,
    Inter,
    Union,
    Diff,
    Plus,
    Minus,
    Times,
    Divide,
    Mod,
}

/// The index of a node in the arena of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Expr(u32);

pub(super) type Exprs = Box<[Expr]>;

/// One grammar serves formulas and values; kinds are checked while grounding. A pattern is a tree
/// of `Term`s whose leaves are `Variable` or `Indexed`.
#[derive(Debug)]
pub(super) enum Syntax {
    Constant(Value),
    /// `$x`
    Variable(Symbol),
    /// `p(…)`, or a tuple if the name is empty.
    Term(Symbol, Exprs),
    /// `$f(…)`: a call, a table's entry, or a term with more indices. The number is its nesting
    /// depth in its statement, which counts towards the limit on recursion.
    Indexed(Symbol, Exprs, u32),
    /// `"formula"`, which uses a formula as a value.
    Quote(Expr),
    Set(Exprs),
    Range(Expr, Expr),
    /// `[member for binder]`
    Comprehension(Expr, Box<Binder>),
    /// `bigand` or `bigor`.
    Big(Junction, Box<Binder>, Expr),
    If(Expr, Expr, Expr),
    /// `let patterns = values: body`, with each pattern paired with its value.
    Let(Box<[(Expr, Expr)]>, Expr),
    Builtin(Function, Expr),
    /// `exact(k, set)`, `atmost(k, set)` or `atleast(k, set)`.
    Count(Bound, Expr, Expr),
    /// A unary minus.
    Negative(Expr),
    Not(Expr),
    Junction(Junction, Exprs),
    /// `=>` and `<=>`, which group to the right. Each operator follows its operand.
    Arrows(Box<[(Expr, Operator)]>, Expr),
    Compare(Operator, Expr, Expr),
    /// Arithmetic operators, set operators or `xor`, all of one precedence. They group to the left.
    Chain(Expr, Box<[(Operator, Expr)]>),
    /// `now>=time`
    Now(Expr),
    /// `[m] operand`, the machine's implicit belief.
    Box(Expr),
    /// `{agent, time} operand`, an explicit belief.
    Explicit(Expr, Option<Expr>, Expr),
    /// `[agent, time] operand`, an implicit belief.
    Implicit(Expr, Option<Expr>, Expr),
    /// `[+time, formula] operand`, `[* formula] operand` or `[- formula] operand`
    Update(Update, Expr),
}

/// A conjunction (`All`) or a disjunction (`Any`).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Junction {
    All,
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Card,
    Empty,
    Abs,
    Int,
    Float,
    Sqrt,
    Powerset,
}

/// The bracket of an update.
#[derive(Clone, Copy, Debug)]
pub(super) struct Update {
    /// The kind of update. The time of a `Learn` is not set until `time` is grounded.
    pub change: Change,
    pub time: Option<Expr>,
    pub formula: Expr,
}

/// The operator that `#revision` chooses. Each keeps some volatile beliefs that are consistent with
/// the core, and favours those of high priority.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Revision {
    /// It keeps each belief in turn that is consistent with those kept so far.
    #[default]
    Linear,
    /// It keeps the beliefs of every subset that is subset-maximal, level by level.
    Inclusion,
    /// It keeps the beliefs of every subset that is largest, level by level.
    Cardinality,
}

/// `patterns in sets when condition`
#[derive(Debug, Default)]
pub(super) struct Binder {
    /// Each pattern with its set, outermost loop first.
    pub loops: Box<[(Expr, Expr)]>,
    pub condition: Option<Expr>,
}

/// What a statement is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A core belief, which is never given up.
    Fact,
    /// A volatile belief, which revision may give up.
    Belief,
    /// A question to be answered from the beliefs.
    Ask,
    /// A formula that a planner is to make the machine believe.
    Goal,
    /// An update that a planner may choose, with its precondition.
    Action,
    /// A soft goal.
    Prefer,
    /// Atoms whose values a planner does not know.
    Hidden,
}

impl Role {
    pub(super) const COUNT: usize = Role::Hidden as usize + 1;

    /// What messages call a statement of this role.
    pub(crate) fn noun(self) -> &'static str {
        ["fact", "belief", "ask", "goal", "action", "preference", "declaration"][self as usize]
    }
}

/// The nodes that one piece of text was parsed into. They are contiguous in the arena.
pub(super) type Extent = Range<u32>;

/// A statement that has a [`Role`].
pub(super) struct Statement {
    pub role: Role,
    /// Whether it is a `#public` fact.
    pub is_public: bool,
    /// The term that names it.
    pub name: Option<Expr>,
    /// The loops of its `for`, which gives one instance for each binding.
    pub binder: Binder,
    /// Its formula. For an action this is the precondition.
    pub body: Expr,
    /// The effect of an action.
    pub update: Option<Update>,
    /// The `#priority` of a belief, or the `#weight` of a preference.
    pub rank: Option<Expr>,
    /// The later `#drop`s that remove some of its instances.
    pub drops: Vec<Rc<Removal>>,
    pub origin: Rc<Origin>,
    pub extent: Extent,
}

/// `#drop name(indices) for …`
pub(super) struct Removal {
    pub name: Expr,
    pub binder: Binder,
    pub extent: Extent,
}

/// Where a statement starts.
#[derive(Clone, Debug)]
pub(super) struct Origin {
    pub span: Span,
    /// How the file was named, if it was included.
    pub included: Option<Rc<str>>,
    pub line: usize,
    /// Counts the unnamed statements of one line and one role, from 1.
    pub nth: usize,
}

/// `target = value`, where the target is a `Variable` or `Indexed`.
pub(super) struct Assignment {
    pub target: Expr,
    pub value: Expr,
    pub extent: Extent,
}

/// A function, defined by `#def`.
pub(super) struct Def {
    pub parameters: Exprs,
    pub body: Expr,
    /// Whether the body is so cheap to evaluate that memoising its results would cost more.
    pub trivial: bool,
    pub span: Span,
    pub extent: Extent,
}

/// A file, with all that it includes.
#[derive(Default)]
pub(super) struct Program {
    pub sources: Vec<Source>,
    /// The label of each included file, as it appears in names such as `rules.ken line 7`.
    pub labels: Vec<Rc<str>>,
    pub assignments: Vec<Assignment>,
    pub defs: FxHashMap<Symbol, Def>,
    pub statements: Vec<Statement>,
    /// The name in each `#drop` so far, without its indices. Dropping such a name again is no
    /// error.
    pub dropped: Vec<Symbol>,
    pub revision: Revision,
    nodes: Vec<Syntax>,
    locations: Vec<Location>,
}

/// The byte range of a node's text, in the source with the index `source`. It is kept small,
/// since a file has a node for every few bytes.
#[derive(Clone, Copy)]
pub(super) struct Location {
    pub source: u32,
    pub start: u32,
    pub end: u32,
    /// Whether parentheses enclose it.
    pub grouped: bool,
}

impl Program {
    pub(super) fn add(&mut self, syntax: Syntax, location: Location) -> Expr {
        self.nodes.push(syntax);
        self.locations.push(location);
        Expr(self.nodes.len() as u32 - 1)
    }

    pub(super) fn location(&mut self, expr: Expr) -> &mut Location {
        &mut self.locations[expr.0 as usize]
    }

    /// Whether the expression is enclosed in parentheses.
    pub(super) fn is_grouped(&self, expr: Expr) -> bool {
        self.locations[expr.0 as usize].grouped
    }

    /// Whether the expression stands in a `.touist` file.
    pub(super) fn is_touist(&self, expr: Expr) -> bool {
        let name = self.sources[self.locations[expr.0 as usize].source as usize].name();
        name.rsplit('.').next().is_some_and(|extension| extension.eq_ignore_ascii_case("touist"))
    }

    pub(super) fn span(&self, expr: Expr) -> Span {
        let Location { source, start, end, .. } = self.locations[expr.0 as usize];
        self.sources[source as usize].span(start as usize..end as usize)
    }

    /// The global that an assignment sets, or the table in which it sets an entry.
    pub(super) fn assigned(&self, assignment: &Assignment) -> Option<Symbol> {
        match self[assignment.target] {
            Syntax::Variable(name) | Syntax::Indexed(name, ..) => Some(name),
            _ => None,
        }
    }

    /// The number of the next node.
    pub(super) fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    pub(super) fn within(&self, extent: &Extent) -> impl Iterator<Item = Expr> + use<> {
        extent.clone().map(Expr)
    }

    /// The nodes after `first`, up to and including `last`.
    pub(super) fn between(&self, first: Expr, last: Expr) -> impl Iterator<Item = Expr> + use<> {
        self.within(&(first.0 + 1..last.0 + 1))
    }

    /// The name of a term as it is written, and how many indices it has.
    pub(super) fn signature(&self, term: Expr, store: &Store) -> Option<(Symbol, usize)> {
        match self[term] {
            Syntax::Term(name, ref indices) => Some((name, indices.len())),
            Syntax::Constant(Value::Term(term)) => Some((store.head(term), 0)),
            _ => None,
        }
    }
}

impl Index<Expr> for Program {
    type Output = Syntax;

    fn index(&self, expr: Expr) -> &Syntax {
        &self.nodes[expr.0 as usize]
    }
}
