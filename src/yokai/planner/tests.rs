//! Tests the planner against a reference implementation that enumerates every round and every deal.
//! The reference takes the rules from the referee alone, so it also checks `yokai.ken`.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use proptest::prelude::*;

use super::*;
use crate::testing::{RandomFormula, seeded};
use crate::util::rng::Rng;
use crate::yokai::base::Files;
use crate::yokai::rules::{Card, Cards, Colour, Deal, Game, Hint, Move, Table};
use crate::yokai::testing::{all_deals, beliefs, read, unfinished, view};
use crate::yokai::{Plan, PlanOptions};

pub(super) fn planned(view: &View, statements: &str, style: Style, seed: u64) -> Result<Plan> {
    let file = Source::new("goals.ken", format!("#include \"kenning:yokai.ken\"\n{statements}"));
    let options = PlanOptions { seed, ..PlanOptions::default() };
    Plan::of(view.clone(), &Goals::new(&file).with_style(style), &options, &Context::default())
}

/// Every sequence of remaining actions that the referee allows, with the game after it.
pub(super) fn rounds(view: &View) -> Vec<(Vec<Action>, Game)> {
    let after = |action: Action| {
        let mut next = view.clone();
        next.simulate(action).unwrap();
        let is_over = next.game.between_rounds();
        let later = if is_over { vec![(Vec::new(), next.game)] } else { rounds(&next) };
        later.into_iter().map(move |(rest, game)| ([vec![action], rest].concat(), game))
    };
    view.game.legal().into_iter().filter(|&action| action != Action::End).flat_map(after).collect()
}

/// What the atoms of the random formulas mean.
#[derive(Clone, Copy)]
enum Atom {
    Col(Card, Colour),
    Believed(Card, Colour),
    Moves(Card),
    Lands(Move),
    Looked(Card),
    Marked(Card, Hint),
    Reveals,
    PartnerSaw(Card, Colour),
}

impl Atom {
    /// A random atom of the variant with index `kind`, in the order of declaration.
    fn random(view: &View, kind: usize, rng: &mut Rng) -> Atom {
        let (game, size) = (&view.game, view.game.setup.size);
        let (card, colour) =
            (rng.pick(size.cards().iter()).unwrap(), rng.pick(size.colours().iter()).unwrap());
        let hint = rng.pick(game.drawn()).unwrap_or(colour.into());
        let start = start_table(game);
        match kind {
            0 => Atom::Col(card, colour),
            1 => Atom::Believed(card, colour),
            2 => Atom::Moves(card),
            3 => rng.pick(start.moves()).map_or(Atom::Reveals, Atom::Lands),
            4 => Atom::Looked(card),
            5 => Atom::Marked(card, hint),
            6 => Atom::Reveals,
            _ => Atom::PartnerSaw(card, colour),
        }
    }

    fn text(self) -> String {
        match self {
            Atom::Col(x, c) => format!("col({x},{})", c.letter()),
            Atom::Believed(x, c) => format!("{{m}} col({x},{})", c.letter()),
            Atom::Moves(x) => format!("bigor $t in $Steps: $moved({x},$t) end"),
            Atom::Lands(Move { card, to }) => format!("pos({card},{to},4)"),
            Atom::Looked(x) => format!("seen(m,{x},4)"),
            Atom::Marked(x, k) => format!("mark({x},[{}],4)", k.letters().chars().join(",")),
            Atom::Reveals => "bigor $t in $Steps: reveal($t) end".into(),
            Atom::PartnerSaw(x, c) => format!("{{h,4}} col({x},{})", c.letter()),
        }
    }

    /// Its value after a round, if the cards are dealt as in `deal`. `believed` has the colour that
    /// the player believes each card to have, if any.
    fn holds(self, view: &View, after: &Game, deal: &Deal, believed: &[Option<Colour>]) -> bool {
        let mut round = after.history.iter().filter(|step| step.action.phase().is_some()).tail(4);
        match self {
            Atom::Col(x, c) => deal.colour(x) == c,
            Atom::Believed(x, c) => believed[x.index()] == Some(c),
            Atom::Moves(x) => {
                round.any(|step| matches!(step.action, Action::Move(it) if it.card == x))
            }
            Atom::Lands(Move { card, to }) => after.table.cell(card) == to,
            Atom::Looked(x) => after.looked_at(view.seat).contains(x),
            Atom::Marked(x, k) => after.mark(x) == Some(k),
            Atom::Reveals => round.any(|step| matches!(step.action, Action::Reveal(_))),
            Atom::PartnerSaw(x, c) => {
                after.looked_at(after.setup.after(view.seat)).contains(x) && deal.colour(x) == c
            }
        }
    }
}

