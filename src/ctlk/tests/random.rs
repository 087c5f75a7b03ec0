//! Generates small random ISPL models and formulas, which use most features of the language.

use itertools::Itertools;

use super::reference::HORIZON;
use crate::util::rng::Rng;

const AGENTS: [&str; 3] = ["Environment", "Ann", "Bob"];

/// For each agent, its own variables (`OWN`) and those of the Environment that it observes
/// (`SEEN`). The last letter of a name gives the type: Boolean, number or enumeration.
const OWN: [&[&str]; 3] = [&["b", "n", "e"], &["e"], &["n", "b"]];
const SEEN: [&[&str]; 3] = [&[], &["Environment.b", "Environment.n"], &["Environment.b"]];

pub(super) struct Generator {
    rng: Rng,
    /// Whether the model has a clock that stops all change after `HORIZON` steps.
    pub is_clocked: bool,
    /// Whether the Environment has a hidden variable that is revealed only now and then, so that
    /// recall matters.
    has_secret: bool,
}

impl Generator {
    pub(super) fn new(seed: u64) -> Generator {
        Generator {
            rng: Rng::new(seed, 0),
            is_clocked: seed.is_multiple_of(2),
            has_secret: seed % 4 > 1,
        }
    }

    fn one<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.rng.below(choices.len())]
    }

    /// One of `variables` whose type is `kind`, or a constant of that type.
    fn leaf(&mut self, kind: char, variables: &[String]) -> String {
        let of_kind = self
            .rng
            .pick(variables.iter().filter(|name| name.ends_with(kind)))
            .filter(|_| self.rng.below(4) > 0);
        of_kind.cloned().unwrap_or_else(|| self.constant(kind).into())
    }

    fn constant(&mut self, kind: char) -> &'static str {
        self.one(match kind {
            'b' => &["true", "false"],
            'n' => &["-1", "0", "1"],
            _ => &["u", "v"],
        })
    }

    /// An arithmetic expression. A divisor is shifted away from -1..1, so that it is never 0.
    fn number(&mut self, variables: &[String], depth: usize) -> String {
        let mut part = || self.number(variables, depth - 1);
        if depth == 0 {
            return self.leaf('n', variables);
        }
        let (a, b) = (part(), part());
        match self.rng.below(8) {
            0 => format!("{a} / ({} {})", self.leaf('n', variables), self.one(&["+ 2", "- 3"])),
            1..=4 => format!("({a} {} {b})", self.one(&["+", "-", "*"])),
            _ => a,
        }
    }

    fn action(&mut self) -> String {
        format!("{}.Action {} {}", self.one(&AGENTS), self.one(&["=", "!="]), self.one(&["x", "y"]))
    }

    /// A condition on `variables` and, if `sees_actions`, on the agents' actions.
    fn condition(&mut self, variables: &[String], depth: usize, sees_actions: bool) -> String {
        let part =
            |generator: &mut Generator| generator.condition(variables, depth - 1, sees_actions);
        match self.rng.below(if depth > 0 { 9 } else { 5 }) {
            0 | 1 if sees_actions => self.action(),
            0 | 2 => format!(
                "{} {} {}",
                self.number(variables, 2),
                self.one(&["=", "<>", "<", "<=", ">", ">="]),
                self.number(variables, 1)
            ),
            1 | 3 => format!(
                "({} {} ~{}) = {}",
                self.leaf('b', variables),
                self.one(&["&", "|", "^"]),
                self.leaf('b', variables),
                self.leaf('b', variables)
            ),
            4 => format!("{} = {}", self.leaf('e', variables), self.leaf('e', variables)),
            5 => format!("!({})", part(self)),
            _ => format!("({} {} {})", part(self), self.one(&["and", "or", "or"]), part(self)),
        }
    }

    /// The section of agent number `agent` in `AGENTS`. `is_single` says whether the semantics is
    /// `SingleAssignment`, under which an evolution line assigns only one variable.
    fn agent(&mut self, agent: usize, is_single: bool) -> String {
        let variables =
            OWN[agent].iter().chain(SEEN[agent]).map(|name| name.to_string()).collect_vec();
        // A conjunct for guards, which disables their lines once the clock has stopped.
        let running = if self.is_clocked {
            format!(" and Environment.clock < {HORIZON}")
        } else {
            String::new()
        };
        let mut protocol = String::new();
        if self.rng.below(6) > 0 {
            for _ in 0..self.rng.below(3) {
                protocol += &format!(
                    "{}{running} : {{{}}};\n",
                    self.condition(&variables, 1, false),
                    self.one(&["x", "y", "x, y", "z"])
                );
            }
            protocol += &format!(
                "Environment.clock = {HORIZON} : {{x}};\n{}",
                self.one(&[
                    "Other : {x};",
                    "Other : {y};",
                    "Other : {y, z};",
                    "Other : {x};",
                    "Other : {x, y};",
                    ""
                ])
            );
        }
        let (mut evolution, keeps_secret) = (String::new(), self.has_secret && agent == 0);
        if keeps_secret {
            // The secret is `e`. These lines now and then change a variable that others observe, in
            // a way that may depend on it.
            let leak = self.one(&["b = (e = u)", "b = (e = v)", "n = 1 - n * n", "b = (e != w)"]);
            evolution = format!(
                "{leak} if b = false and ({} or e = u){running};\nb = false if b = true{running};\n",
                self.action()
            );
        }
        for _ in 0..self.rng.below(if keeps_secret { 2 } else { 5 }) {
            let count = if is_single { 1 } else { 1 + self.rng.below(2) };
            let targets = self.rng.shuffled(OWN[agent]).into_iter().take(count).collect_vec();
            let assign = |&&name: &&&str| match name {
                "n" if self.rng.below(3) == 0 => format!("n = {}", self.number(&variables, 1)),
                "b" if self.rng.below(2) == 0 => {
                    format!("b = ({})", self.condition(&variables, 0, true))
                }
                _ => format!("{name} = {}", self.leaf(name.chars().next().unwrap(), &variables)),
            };
            let assignments = targets.iter().map(assign).join(" and ");
            evolution +=
                &format!("{assignments} if {}{running};\n", self.condition(&variables, 1, true));
        }
        let declarations = [
            "Obsvars: b : boolean; end Obsvars Vars: n : -1..1; e : {u, v, w}; end Vars",
            "Lobsvars = {n}; Vars: e : {v, u}; end Vars",
            "Vars: n : -1..1; b : boolean; end Vars",
        ];
        let red = self.condition(&variables, 0, false);
        format!(
            "Agent {}\n{}\nRedStates: {red}; end RedStates\nActions = {{x, y, z}};\nProtocol: {protocol} end Protocol\nEvolution: {evolution} end Evolution\nend Agent\n",
            AGENTS[agent], declarations[agent]
        )
    }

    pub(super) fn model(&mut self) -> String {
        let is_single = self.rng.below(2) == 0;
        let mut text = format!("Semantics = {};\n", if is_single { "SA" } else { "MA" });
        text += &self
            .agent(0, is_single)
            .replace("Obsvars: ", &format!("Obsvars: clock : 0..{HORIZON}; "));
        if self.is_clocked {
            let tick = format!("clock = clock + 1 if clock < {HORIZON};");
            // Under `MultiAssignment` only one line fires, so each must advance the clock.
            let ticking = if is_single {
                text.clone()
            } else {
                text.replace(" if ", " and clock = clock + 1 if ")
            };
            text = ticking.replace("Evolution: ", &format!("Evolution: {tick}\n"));
        }
        text.extend([1, 2].map(|agent| self.agent(agent, is_single)));
        let all = (0..3)
            .flat_map(|agent| {
                OWN[agent].iter().map(move |name| format!("{}.{name}", AGENTS[agent]))
            })
            .collect_vec();
        let secret = self.has_secret.then_some("Environment.e");
        let mut atoms = [(); 3].map(|()| self.condition(&all, 1, false));
        secret.inspect(|secret| atoms[0] = format!("{secret} = u"));
        let atoms = ["p", "q", "r"]
            .iter()
            .zip(atoms)
            .map(|(atom, condition)| format!("{atom} if {condition};\n"))
            .join("");
        // The initial condition leaves two variables free, of which the secret, if any, is one.
        let fixed = self
            .rng
            .shuffled(&all)
            .into_iter()
            .filter(|name| secret != Some(name))
            .skip(2 - secret.iter().len())
            .collect_vec();
        let initial = fixed
            .iter()
            .map(|name| format!("{name} = {}", self.constant(name.chars().last().unwrap())))
            .join(" and ");
        let fairness = self.one(&["", "", "", "p or q;", "q -> r; !p or r;", "EX p or AF q;"]);
        text + &format!(
            "Evaluation {atoms} end Evaluation\nInitStates Environment.clock = 0 and {initial}; end InitStates\nGroups g = {{Ann, Bob}}; h = {{Ann}}; end Groups\nFairness {fairness} end Fairness\n"
        )
    }

    /// An optional condition on actions, to follow a temporal operator.
    fn index(&mut self) -> String {
        match self.rng.below(6) {
            0 => "{true}".into(),
            1 => format!("{{{} or {}}}", self.action(), self.action()),
            _ => String::new(),
        }
    }

    /// A random formula. The reference implementation's knowledge is exact only up to `HORIZON`, so
    /// knowledge operators are generated only for the next `within` steps, and not at all if it is
    /// `None`. In a clocked model, temporal operators do not reduce `within`.
    pub(super) fn formula(&mut self, depth: usize, within: Option<usize>) -> String {
        let later = |steps: usize| {
            if self.is_clocked {
                within
            } else {
                within.and_then(|within| within.checked_sub(steps))
            }
        };
        // What remains of `within` after one step, and after arbitrarily many.
        let (next, ever) = (later(1), later(HORIZON + 1));
        let part = |generator: &mut Generator, within| generator.formula(depth - 1, within);
        match if depth == 0 { 0 } else { self.rng.below(16) } {
            0 => self
                .one(&["p", "q", "r", "p", "q", "!r", "Ann.RedStates", "Bob.GreenStates"])
                .into(),
            1 => format!("!{}", part(self, within)),
            2 | 3 => format!(
                "({} {} {})",
                part(self, within),
                self.one(&["and", "or", "->"]),
                part(self, within)
            ),
            4 | 5 => format!("{}{} {}", self.one(&["AX", "EX"]), self.index(), part(self, next)),
            6..=10 if within.is_some() => format!(
                "{}, {})",
                self.one(&["K(Ann", "K(Bob", "K(Bob", "S(Ann", "GK(g", "DK(g", "GCK(g"]),
                part(self, within)
            ),
            11 => format!(
                "{}{}({} U {})",
                self.one(&["A", "E"]),
                self.index(),
                part(self, ever),
                part(self, ever)
            ),
            12 => format!(
                "<{}>{} {}",
                self.one(&["g", "h"]),
                self.one(&["X", "F", "G"]),
                part(self, ever)
            ),
            13 if self.rng.below(2) == 0 => format!("O(Ann, {})", part(self, ever)),
            _ => format!(
                "{}{} {}",
                self.one(&["AF", "EF", "AG", "EG"]),
                self.index(),
                part(self, ever)
            ),
        }
    }

    /// A formula about what someone knows after a few steps, whose value is likely to depend on
    /// recall.
    pub(super) fn recall_formula(&mut self) -> String {
        let steps = (0..2 + self.rng.below(2)).map(|_| self.one(&["EX ", "EX ", "AX "])).join("");
        let knowers = ["K(Ann", "K(Bob", "K(Bob", "!K(Ann", "GK(g", "DK(g", "GCK(g"];
        let depth = 1 + self.rng.below(3);
        let known = (0..depth)
            .fold("p".into(), |known: String, _| format!("{}, {known})", self.one(&knowers)));
        format!("p -> {steps}({known} and {})", self.one(&["true", "true", "q", "!q"]))
    }

    /// A goal for the engine `sat`, in which knowledge occurs only negated.
    fn ignorance(&mut self, depth: usize) -> String {
        let part = |generator: &mut Generator| generator.ignorance(depth - 1);
        match if depth == 0 { 0 } else { self.rng.below(5) } {
            0 => self.one(&["p", "q", "!q", "r", "!r"]).into(),
            1 | 2 => format!("({} {} {})", part(self), self.one(&["and", "and", "or"]), part(self)),
            _ => format!("!{}, !{})", self.one(&["K(Ann", "K(Bob", "GK(g", "DK(g"]), part(self)),
        }
    }

    /// A formula that the engine `sat` supports.
    pub(super) fn bounded_formula(&mut self) -> String {
        let (operator, negation) = [("AG", "!"), ("EF", ""), ("!EF", "")][self.rng.below(3)];
        format!("{operator}{} {negation}{}", self.index(), self.ignorance(3))
    }
}
