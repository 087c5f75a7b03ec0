//! Tests of the language against its definition: tables of cases, and random programs whose meaning
//! is computed by a reference implementation.

mod constraints;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::command::Context;
use crate::error::{Error, Limit, Result};
use crate::sat::Verdict;
use crate::sentence::Value;
use crate::source::Source;
use crate::testing::seeded;

fn counted(text: &str) -> Result<Count> {
    count(&Source::new("test", text), &SolveOptions::default(), &Context::default())
}

fn theory(text: &str) -> Theory {
    Theory::read(&Source::new("test", text), &GroundOptions::default(), &Context::default())
        .unwrap()
}

/// Whether two formulas are grounded to the same sentence, after the statements of `file`.
fn same(file: &str, a: &str, b: &str) -> bool {
    let mut theory = theory(file);
    let [a, b] = [a, b].map(|text| theory.formula(&Source::new("formula", text)).unwrap());
    a == b
}

#[test]
fn models_range_over_the_atoms_of_the_sentence() {
    for (text, models) in [
        ("a or b", "3"),
        ("a or not a", "2"),
        ("a or Top", "1"),
        ("a \\\\ b or c ;; a comment\ndata", "3"),
        ("atmost(0,[a,b])", "1"),
        ("atmost(2,[a,b]) atleast(0,[a,b])", "4"),
        ("atmost(5,[a,b])", "4"),
        ("atmost(-1,[a,b])", "0"),
        ("not exact(3,[a,b])", "4"),
        ("exact(1, p([1,2],[]))", "0"),
        ("exact(6, p([1..12]))", "924"),
        ("exact(1,[a,b]) <=> c", "4"),
        ("bigand $i in [3..1]: p($i) end", "1"),
        ("bigor $i in []: p($i) end", "0"),
        ("bigand $i in [1..100]: p($i) or not p($i) end", "1267650600228229401496703205376"),
    ] {
        assert_eq!(counted(text).unwrap().count, models, "{text}");
    }
}

#[test]
fn expressions_mean_what_the_manual_says() {
    let file = "$A = [1,2]  $B = [2,3]  $T(a) = 5  $p = p(1)  $late = 1  $late = 2
                #def $fib($n) = if $n < 2 then $n else $fib($n-1) + $fib($n-2) end
                #def $swap(($a,$b)) = ($b,$a)";
    for (text, meaning) in [
        ("a <=> b => c", "a <=> (b => c)"),
        ("a xor b and c or d", "((a xor b) and c) or d"),
        ("[m] p and not now>=2", "([m] p) and not (now>=2)"),
        ("¬a ∧ b ∨ c → d ⊕ ⊤", "not a and b or c => not d"),
        ("△h(2) △m p ↔ ◇m q ∧ □m now≥1", "{h,2} {m} p <=> <m> q and [m] now>=1"),
        ("{h} p and [+ q] r", "{h,0} p and [+0, q] r"),
        ("<m> (b and (a and Top) and not not b)", "not [m] not (a and b)"),
        ("(a <=> Bot) and (b <=> c)", "not a and (c <=> b)"),
        ("p(2*3 mod 2, -1+2, -7/2, -7 mod 2, int(sqrt(float(10))), abs(-3))", "p(2,1,0-3,0-1,3,3)"),
        ("p($A union $B inter [3], $A diff $B, union($A,$B))", "p([3], [1], [1..3])"),
        ("p(card(powerset($A)), card(q($A,$B)), card(q([],a)))", "p(4,4,0)"),
        ("p([c(10), c(2), 1, [a], b])", "p([1, b, c(2), c(10), [a]])"),
        ("p($T(a), $late, $fib(80), $swap((1,[a])))", "p(5, 2, 23416728348467685, ([a],1))"),
        ("$p(2) and p(\"a\")", "p(1,2) and p(a)"),
        ("if false <=> true then a else b end", "b"),
        ("bigor $i in [0..2] when $i != 0 and 2/$i == 2: p($i) end", "p(1)"),
        ("bigand e($u,$v),$w in [e(1,2)],[$u..$v]: p($w) q($v) end", "p(1) and p(2) and q(2)"),
        ("let $a,$b = 1,$a+1: p($a) or p($b)", "p(1) or p(2)"),
        ("exact(1, [\"m($x,$A)\" for $x in $B])", "exact(1, [\"m(2,[1,2])\", \"m(3,[1,2])\"])"),
        ("m in [m] and 1 in $A union $B and [1] subset $A and not empty($A)", "Top"),
        ("1 != 1 => p(1/0)", "Top"),
    ] {
        assert!(same(file, text, meaning), "{text}");
    }
    for (a, b) in [("p", "p and (q or not q)"), ("a <=> not b", "a xor b"), ("atleast(1,[a])", "a")]
    {
        assert!(!same("", a, b), "{a}");
    }
}