/// The table at the start of the round in progress.
fn start_table(game: &Game) -> Table {
    game.history.get(game.history.len() - game.taken()).map_or(game.table, |step| step.before)
}

/// A position of size 2, or one of size 3 in which the looks are done.
pub(super) fn small_position(size: usize, seed: u64) -> View {
    let mut views =
        (0..).map(|more| view(&unfinished(size, Style::Strong, seed.wrapping_add(more))));
    views.find(|view| size == 2 || !view.game.lacks(Phase::Look) && view.game.rounds > 1).unwrap()
}

/// Plans for a file of random beliefs, rules, goals and preferences, and checks the plan against an
/// enumeration of all rounds and deals.
fn compare_with_enumeration(view: &View, seed: u64) {
    let rng = &mut Rng::new(seed, 2);
    // The first four atoms are colours, and the next two are actions.
    let kinds = [0, 0, 0, 0, 2, 6, 1, 3, 3, 4, 5, 5, 7, 2];
    let atoms = kinds.map(|kind| Atom::random(view, kind, rng));
    let (names, mut all) = (atoms.map(Atom::text), (0..atoms.len()).collect_vec());
    all = all.into_iter().unique_by(|&atom| &names[atom]).collect();
    let colours = all.iter().copied().filter(|&atom| atom < 4).collect_vec();
    let beliefs = (0..rng.below(3)).map(|_| RandomFormula::new(&colours, 1, rng)).collect_vec();
    // A rule has an action as its premise, so that it is not part of the state.
    let rule =
        |_| RandomFormula::Atom(4 + rng.below(2)).joined("=>", RandomFormula::new(&all, 2, rng));
    let rules = (0..2).map(rule).collect_vec();
    let rules = &rules[..rng.below(3)];
    let goals = (0..2).map(|_| RandomFormula::new(&all, 2, rng)).collect_vec();
    let preference = |_| (RandomFormula::new(&all, 1, rng), 1 + rng.below(3));
    let preferences = (0..3).map(preference).collect_vec();
    // Half of the files have all three preferences, and the others have none.
    let preferences = &preferences[..rng.below(2) * 3];
    let text = itertools::chain!(
        // The built-in trust in the others' marks and moves is dropped, so that only these beliefs
        // count.
        ["#drop mark #drop round".into()],
        beliefs.iter().zip(0..).map(|(it, i)| format!("#belief b({i}): {}", it.text(&names))),
        rules.iter().map(|rule| format!("{}\n", rule.text(&names))),
        goals.iter().zip(0..).map(|(it, i)| format!("#goal g({i}): {}", it.text(&names))),
        preferences
            .iter()
            .zip(0..)
            .map(|((it, w), i)| format!("#prefer p({i}): {} #weight {w}", it.text(&names))),
    )
    .join("\n");
    let plan = planned(
        view,
        &text,
        rng.pick(Style::ALL).filter(|&it| it != Style::Casual).unwrap_or(Style::Paper),
        seed,
    );
    // A plan that ends the game has no goal to compare.
    let Plan { aim: Some(aim), actions, .. } =
        plan.unwrap_or_else(|error| panic!("{error}\n{text}"))
    else {
        return;
    };

    // Revise: of the deals that fit the looks, keep those that fit each belief in turn, unless none
    // does.
    let mut deals = all_deals(view.game.setup.size);
    deals.retain(|deal| view.colours_seen().all(|(card, colour)| deal.colour(card) == colour));
    for belief in &beliefs {
        let fits =
            |deal: &Deal| belief.holds(&|atom| atoms[atom].holds(view, &view.game, deal, &[]));
        if deals.iter().any(fits) {
            deals.retain(fits);
        }
    }
    let only = |card| deals.iter().map(|deal| deal.colour(card)).all_equal_value().ok();
    let believed = view.game.table.cards.iter().map(only).collect_vec();
    // Keep one deal for each colouring of the cards that the atoms mention.
    let card = |atom: &Atom| {
        if let Atom::Col(x, _) | Atom::PartnerSaw(x, _) = *atom { Some(x) } else { None }
    };
    let mentioned: Cards = atoms.iter().filter_map(card).collect();
    let deals = deals
        .iter()
        .unique_by(|deal| mentioned.iter().map(|it| deal.colour(it)).collect_vec())
        .collect_vec();
    let meets = |after: &Game, formula: &RandomFormula| {
        deals
            .iter()
            .all(|deal| formula.holds(&|atom| atoms[atom].holds(view, after, deal, &believed)))
    };
    let weight = |after: &Game| {
        let met = preferences.iter().filter(|(formula, _)| meets(after, formula));
        met.map(|&(_, weight)| weight as u64).sum::<u64>()
    };

    let legal = rounds(view);
    let safe =
        legal.iter().filter(|(_, after)| rules.iter().all(|rule| meets(after, rule))).collect_vec();
    let goal = goals.iter().position(|goal| safe.iter().any(|(_, after)| meets(after, goal)));
    let meeting = safe
        .iter()
        .copied()
        .filter(|(_, after)| goal.is_none_or(|goal| meets(after, &goals[goal])));
    let best = meeting.max_set_by_key(|(_, after)| weight(after));
    let acceptable = if safe.is_empty() { legal.iter().collect() } else { best.clone() };

    let context = format!("{}\n{text}", view.written(&[]));
    let written = |action: &Action| action.written(&view.game.table);
    assert_eq!(aim.goal, goal.map(|goal| format!("g({goal})")), "{context}");
    assert_eq!((aim.safe, aim.certified), (!safe.is_empty(), goal.is_some()), "{context}");
    let moves =
        acceptable.iter().flat_map(|(round, _)| round).filter(|it| it.phase() == Some(Phase::Move));
    assert_eq!(
        BTreeSet::from_iter(aim.options.unwrap_or_default()),
        moves.map(written).collect(),
        "{context}"
    );
    assert!(acceptable.iter().any(|(round, _)| *round == actions), "{context}");
    let most = best.first().map_or(0, |(_, after)| weight(after));
    assert_eq!(
        aim.preferred.map(|it| it.weight),
        (!preferences.is_empty()).then_some(most),
        "{context}"
    );
}

