//! Tests of cardinality constraints, weights and `$reach`, by their numbers of models.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;

use super::{counted, same};
use crate::command::Context;
use crate::ken::{SolveOptions, solve};
use crate::source::Source;
use crate::testing::seeded;

/// The number of models of a formula and of its negation.
fn counts_both_ways(file: &str, formula: &str) -> [usize; 2] {
    ["", "not"]
        .map(|sign| counted(&format!("{file}\n{sign} {formula}")).unwrap().count.parse().unwrap())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn weighted_members_count_as_in_arithmetic(
        members in vec((0..5_usize, any::<bool>(), prop_oneof![-3..5_i64, -400..900_i64]), 1..8),
        // The bound is near the weight of some of the members, so that `exact` can hold.
        (chosen, offset) in (any::<u8>(), -1..2_i64),
        keyword in proptest::sample::select(&["exact", "atmost", "atleast"]),
    ) {
        let members = members.into_iter().unique().collect_vec();
        let k: i64 = members.iter().enumerate().map(|(index, it)| i64::from(chosen >> index & 1) * it.2).sum::<i64>() + offset;
        let written = members.iter().map(|(atom, sign, weight)| format!("(\"{} p({atom})\", {weight})", if *sign { "" } else { "not" }));
        let atoms = members.iter().map(|it| it.0).unique().collect_vec();
        let holding = atoms.iter().powerset().filter(|true_atoms| {
            let sum: i64 = members.iter().filter(|it| true_atoms.contains(&&it.0) == it.1).map(|it| it.2).sum();
            match keyword { "exact" => sum == k, "atmost" => sum <= k, _ => sum >= k }
        });
        let holding = holding.count();
        let formula = format!("{keyword}({k}, [{}])", written.format(", "));
        prop_assert_eq!(counts_both_ways("", &formula), [holding, (1 << atoms.len()) - holding], "{}", formula);
    }

    #[test]
    fn reach_holds_exactly_if_a_search_finds_a_path(
        arcs in vec((0..6_usize, 0..6_usize, 0..9_usize, any::<bool>()), 0..16),
        questions in vec((0..7_usize, 0..7_usize), 2),
    ) {
        // Atom 8 stands for `Top`.
        let formula = |atom: usize| if atom == 8 { "Top".into() } else { format!("e({atom})") };
        let written = arcs.iter().map(|&(from, to, atom, sign)| format!("({from}, {to}, \"{} {}\")", if sign { "" } else { "not" }, formula(atom)));
        let atoms = arcs.iter().map(|arc| arc.2).filter(|&atom| atom != 8).unique().collect_vec();
        let holding = atoms.iter().powerset().filter(|true_atoms| {
            let reaches = |&(from, to): &(usize, usize)| {
                let mut reached = vec![from];
                let open = arcs.iter().filter(|arc| (arc.2 == 8 || true_atoms.contains(&&arc.2)) == arc.3);
                while let Some(arc) = open.clone().find(|arc| reached.contains(&arc.0) && !reached.contains(&arc.1)) {
                    reached.push(arc.1);
                }
                reached.contains(&to)
            };
            reaches(&questions[0]) != reaches(&questions[1])
        });
        let holding = holding.count();
        let calls = questions.iter().map(|(from, to)| format!("$reach({from}, {to}, $Arcs)")).join(" xor ");
        let file = format!("$Arcs = [{}]", written.format(", "));
        prop_assert_eq!(counts_both_ways(&file, &format!("({calls})")), [holding, (1 << atoms.len()) - holding]);
    }
}

#[test]
fn calls_that_come_to_the_same_formula_are_different_members() {
    for (text, count) in [
        ("$A = [(0,1,e), (0,2,e)]  atleast(2, [$reach(0,$v,$A) for $v in [1,2]])", "1"),
        ("$A = [(0,1,e), (1,2,Top), (2,3,f)]  exact(4, [$reach(0,$v,$A) for $v in [0..3]])", "1"),
        ("$A = [(0,1,e)]  atleast(2, [$reach(0,1,$A), $reach(0,1,$A)])", "0"),
        ("atleast(2, [atleast($k, [(a,2)]) for $k in [1,2]])", "1"),
    ] {
        assert_eq!(counted(text).unwrap().count, count, "{text}");
    }
}