/// Invalid texts, each with words that its error must contain. `»` marks the error's location.
const ERRORS: &[(&str, &str)] = &[
    ("a »& b", "write `and`"),
    ("a »|| b", "write `or`"),
    ("»!a", "write `not`"),
    ("a »-> b", "write `=>`"),
    ("a »<-> b", "write `<=>`"),
    ("»# note", "`;;`"),
    ("a »// note", "`;;`"),
    ("»#fcat a: p", "`#fact`"),
    ("bigand $i in [1]:\n p($i)»", "of line 1 is still open"),
    ("bigand $i in [1] when $i »= 1: p end", "`==`"),
    ("$size = 1 p(»$sise)", "did you mean `$size`?"),
    ("a or »1", "found the integer `1`"),
    ("a or »[a]", "`bigor`"),
    ("bigand $i in [1] when »p($i): q end", "where $i = 1"),
    ("#def $f($n) = »1/$n\nbigand $i in [0]: p($f($i)) end", "in $f(0), called at test:2"),
    ("#def $f($i) = »1/$i\nbigand $i,$j in [7],[0]: p($f($j)) end", "test:2, where $i = 7, $j = 0"),
    ("$f(»$x) = $x+1", "`#def"),
    ("»now>1", "`now>=t`"),
    ("»[m]\np", "the same line"),
    ("exact(1,{a,b}»)", "a set is written"),
    ("»exact(1,a,b)", "`exact(k, [a,b])`"),
    ("p(»9223372036854775807 + 1)", "overflows"),
    ("bigand $i in [1] when »1/($i-1) < 2: p end", "divides by zero"),
    ("p(»1 + 1.0)", "`float(…)`"),
    ("a »AND b", "lower case"),
    ("p »(a)", "could start indices"),
    ("exact(1, »[1,2])", "a formula"),
    ("card(»1)", "built in"),
    ("1 < 2 »< 3", "do not chain"),
    ("»exists a: a", "not supported"),
    ("bigand »($u,$v) in [1]: p end", "does not fit"),
    ("#fact a: p\n#fact »a: q", "used twice"),
    ("#def $f($x) = 1\n#def »$f($x) = 2", "defined twice"),
    ("#def $f($n) = »$f($n+1)\n$f(0)", "does this recursion end?"),
    ("»#include \"other.ken\"", "cannot be opened"),
    ("»$a = 1", "no facts"),
    ("p\n»[m] p", "kenning belief"),
    ("{m} »[m] p", "level 0"),
    ("now>=»-1", "from 0"),
];

#[test]
fn each_error_has_a_location_a_cause_and_a_hint() {
    for (text, words) in ERRORS {
        let before = text.split('»').next().unwrap();
        let location = (before.split('\n').count(), before.rsplit('\n').next().unwrap().len() + 1);
        let Err(Error::Input(error)) = counted(&text.replace('»', "")) else { panic!("{text}") };
        assert!(error.to_string().contains(words) && error.hint().is_some(), "{error}");
        assert_eq!(error.line().zip(error.column()), Some(location), "{error}");
    }
}

#[test]
fn deep_input_is_read_or_refused_and_flat_input_has_no_limit() {
    let nested = |depth: usize, open: &str, close: &str| {
        format!("{}p{}", open.repeat(depth), close.repeat(depth))
    };
    let recursive = |depth| {
        format!(
            "#def $f($n) = if $n == 0 then p else not (((((((((((($f($n-1))))))))))))) end $f({depth})"
        )
    };
    for (open, close) in [
        ("(", ")"),
        ("not ", ""),
        ("f(", ")"),
        ("p and (p or ", ")"),
        ("bigand $i in [1]: ", " end"),
    ] {
        assert_eq!(counted(&nested(2000, open, close)).unwrap().count, "1", "{open}");
        assert!(matches!(counted(&nested(100_000, open, close)), Err(Error::Input(_))), "{open}");
    }
    assert_eq!(counted(&recursive(2000)).unwrap().count, "1");
    assert!(matches!(counted(&recursive(10_001)), Err(Error::Input(_))));
    for connective in [" and ", " or ", " xor ", " <=> ", "\n"] {
        assert_eq!(counted(&["p"; 30_001].join(connective)).unwrap().count, "1", "{connective}");
    }
}