/// Checks the goal and the moves of the style `paper` against the definitions of its goals. A
/// card's *kin* are the others believed to have its colour. `join` moves a card with no kin beside
/// it to its kin, `spare` moves a card with no kin beside it, and `any` moves any card.
fn compare_with_paper(view: &View) {
    let plan =
        Plan::of(view.clone(), &Style::Paper.into(), &PlanOptions::default(), &Context::default());
    let Some(aim) = plan.unwrap().aim.filter(|_| view.game.lacks(Phase::Move)) else { return };
    let (table, cards) = (view.game.table, beliefs(view, &Context::default()).cards);
    let colour =
        |card: Card| Some(&cards[card.index()].believed).filter(|colours| colours.len() == 1);
    let beside_kin = |table: &Table, card: Card| {
        colour(card).is_some()
            && table.neighbours(card).iter().any(|other| colour(other) == colour(card))
    };
    let meets = |goal, step: Move| match goal {
        "join" => !beside_kin(&table, step.card) && beside_kin(&table.after(step), step.card),
        "spare" => !beside_kin(&table, step.card),
        _ => true,
    };
    let found = iproduct!(["join", "spare", "any"], table.moves().collect_vec())
        .filter(|it| meets(it.0, it.1));
    let found = found.collect_vec();
    let goal = found.first().map(|it| it.0);
    let moves = found.iter().filter(|it| Some(it.0) == goal).map(|it| Action::Move(it.1));
    let moves = moves.chain(goal.is_none().then_some(Action::Stay)).map(|it| it.written(&table));
    assert_eq!(
        (aim.goal.as_deref(), aim.options),
        (goal, Some(moves.collect())),
        "{}",
        view.written(&[])
    );
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn random_goals_and_axioms_give_the_plans_of_an_enumeration(size in 2..=3_usize, seed: u64) {
        compare_with_enumeration(&small_position(size, seed), seed);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_papers_goals_are_met_by_the_moves_that_the_referee_finds(size in 2..=4_usize, seed: u64) {
        compare_with_paper(&view(&unfinished(size, Style::Strong, seed)));
    }

    #[test]
    fn the_goals_of_strong_mean_what_they_say(size in 2..=3_usize, seed: u64) {
        let view = small_position(size, seed);
        let plan = Plan::of(view.clone(), &Style::Strong.into(), &PlanOptions::default(), &Context::default())?;
        let Some(aim) = plan.aim else { return Ok(()) };
        let cards = beliefs(&view, &Context::default()).cards;
        let family = |c: Colour| view.game.table.cards.iter().filter(|x| cards[x.index()].believed == c.letter().to_string()).collect::<Cards>();
        let families = view.game.setup.size.colours().iter().map(|c| (c, family(c))).collect_vec();
        let is_grouped = |table: &Table, family: Cards| family.len() == size && table.is_group(family);
        // `win` groups every family, and `keep` those that were grouped. Neither allows a mark that
        // the player believes to be false.
        let meets = |goal, after: &Game| {
            let mut round = after.history.iter().tail(4);
            let is_lie = |x, k: Hint| families.iter().any(|(c, family)| family.contains(x) && !k.contains(*c));
            !round.any(|step| matches!(step.action, Action::Mark(x, k) if is_lie(x, k)))
                && families.iter().all(|&(_, family)| {
                    is_grouped(&after.table, family) || goal == "keep" && !is_grouped(&start_table(&view.game), family)
                })
        };
        let rounds = rounds(&view);
        let goal = ["win", "keep"].into_iter().find(|&goal| rounds.iter().any(|(_, after)| meets(goal, after)));
        prop_assert_eq!(aim.goal.as_deref(), goal);
        let meeting = rounds.iter().filter(|(_, after)| goal.is_none_or(|goal| meets(goal, after)));
        let moves = meeting.flat_map(|(round, _)| round).filter(|it| it.phase() == Some(Phase::Move));
        let moves: BTreeSet<_> = moves.map(|it| it.written(&view.game.table)).collect();
        prop_assert_eq!(BTreeSet::from_iter(aim.options.unwrap_or_default()), moves);
    }
}

#[test]
fn mistakes_at_the_table_and_any_order_reach_the_axioms() {
    for record in [
        Source::builtin("slips.yokai").unwrap().text(),
        "size 3\nA: look 1=r\nfix 9 above 1\nA: look 2=?",
        "size 3\norder free\nA: reveal gb, look 1=r",
        "size 2\norder free\nA: look 1=r 2=g, move 1 right of 2, reveal r\nB: mark 1 r",
    ] {
        compare_with_paper(&view(&read(record)));
    }
}

#[test]
fn a_goal_can_ask_for_an_order_and_for_a_look() {
    let goal = "#goal early: reveal(1) and seen(m,3,4)";
    for style in Style::ALL {
        let plan = planned(&view(&read("size 2\norder free")), goal, style, 0).unwrap();
        assert_eq!(plan.written[0], "reveal");
        assert!(plan.written.contains(&"look 3".into()));
    }
}

/// `SSA12`, `SSA14` and `SSA15` give the effects of a move, a reveal and a mark. With these weaker
/// axioms the atoms of later times have no definitions to substitute, so the solver must search for
/// their values.
#[test]
fn successor_state_axioms_may_be_mere_implications() {
    let weaker = "#drop SSA12 #drop SSA14 #drop SSA15
        #fact SSA12($x,$t) for $x,$t in $Cards,$Steps: bigand $p in $Cells: move($x,$p,$t) => pos($x,$p,$t) end
        #fact SSA14($k,$t) for $k,$t in $Hints,$Steps: reveal($t) and next($k) => active($k,$t)
        #fact SSA15($k,$t) for $k,$t in $Hints,$Steps: bigand $x in $Cards: put($x,$k,$t) => mark($x,$k,$t) end";
    let goals =
        "#goal lucky: active([r],4) and not active([r],0)\n#include \"kenning:yokai-goals.ken\"";
    for seed in 0..8 {
        let view = small_position(2 + seed as usize % 2, seed);
        let [usual, weaker] = ["", weaker].map(|axioms| {
            serde_json::to_value(
                planned(&view, &format!("{axioms}\n{goals}"), Style::Paper, 0).unwrap(),
            )
            .unwrap()
        });
        assert_eq!(usual, weaker);
    }
}

/// During a game, a player reuses its grounded file, formula graph and solvers between actions.
#[test]
fn what_is_kept_within_a_game_changes_no_decision() {
    let file = "#include \"kenning:convention.ken\"
        #hidden noticed($Cards)
        #belief recent($x) for ($n,$s,$a,$x) in $Looked when $n == $Round - 1: noticed($x) and not seen(m,$x,4)
        #fact shy($x) for $x in $Cards: $moved($x,3) => noticed($x) or not col($x,r)
        #prefer stay_home($x) for ($x,$p) in $Table when $x mod 3 == $Round mod 3: pos($x,$p,4) #weight $x";
    for (size, style) in [(3, Style::Paper), (3, Style::Random), (4, Style::Strong)] {
        let goals = Goals::new(&Source::new("goals.ken", file)).with_style(style);
        let mut records = (0..).map(|seed| unfinished(size, Style::Strong, seed));
        let record = records.find(|record| record.game.rounds > 4).unwrap();
        let (kept, cx) = (Caches::default(), Context::default());
        for (index, step) in record.game.history.iter().enumerate() {
            let view = record.view(step.seat).unwrap().before(index).unwrap();
            let [cached, fresh] = [&kept, &Files::new(&[]).unwrap().into()].map(|caches| {
                goals
                    .decide(view.clone(), 0, caches, &cx)
                    .map(|(it, goal)| (it.action, it.reason, goal))
                    .unwrap()
            });
            assert_eq!(cached, fresh);
        }
    }
}

#[test]
fn facts_that_only_the_state_mentions_are_not_checked_deal_by_deal() {
    let statements = "#fact a($x,$c) for $x,$c in $Cards,$Colours: col($x,$c) => y($x,$c)
        #fact b($x) for $x in $Cards: atmost(1, y($x,$Colours))
        #fact d($c) for $c in $Colours: atmost(4, y($Cards,$c))
        #goal g: $moved(13,3)";
    let plan = planned(&view(&read("")), statements, Style::Paper, 0).unwrap();
    assert!(plan.aim.unwrap().certified);
}

#[test]
fn a_definition_may_be_a_pair_of_implications() {
    let shows = "bigor $x in $Cards: pos($x,$p,4) and col($x,$c) end";
    let goal =
        "#goal pair: bigor $p,$q,$c in $Cells,$around($p),$Colours: occ($p,$c) and occ($q,$c) end";
    let whole = format!("bigand $p,$c in $Cells,$Colours: occ($p,$c) <=> {shows} end");
    let split = format!(
        "bigand $p,$c,$x in $Cells,$Colours,$Cards: pos($x,$p,4) and col($x,$c) => occ($p,$c) end
         bigand $p,$c in $Cells,$Colours: occ($p,$c) => {shows} end"
    );
    let view = view(&read(Source::builtin("paper-4-3.yokai").unwrap().text()));
    let [whole, split] = [whole, split].map(|facts| {
        planned(&view, &format!("{facts}\n{goal}"), Style::Paper, 0).unwrap().aim.unwrap().options
    });
    assert_eq!((whole.as_ref().map(Vec::len), &whole), (Some(197), &split));
}

#[test]
fn a_forgetful_style_does_not_change_what_a_file_accepts() {
    let mut views = (0..).map(|seed| view(&unfinished(4, Style::Strong, seed)));
    let view =
        views.find(|view| view.observations().len() > 8 && view.game.lacks(Phase::Move)).unwrap();
    let (card, colour) = view.colours_seen().next().unwrap();
    let goal = format!("#drop mark #drop round #goal recalled: col({card},{})", colour.letter());
    assert!(planned(&view, &goal, Style::Casual, 0).unwrap().aim.unwrap().certified);
}
