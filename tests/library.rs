//! The library's public types. The programs in `examples/` show their use.

use kenning::belief::Formulas;
use kenning::sat::Verdict;
use kenning::yokai::{
    self, Action, BeliefsOptions, Card, PlanOptions, Player, SelfplayOptions, Style, Turn,
};
use kenning::{Context, Error, Result, Source, cops, ken, sat, seek};

#[test]
fn an_encoding_is_a_value_that_can_be_written_or_solved() {
    let (record, axioms) = (Source::new("empty", "size 2"), Source::builtin("yokai.ken").unwrap());
    let cx = Context::default();
    let cnf = yokai::encode_beliefs(&record, &axioms, &BeliefsOptions::default(), &cx).unwrap();
    assert!(cnf.to_string().contains("c var 8 col(4,g)\nc p show 1 2 3 4 5 6 7 8 0\n"));
    assert_eq!((cnf.names().count(), cnf.solve(&cx).unwrap().verdict), (8, Verdict::Sat));
    let qbf = yokai::Goals::from(Style::Paper).encode_qbf(&record, &PlanOptions::default(), &cx);
    assert!(matches!(qbf.unwrap().solve(&cx), Err(Error::Input(_))));
}

#[test]
fn a_formula_that_is_built_is_the_one_that_is_parsed_and_each_pass_keeps_its_verdict() -> Result<()>
{
    let mut logic = Formulas::new(&Context::default());
    let (p, later) = (logic.parse("p")?, logic.now(2));
    let (stored, thought) = (logic.explicit(p)?, logic.explicit_of_human(1, p)?);
    let believed = logic.implicit(thought)?;
    let (same, learnt) = (logic.iff(stored, later), logic.after_learning(2, thought, believed)?);
    let built = logic.implies(same, learnt);
    assert_eq!(built, logic.parse("({m} p <=> now>=2) => [+2, {h,1} p] [m] {h,1} p")?);
    assert!(logic.implicit(believed).is_err());
    for (formula, is_satisfiable) in [(built, true), (!built, false)] {
        let reduced = logic.red(formula)?;
        let normal = logic.nnf(reduced)?;
        let modal = logic.tr1(normal)?;
        let propositional = logic.tr2(modal)?;
        assert_eq!(logic.is_satisfiable(propositional)?, is_satisfiable);
        assert_eq!(
            logic.encode(formula)?.solve(&Context::default())?.model.is_some(),
            is_satisfiable
        );
    }
    Ok(())
}

#[test]
fn an_illegal_action_of_a_player_is_an_error() {
    struct Always(Action);
    impl Player for Always {
        fn act(&mut self, _: &Turn, _: &Context) -> Result<Action> {
            Ok(self.0)
        }
    }
    let (mut options, cx) = (SelfplayOptions::default(), Context::default());
    options.size = Some(2);
    for action in [Action::Look(Card::numbered(16)), Action::Look(None), Action::Skip, Action::Stay]
    {
        let played =
            yokai::selfplay(None, &options, &cx).unwrap().play(0, &mut [Always(action)], &cx);
        assert!(matches!(played, Err(Error::Input(_))), "{action:?}");
    }
}

#[test]
fn options_are_read_from_json_under_the_names_of_their_flags() {
    let options: PlanOptions = serde_json::from_str(r#"{"as": "m", "style": "paper"}"#).unwrap();
    assert_eq!(
        (options.player.as_deref(), options.style, options.seed),
        (Some("m"), Style::Paper, 0)
    );
    assert!(serde_json::from_str::<PlanOptions>(r#"{"emit": "file"}"#).is_err());

    fn takes_only<O: serde::de::DeserializeOwned>(keys: &str) {
        serde_json::from_str::<O>(&format!("{{{keys}}}")).unwrap();
        assert!(serde_json::from_str::<O>(&format!(r#"{{{keys}, "typo": 1}}"#)).is_err(), "{keys}");
    }
    takes_only::<sat::ReadOptions>(r#""relaxed": true"#);
    takes_only::<sat::SolveOptions>(r#""relaxed": true, "assume": ["1"]"#);
    takes_only::<seek::ReduceOptions>(r#""relaxed": true, "reduction": "paper""#);
    takes_only::<seek::CrosscheckOptions>(r#""relaxed": true, "reduction": "paper""#);
    takes_only::<seek::CheckOptions>(r#""sight": 2, "formula": "I""#);
    takes_only::<ken::SolveOptions>(r#""define": ["n=2"], "valid": true"#);
    takes_only::<cops::Rules>(r#""cops": 2, "speed": "inf""#);
}

#[test]
fn a_translated_formula_is_the_same_belief_as_its_text() {
    let mut logic = kenning::belief::Formulas::new(&Context::default());
    let formula = logic.parse("(a <=> b) and c").unwrap();
    let normal = logic.red(formula).and_then(|it| logic.nnf(it)).unwrap();
    let parsed = logic.parse(&logic.text(normal).unwrap()).unwrap();
    assert_eq!(logic.explicit(normal.into()).unwrap(), logic.explicit(parsed).unwrap());
}