#[test]
fn what_is_too_large_is_a_limit_that_names_its_statement() {
    for text in [
        "a\n$S = [1..5000001]",
        "a\n$S = powerset([1..23])",
        "a\nexact(1, p([1..3000],[1..3000]))",
        "#def $f($n,$t) = if $n == 0 then $t else $f($n-1, g($t,$t)) end\n$f(40,a)",
    ] {
        let Count { limit: Some(Limit::Size(limit)), complete: false, .. } = counted(text).unwrap()
        else {
            panic!("{text}")
        };
        assert!(limit.ends_with("in the statement at test:2"), "{limit}");
    }
}

/// A formula over the atoms `a`, `p(1,[b])` and `c`, with its text and its truth table. Bit r of
/// the table is the value in row r, where bits 0, 1 and 2 of r are the values of the atoms.
fn formula() -> impl Strategy<Value = (String, u8)> {
    let leaves = vec![("a", 0xaa), ("p(1,[b])", 0xcc), ("c", 0xf0), ("Top", 0xff), ("false", 0)];
    let leaf = proptest::sample::select(leaves).prop_map(|(text, table)| (text.to_owned(), table));
    leaf.prop_recursive(4, 24, 3, |inner| {
        let binary = (inner.clone(), 0..5_usize, inner.clone()).prop_map(|((a, x), operator, (b, y))| {
            let table = [x & y, x | y, x ^ y, !x | y, !(x ^ y)][operator];
            (format!("({a} {} {b})", ["and", "or", "xor", "=>", "<=>"][operator]), table)
        });
        let counting = (0..3_usize, -1..4_i32, vec(inner.clone(), 0..4)).prop_map(|(bound, k, members)| {
            let members = members.into_iter().unique_by(|member| member.1).collect_vec();
            let allowed = |row: &u8| {
                let count = members.iter().filter(|member| member.1 >> row & 1 == 1).count() as i32;
                [count == k, count <= k, count >= k][bound]
            };
            let set = members.iter().map(|(text, _)| format!("\"{text}\"")).join(",");
            (format!("{}({k},[{set}])", ["exact", "atmost", "atleast"][bound]), (0..8).filter(allowed).map(|row| 1 << row).sum())
        });
        prop_oneof![3 => binary, 1 => counting, 1 => inner.prop_map(|(a, x)| (format!("not {a}"), !x))]
    })
}

