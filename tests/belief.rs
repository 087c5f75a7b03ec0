//! These tests run `kenning belief` on the built-in examples, on the counterexamples to the paper,
//! and on input that it must reject.

use serde_json::json;

use crate::support::{emits_satisfiable, kenning, solvers};

#[test]
fn a_model_has_only_the_worlds_that_it_needs() {
    let (actual, other) = (
        json!({"now": 0, "true": [], "base": ["p"]}),
        json!({"now": 1, "true": ["p", "q"], "base": []}),
    );
    let answer = kenning("belief solve kenning:learning.ken --json", "").json(0);
    assert_eq!(answer, json!({"verdict": "sat", "model": {"actual": actual, "context": [other]}}));
    let chain = kenning("belief translate kenning:counterexamples.ken -D case=12 --stage tr2", "")
        .exits(0)
        .out;
    assert!(chain.contains("_r(1)") && !chain.contains("_r(2)"));
}

#[test]
fn each_counterexample_to_the_paper_has_the_right_verdict() {
    for case in 1..=15 {
        let satisfiable = [1, 6, 10, 11, 13, 14, 15].contains(&case);
        let solve = format!("belief solve kenning:counterexamples.ken -D case={case}");
        assert_eq!(
            kenning(&format!("{solve} --json"), "").json(0)["verdict"],
            if satisfiable { "sat" } else { "unsat" }
        );
        assert_eq!(emits_satisfiable(&solve, ""), satisfiable, "{case}");
    }
    // A formula that does not follow from a known base is not believed, and a plan may not reach
    // its goal by making the base inconsistent.
    assert_eq!(
        kenning("belief ask - 'not [m] q' '[+ p and {m} p] [m] {m} p'", "p")
            .exits(0)
            .out
            .matches(": yes")
            .count(),
        2
    );
    let contradictory = kenning("belief plan - --json", "p #action lie: [+ not p] #goal q").json(0);
    assert_eq!(contradictory, json!({"consistent": true, "plan": null}));
}

#[test]
fn stages_are_printed_together_or_one_at_a_time() {
    let all = kenning("belief translate kenning:learning.ken --json", "").lines(0);
    assert_eq!(
        all.iter().map(|line| &line["stage"]).collect::<Vec<_>>(),
        ["red", "nnf", "tr1", "tr2"]
    );
    let plain = kenning("belief translate - --stage tr2 --valid", "{m} p => [m] p").exits(0).out;
    assert_eq!(kenning("solve -", plain).exits(0).out, "unsatisfiable\n");
}

#[test]
fn the_cards_are_answered_and_planned_on_each_solver() {
    for solver in solvers() {
        let answers =
            kenning(&format!("belief ask kenning:cards.ken --why --json --solver {solver}"), "")
                .json(0);
        let [sure, later, stored] = &answers["answers"].as_array().unwrap()[..] else {
            panic!("{answers}")
        };
        assert_eq!(json!([sure["holds"], later["holds"], answers["now"]]), json!([false, true, 1]));
        assert!(sure["counter"]["true"].as_array().unwrap().contains(&json!("col(3,red)")));
        assert!(
            later["why"].as_array().unwrap().ends_with(&[json!("truthful(2,red)"), json!("seen")])
        );
        assert_eq!(stored, &json!({"name": "stored", "holds": true}));
        let plan =
            kenning(&format!("belief plan kenning:cards.ken --json --solver {solver}"), "").json(0);
        assert_eq!(plan, json!({"consistent": true, "plan": ["look", "tell(3,green)"]}));
    }
    assert_eq!(
        kenning("belief plan kenning:cards.ken --max-length 1 --json", "").json(0)["plan"],
        json!(null)
    );
}

#[test]
fn the_advisor_example_needs_one_step_per_requirement_plus_one() {
    for (sizes, steps) in [("", 5), ("-D items=30 -D features=12 -D wishes=10", 11)] {
        let plan = kenning(&format!("belief plan kenning:advisor.ken {sizes} --json"), "").json(0);
        assert_eq!(plan["plan"].as_array().unwrap().len(), steps);
    }
}