#[test]
fn members_that_reduce_to_top_are_refused_where_merging_them_changes_the_answer() {
    let arcs = "$A = [(0,1,Top), (0,2,Top), (0,3,Bot)]  #def $ok($v) = $reach(0,$v,$A)";
    for text in [
        "atleast(2, [$reach(0,$v,$A) for $v in [1..3]])",
        "atmost(1, [$ok(1), $ok(2)])",
        "atmost(2, [1 < 2, Top, a])",
        "exact(1, [\"$v < 3 or p($v)\" for $v in [1..3]])",
        "atmost(5, [($ok($v), 3) for $v in [1..3]])",
        "atleast(-1, [($ok(1), -2), ($ok(2), -2), (a, 1)])",
        "atleast(2, [$ok($v) for $v in [1..3]] union [a])",
        "atleast(2, [$ok(1)] union [$ok(2), a] diff [a])",
        "exact(2, let $n = 3: [$v < $n for $v in [1..4]])",
        "exact(2, if true then [$ok(1), $ok(2)] else [] end)",
    ] {
        let error = counted(&format!("{arcs}\n{text}")).unwrap_err().to_string();
        assert!(error.contains("reduce to `Top`"), "{text}: {error}");
    }
    for (text, count) in [
        ("atleast(1, [$ok($v) for $v in [1..3]])", "1"),
        ("atmost(3, [$ok(1), $ok(2), a])", "2"),
        ("atleast(2, [$ok($v) for $v in [2,3]])", "0"),
        ("exact(3, [($ok($v), $v) for $v in [1..3]])", "1"),
        ("atmost(7, [($ok(1), 3), ($ok(2), 3), a])", "2"),
        ("atleast(3, [($ok($v), 3) for $v in [1..3]])", "1"),
        ("exact(1, [$ok(1), $ok(2), a] diff [Top])", "1"),
        ("exact(1, [Top, Top])", "1"),
        // These two are what the hint suggests.
        ("card([$v for $v in [1..3] when $ok($v)]) == 2", "1"),
        ("bigand $v in [1..3]: holds($v) <=> $ok($v) end  exact(2, holds([1..3]))", "1"),
    ] {
        assert_eq!(counted(&format!("{arcs}\n{text}")).unwrap().count, count, "{text}");
    }
}

#[test]
fn reach_is_a_condition_on_a_known_graph_and_gives_way_to_a_files_own() {
    let arcs = "$A = [(a,b,Top), (b,c,Top), (c,d,Bot)]";
    assert!(same(arcs, "p([$v for $v in [a,b,c,d] when $reach(b,$v,$A)])", "p([b,c])"));
    assert!(same("#def $reach($x) = q($x)", "$reach(1)", "q(1)"));
    assert!(same("$reach(1,2,[]) = t", "$reach(1,2,[])", "t"));
    for (text, words) in [
        ("$reach(1,2)", "takes two vertices"),
        ("$reach(1,2,[(1,2)])", "expected an arc"),
        ("$reach(1,2,[(1,2,3)])", "expected a formula"),
        ("atmost(1,[(p([1,2]),2)])", "give each member its weight"),
        ("atmost(1,[(a,1.5)])", "a formula and a weight"),
        ("atmost(1,[(a,9223372036854775807),(b,1)])", "add up to"),
    ] {
        let error = counted(text).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn each_encoding_of_a_cardinality_has_the_right_count_both_ways() {
    // These sizes use the product encoding, once and nested, also for "all but one".
    for n in [13, 40, 200] {
        for formula in ["atmost(1, p($N))".into(), format!("atleast({}, p($N))", n - 1)] {
            let file = format!("$N = [1..{n}]\n");
            let count = |text: String| counted(&(file.clone() + &text)).unwrap().count;
            assert_eq!(count(formula.clone()), (n + 1).to_string());
            // Under a switch that is off, the atoms that a second fact leaves are free.
            let guarded =
                count(format!("on => {formula}  bigand $i in [11..{n}]: p($i) <=> p(10) end"));
            assert_eq!(guarded, (1024 + 10).to_string());
        }
    }
}

#[test]
fn a_cardinality_too_large_for_a_totalizer_is_solved() {
    let file = Source::new("test", "exact(1000, p([1..10000]))");
    let solution = solve(&file, &SolveOptions::default(), &Context::default()).unwrap();
    assert_eq!(solution.model.unwrap().len(), 1000);
}