/// An integer expression in `$i`, which is 3, with its value unless it has none.
fn arithmetic() -> impl Strategy<Value = (String, Option<i64>)> {
    let number = prop_oneof![0..4_i64, Just(i64::MAX)].prop_map(|n| (n.to_string(), Some(n)));
    prop_oneof![number, Just(("$i".into(), Some(3)))].prop_recursive(6, 16, 2, |inner| {
        (inner.clone(), 0..7_usize, inner).prop_map(|((a, x), operator, (b, y))| {
            let rem = |x: i64, y: i64| (y != 0).then(|| x.wrapping_rem(y));
            let operators =
                [i64::checked_add, i64::checked_sub, i64::checked_mul, i64::checked_div, rem];
            match operator {
                5 => (format!("abs({a})"), x.and_then(i64::checked_abs)),
                6 => (format!("(-{a})"), x.and_then(i64::checked_neg)),
                _ => (
                    format!("({a} {} {b})", ["+", "-", "*", "/", "mod"][operator]),
                    x.zip(y).and_then(|(x, y)| operators[operator](x, y)),
                ),
            }
        })
    })
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn models_are_those_of_the_truth_table((text, table) in formula()) {
        // The second fact is always true, and makes all three atoms occur.
        let source = Source::new("test", format!("{text}\natleast(0, [a, \"p(1,[b])\", c])"));
        let (mut options, cx, mut rows) = (SolveOptions::default(), Context::default(), Vec::new());
        let bit = |atom: &String| 1 << ["a", "p(1,[b])", "c"].iter().position(|known| known == atom).unwrap();
        models(&source, &options, &cx, |found| {
            rows.push(found.model.iter().map(bit).sum::<u8>());
            Ok(())
        })?;
        rows.sort_unstable();
        prop_assert_eq!(rows, (0..8).filter(|row| table >> row & 1 == 1).collect_vec());
        prop_assert_eq!(count(&source, &options, &cx)?.count, table.count_ones().to_string());
        options.valid = true;
        prop_assert_eq!(solve(&source, &options, &cx)?.verdict == Verdict::Valid, table == 0xff);
    }

    #[test]
    fn a_printed_formula_reads_back_as_the_same_sentence((text, _) in formula()) {
        let mut theory = theory("");
        let sentence = theory.formula(&Source::new("formula", format!("[+1, {{h,2}} {text}] <m> {{m}} {text}")))?;
        let printed = theory.store.text(sentence)?;
        prop_assert_eq!(theory.formula(&Source::new("printed", &*printed))?, sentence, "{}", printed);
    }

    #[test]
    fn arithmetic_is_that_of_64_bits((text, value) in arithmetic()) {
        // `i64::MIN` has no literal, so the value v is written as `(v+1) - 1`. That in turn does
        // not work for `i64::MAX`, which is skipped.
        let number = value.map_or("0".into(), |value| format!("({} - 1)", i128::from(value) + 1));
        let answer = counted(&format!("let $i = 3: {text} == {number}")).ok().map(|count| count.count);
        if value != Some(i64::MAX) {
            prop_assert_eq!(answer, value.map(|_| "1".into()));
        }
    }

    #[test]
    fn no_text_causes_a_panic(words in vec(proptest::sample::select(WORDS), 0..12)) {
        let result = counted(&words.concat());
        prop_assert!(matches!(result, Ok(_) | Err(Error::Input(_))));
    }
}

/// Fragments from which random texts are made.
const WORDS: &[&str] = &[
    "a", "$x", "$x=", "1", "2.5", "(", ")", "[", "]", "{", "}", "\"", ",", ":", "..", " ", "\n",
    "-", " in ", " for ", " and ", "=>", ">=", "now", "bigand ", " end", "let ", "exact", "#def ",
    "#goal ", "#action ", "#fact ", "[m]", "[+", "△h", "é", " union ",
];

#[test]
fn a_define_replaces_every_assignment_and_may_use_the_files_globals() {
    let define = ["T=q", "b=$a+1"].map(String::from).into();
    let options = SolveOptions {
        grounding: GroundOptions { define, ..GroundOptions::default() },
        ..SolveOptions::default()
    };
    let solution = solve(
        &Source::new("test", "$a = 1  $T(x) = p  $T(x) and r($b)"),
        &options,
        &Context::default(),
    );
    assert_eq!(solution.unwrap().model.unwrap(), ["q(x)", "r(2)"]);
}