#[test]
fn an_inconsistent_base_says_so_first() {
    let text = "p\nq\nnot p #goal q";
    assert!(
        kenning("belief ask - '[m] r'", text).exits(0).out.starts_with("The base is inconsistent")
    );
    assert_eq!(
        kenning("belief ask - --why --json", text).json(0)["why"],
        json!(["line 1", "line 3"])
    );
    assert_eq!(
        kenning("belief plan - --json", text).json(0),
        json!({"consistent": false, "plan": null})
    );
}

#[test]
fn the_cnf_of_one_belief_has_no_model_if_it_holds() {
    for (query, holds) in [("[m] col(3,green)", false), ("[+2, col(2,red)] [m] col(3,green)", true)]
    {
        assert_eq!(
            emits_satisfiable(&format!("belief ask kenning:cards.ken '{query}'"), ""),
            !holds
        );
    }
}

#[test]
fn what_a_base_cannot_decide_is_refused() {
    for (arguments, text, words) in [
        ("ask - 'p or [m] q'", "p", "write `[m] p`"),
        ("ask - '[m] ('", "p", "<query 1>:1:6"),
        ("ask -", "#ask a: [+ p] {h} p", "write `[m] {h} p`"),
        ("ask -", "[m] p", "the fact `line 1`"),
        ("plan -", "#action a: [+ p]", "no goal"),
        ("plan -", "#goal [m] p", "needs no `[m]`"),
        ("plan -", "#action a: [+ p] #if q #goal p", "write `[m] q`"),
        ("solve -", "[+ [m] p] q", "level 0"),
    ] {
        let run = kenning(&format!("belief {arguments}"), text).exits(2);
        assert!(run.err.contains(words), "{}", run.err);
    }
    assert!(kenning("belief solve kenning:cards.ken", "").exits(0).err.contains("ignored"));
}

#[test]
fn a_limit_keeps_the_partial_results() {
    let pigeons = "bigand $i in [0..20]: atleast(1,p($i,[1..20])) atmost(1,p([0..20],$i)) end";
    let run = |command: &str, text: String| {
        kenning(&format!("belief {command} - --json --timeout 1"), text).json(3)
    };
    assert_eq!(run("solve", format!("<m> {pigeons}"))["verdict"], "unknown");
    let answers = run("ask", format!("a #ask easy: [m] a #ask hard: [+ {pigeons}] [m] Bot"));
    assert_eq!(answers["answers"], json!([{"name": "easy", "holds": true}]));
    let plan = run("plan", format!("#action a: [+ {pigeons}] #goal g"));
    assert_eq!((&plan["plan"], &plan["at_least"]), (&json!(null), &json!(0)));
    let stages =
        kenning("belief translate - --stage nnf --memory 0.1 --json", "exact(500,p([1..1000]))");
    assert!(stages.json(3)["limit"].as_str().unwrap().contains("--memory"));
    let worlds =
        kenning("belief solve - --json", "bigand $i in [1..4000]: <m> p($i) [m] q($i) end").json(3);
    assert!(worlds["limit"].as_str().unwrap().contains("belief ask"));
}

#[test]
fn beliefs_that_clash_are_given_up_with_reasons() {
    let answer = kenning("belief ask kenning:witnesses.ken --why --json", "").json(0);
    let (colour, camera) = (["one_colour", "ann"], ["camera"]);
    assert_eq!(
        answer["dropped"],
        json!([{"name": "bob", "why": colour}, {"name": "cai", "why": colour}, {"name": "eve", "why": camera}])
    );
    let holds = answer["answers"].as_array().unwrap().iter().map(|answer| &answer["holds"]);
    assert_eq!(holds.collect::<Vec<_>>(), [false, true, true, true, true]);

    let stored = "belief ask kenning:witnesses.ken '{m} red and not {m} blue' --json";
    assert_eq!(kenning(stored, "").json(0)["answers"][0]["holds"], true);
    let file = "#belief old: p #belief new: not p #priority 1 #action a: [+ p or q] #goal q";
    assert_eq!(kenning("belief plan - --json", file).json(0)["plan"], json!(["a"]));
    assert!(kenning("belief ask -", "#belief b: now>=1").exits(2).err.contains("the clock"));
    assert!(kenning("belief ask -", "#fact a: p #belief a: q").exits(2).err.contains("twice"));
}
