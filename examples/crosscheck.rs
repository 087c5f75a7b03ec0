//! Cross-checks both forms of the reduction from SAT to hide and seek, on one CNF.

use kenning::seek::{CrosscheckOptions, Reduction, crosscheck};
use kenning::{Context, Input, Result};

/// The second variable is in no clause.
const CNF: &str = "p cnf 2 1\n1 0\n";

fn main() -> Result<()> {
    for (reduction, is_right) in [(Reduction::Repaired, true), (Reduction::Paper, false)] {
        let mut options = CrosscheckOptions::default();
        options.reduction = reduction;
        let report =
            crosscheck(Input::new("unused.cnf", CNF.as_bytes()), &options, &Context::default())?;
        println!("{report}");
        assert_eq!(report.equivalent, Some(is_right));
    }
    Ok(())
}
