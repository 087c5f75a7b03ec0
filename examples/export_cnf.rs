//! Encodes a puzzle as CNF, prints that for another solver, and also solves it here.

use kenning::ken::{SolveOptions, encode};
use kenning::{Context, Result, Source};

const PUZZLE: &str = "exact(1, ace([ann, bob, cat]))  not ace(ann)  not ace(cat)";

fn main() -> Result<()> {
    let cx = Context::default();
    let cnf = encode(&Source::new("ace.ken", PUZZLE), &SolveOptions::default(), &cx)?;
    print!("{cnf}");
    assert_eq!(cnf.solve(&cx)?.true_names, Some(vec!["ace(bob)".into()]));
    Ok(())
}
