//! The small commands, and the help.

use crate::harness::*;

/// The commands that a help text lists.
fn subcommands(help: &str) -> Vec<&str> {
    let listed =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    listed.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help").collect()
}

/// Returns how many commands it has seen.
fn assert_examples_below(sandbox: &Sandbox, command: &[&str]) -> usize {
    let help = sandbox.hugoniot(command).args(&["--help"]).succeeds();
    let example = help.stdout.split_once("Example").map_or("", |(_, example)| example);
    assert!(example.contains(&[&["hugoniot"], command].concat().join(" ")), "no example; {help}");
    let below = |name| assert_examples_below(sandbox, &[command, &[name]].concat());
    1 + subcommands(&help.stdout).into_iter().map(below).sum::<usize>()
}

#[test]
fn the_help_of_every_command_has_an_example() {
    assert!(assert_examples_below(&Sandbox::new(), &[]) >= 13);
}

#[test]
fn the_version_names_the_libraries_and_instructions_in_use() {
    let sandbox = Sandbox::new();
    let summary = sandbox.run(&test_deck("rest"), "out").max_steps(1).results().summary();
    let simd = format!("SIMD: {}", summary["simd"].as_str().unwrap());
    let version = sandbox.hugoniot(&["--version"]).ranks(2).succeeds();
    version.expect_printed(&[env!("CARGO_PKG_VERSION"), "MPI: ", "HDF5: 1.", &simd]);
    assert_eq!(version.stdout.matches("hugoniot").count(), 1, "{version}");
}

#[test]
fn completions_know_commands_and_options() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish"] {
        sandbox.hugoniot(&["completions", shell]).succeeds().expect_printed(&["converge", "wall-time"]);
    }
}

#[test]
fn the_schema_is_json_that_describes_every_table() {
    let schema = Sandbox::new().hugoniot(&["schema"]).succeeds().stdout;
    let schema: serde_json::Value = serde_json::from_str(&schema).unwrap();
    assert!(schema["$schema"].is_string());
    assert_eq!(schema["additionalProperties"], false);
    for table in ["mesh", "materials", "regions", "boundaries", "time", "scheme", "output", "gauges", "exact"]
    {
        assert!(schema["properties"][table].is_object(), "{table}");
    }
}

#[test]
fn init_lists_every_deck() {
    let listing = Sandbox::new().hugoniot(&["init"]).succeeds();
    for deck in names_in(in_project("decks")).iter().filter_map(|name| name.strip_suffix(".toml")) {
        assert!(
            listing.stdout.lines().any(|line| line.split(' ').next() == Some(deck)),
            "no {deck}; {listing}"
        );
    }
}

#[test]
fn a_deck_from_init_runs_outside_the_checkout() {
    let sandbox = Sandbox::new();
    for name in ["sod", "implosion"] {
        let deck = format!("{name}.toml");
        sandbox.hugoniot(&["init", name]).succeeds().expect_printed(&[&format!("hugoniot run {deck}")]);
        sandbox.hugoniot(&["run", &deck]).max_steps(2).succeeds();
        sandbox.hugoniot(&["run", &deck]).max_steps(4).restart().ranks(2).succeeds();
        assert_eq!(sandbox.folder(&format!("{name}.out")).history("step"), [0.0, 1.0, 2.0, 3.0, 4.0]);
        sandbox.hugoniot(&["init", name]).is_refused(&[&deck, "exists"]);
    }
}
