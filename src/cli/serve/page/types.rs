//! Generates the pages' `types.d.ts` from the types of the server's answers, so that a renamed field
//! fails their type check. `TRYCMD=overwrite cargo test types` brings the file up to date.

use std::collections::BTreeMap;

use itertools::Itertools;
use ts_rs::{Config, TS, TypeVisitor};

use super::{Library, logic};
use crate::{myst, yokai};

/// The declaration of each type that some answer has, by name.
struct Declarations(Config, BTreeMap<String, String>);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        // Only our own types have a path, and a declaration.
        if T::output_path().is_some() {
            let declaration = T::decl(&self.0);
            match self.1.insert(T::ident(&self.0), declaration.clone()) {
                Some(earlier) => assert_eq!(earlier, declaration, "two types have one name"),
                None => T::visit_dependencies(self),
            }
        }
    }
}

impl Declarations {
    fn of<T: TS + 'static>(&mut self) -> String {
        self.visit::<T>();
        T::ident(&self.0)
    }

    /// A [`myst::Finding`] that met no limit.
    fn finding<T: TS + 'static>(&mut self) -> String {
        let (answer, clash) = (self.of::<T>(), self.of::<myst::Clash>());
        format!("({{ consistent: true }} & {answer}) | ({{ consistent: false }} & {clash})")
    }
}

#[test]
fn the_types_of_the_pages_are_up_to_date() {
    let mut types = Declarations(Config::new(), BTreeMap::new());
    let routes = [
        ("page/yokai", types.of::<yokai::page::PageState>()),
        ("page/advice", types.of::<yokai::page::Advice>()),
        ("page/reasons", types.of::<yokai::page::Reasons>()),
        ("page/beliefs", types.of::<yokai::page::Opinions>()),
        ("page/replay", types.of::<yokai::page::Replay>()),
        ("page/deck", types.of::<myst::page::Dealing>()),
        ("page/clue", types.of::<myst::page::Game>()),
        ("page/steps", types.of::<myst::page::Steps>()),
        ("page/outline", types.of::<logic::Outline>()),
        ("page/logic", types.of::<logic::Sheet>()),
        ("page/library", types.of::<Library>()),
        ("myst/notes", types.finding::<myst::Notes>()),
        ("myst/advise", types.finding::<myst::Advice>()),
        ("myst/knows", types.finding::<myst::Knowledge>()),
    ];
    let routes =
        routes.iter().map(|(route, answer)| format!("  \"{route}\": {answer};\n")).join("");
    // The comments on the fields are left out, so that rewording one does not change the file.
    let bare = |text: &String| {
        let parts = text.split("/**").map(|part| part.split_once("*/").map_or(part, |it| it.1));
        format!("export {}\n", parts.flat_map(str::split_whitespace).join(" "))
    };
    let text = format!(
        "// The server's answers. `src/cli/serve/page/types.rs` generates this file from the Rust types.\n\n\
         export type Routes = {{\n{routes}}};\n\n{}",
        types.1.values().map(bare).join("")
    );
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/web/pages/types.d.ts");
    if std::env::var("TRYCMD").is_ok_and(|it| it == "overwrite") {
        std::fs::write(path, &text).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), text);
}
