//! Seats a Yōkai player of one's own beside the built-in `strong`.

use kenning::yokai::{Action, Player, SelfplayOptions, Style, Turn, selfplay};
use kenning::{Context, Result};

/// Looks at cards that it has not seen, and otherwise plays as `strong` does.
struct Curious;

impl Player for Curious {
    fn act(&mut self, turn: &Turn, cx: &Context) -> Result<Action> {
        let (view, usual) = (turn.view(), Style::Strong.act(turn, cx)?);
        let is_new = |action: &Action| match *action {
            Action::Look(Some(card)) => view.colours_seen().all(|(seen, _)| seen != card),
            _ => false,
        };
        let look = view.game().legal().into_iter().find(is_new);
        Ok(look.filter(|_| usual != Action::End).unwrap_or(usual))
    }
}

fn main() -> Result<()> {
    let cx = Context::default();
    let mut players: [Box<dyn Player>; 2] = [Box::new(Curious), Box::new(Style::Strong)];
    let played = selfplay(None, &SelfplayOptions::default(), &cx)?.play(0, &mut players, &cx)?;
    println!("{}{}", played.record, played.score);
    assert!(played.score.finished);
    Ok(())
}