/// A condition on the integers `$i` and `$j`. Some divide by 0, and some overflow.
fn condition() -> impl Strategy<Value = String> {
    let leaves = ["$i", "$j", "$j", "$g", "0", "2", "7", "4611686018427387904", "$near($j)"];
    let number = proptest::sample::select(leaves.map(String::from).to_vec());
    let number = number.prop_recursive(2, 4, 2, |part| {
        let operator = proptest::sample::select(vec!["+", "-", "*", "/", "mod"]);
        prop_oneof![
            3 => (part.clone(), operator, part.clone()).prop_map(|(a, op, b)| format!("({a} {op} {b})")),
            1 => part.prop_map(|a| format!("abs(-{a})")),
        ]
    });
    let relation = proptest::sample::select(vec!["==", "!=", "<", "<=", ">", ">="]);
    let test = prop_oneof![
        3 => (number.clone(), relation, number.clone()).prop_map(|(a, sign, b)| format!("{a} {sign} {b}")),
        1 => (number.clone(), number).prop_map(|(a, b)| format!("$below({a}, {b})")),
    ];
    test.prop_recursive(2, 4, 2, |part| {
        let form = proptest::sample::select(vec!["and", "or", "and not", "or not"]);
        (part.clone(), form, part).prop_map(|(a, form, b)| format!("(({a}) {form} ({b}))"))
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_filter_agrees_with_the_general_evaluator(condition in condition()) {
        // The functions see the global `$i`, and not the loop's.
        let mut theory = theory("$g = 3  $i = 40  #def $near($x) = $x - $i  #def $below($j, $g) = $j < $g");
        // The filter does not handle `if`, so the second form forces the general evaluator.
        let [filtered, walked] = [condition.clone(), format!("if {condition} then Top else Bot end")].map(|when| {
            let text = format!("bigand $i, $j in [-1..1], [-3..70] when {when}: p($i, $j) end");
            theory.formula(&Source::new("formula", text)).ok()
        });
        prop_assert_eq!(filtered, walked);
    }
}

/// The names of the ground facts and beliefs of a file.
fn base_names(theory: &mut Theory) -> String {
    theory.base().unwrap().iter().map(|statement| statement.name(&theory.store)).join(" ")
}

#[test]
fn drop_removes_earlier_statements_and_frees_their_names() {
    let file = "#fact a($i) for $i in [1..3]: p($i)  #belief b: q  #fact c($i) for $i in []: r ";
    for (more, names) in [
        ("#drop a", "b"),
        ("#drop a(2)", "a(1) a(3) b"),
        ("#drop a($i) for $i in [1,3]", "a(2) b"),
        ("#drop a(2) #belief a(2): s", "a(1) a(3) b a(2)"),
        ("#drop b #fact b: s", "a(1) a(2) a(3) b"),
        ("#drop c #drop c #drop a(7)", "a(1) a(2) a(3) b"),
    ] {
        assert_eq!(base_names(&mut theory(&format!("{file}{more}"))), names, "{more}");
    }
}

#[test]
fn a_memoised_theory_grounds_as_a_fresh_one_does() {
    let text = "$n = 0  $m = 0  $k = $n + 1  $T(a) = $m  $k = 2 * $k
                #def $f($i) = p($i + $k)
                #fact direct($n): q  #fact called: $f(1)  #fact entry($T(a)): q
                #fact many($i) for $i in [1..3]: q  #drop many($m)";
    let (source, cx) = (Source::new("test", text), Context::default());
    let shown = |theory: &mut Theory| {
        let sentences = theory.base().unwrap().into_iter().map(|statement| statement.sentence);
        (
            sentences.map(|sentence| theory.store.text(sentence).unwrap()).collect_vec(),
            base_names(theory),
        )
    };
    let mut memoised = Theory::parse(&source, u64::MAX, &cx).unwrap().memoised();
    for (n, m) in [(1, 1), (1, 2), (2, 2), (2, 2), (1, 3)] {
        let given = [("$n", n), ("$m", m)];
        let given = given.map(|(name, value)| (memoised.store.symbol(name), Value::Int(value)));
        memoised.assign(&given).unwrap();
        let define = vec![format!("n={n}"), format!("m={m}")];
        let mut fresh = Theory::read(&source, &GroundOptions { define, ..Default::default() }, &cx);
        assert_eq!(shown(&mut memoised), shown(fresh.as_mut().unwrap()));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_model_has_the_greatest_weight((fact, models) in formula(), soft in vec((formula(), 1..9_u64), 1..6)) {
        let prefer = |(i, ((text, _), weight)): (usize, &((String, u8), u64))| {
            format!("#prefer s({i}): {text} #weight {weight}")
        };
        let text = format!("{fact}\n{}", soft.iter().enumerate().map(prefer).join("\n"));
        let solution = solve(&Source::new("test", text), &SolveOptions::default(), &Context::default())?;
        let met = |row: u8| soft.iter().enumerate().filter(move |(_, ((_, table), _))| table >> row & 1 == 1);
        let weight = |row: u8| met(row).map(|(_, (_, weight))| weight).sum::<u64>();
        let best = (0..8).filter(|row| models >> row & 1 == 1).map(weight).max();
        prop_assert_eq!(solution.preferences.as_ref().map(|found| found.weight), best);
        if let Some((model, found)) = solution.model.zip(solution.preferences) {
            let row = ["a", "p(1,[b])", "c"].iter().positions(|atom| model.iter().any(|it| it == atom));
            let row = row.map(|bit| 1 << bit).sum();
            prop_assert_eq!(found.preferred, met(row).map(|(i, _)| format!("s({i})")).collect_vec());
        }
    }
}
