//! The decks printed in the manual run.

use crate::harness::*;

/// The TOML blocks of a page that have both a mesh and an end.
fn whole_decks(page: &str) -> Vec<&str> {
    let blocks = page.split("```toml").skip(1).map(|rest| rest.split("```").next().unwrap());
    let has = |block: &str, table| block.lines().any(|line| line.trim_start().starts_with(table));
    blocks.filter(|block| has(block, "[mesh]") && has(block, "[time]")).collect()
}

#[test]
fn every_whole_deck_takes_a_few_steps() {
    let sandbox = Sandbox::new();
    for name in names_in(in_project("decks/meshes")) {
        sandbox.copy(&in_project(&format!("decks/meshes/{name}")), &format!("meshes/{name}"));
    }
    let docs = names_in(in_project("docs")).into_iter().filter(|name| name.ends_with(".md"));
    let mut decks = 0;
    for page in docs.map(|name| format!("docs/{name}")).chain(["README.md".into()]) {
        let text = std::fs::read_to_string(in_project(&page)).unwrap();
        for (index, deck) in whole_decks(&text).into_iter().enumerate() {
            let name = format!("{}-{index}.toml", page.replace('/', "-"));
            sandbox.write(&name, deck);
            let results = sandbox.run(&name, &format!("out/{name}")).max_steps(3).results();
            assert!(results.last().time() > 0.0, "{name}");
            decks += 1;
        }
    }
    assert!(decks > 0, "the manual has no whole deck");
}
