//! Bad input ends with status 2 and one message, before anything is written; input as people save it runs.

use crate::harness::*;

fn rest_deck() -> String {
    std::fs::read_to_string(test_deck("rest")).unwrap()
}

/// Both `run`, on several ranks, and `check` refuse the deck.
#[track_caller]
fn assert_refused(deck: &str, overrides: &[&str], phrases: &[&str]) {
    let sandbox = Sandbox::new();
    sandbox.write("my.toml", deck);
    sandbox.run("my.toml", "out").set_all(overrides).ranks(3).is_refused(phrases);
    sandbox.hugoniot(&["check", "my.toml"]).set_all(overrides).is_refused(phrases);
    let written = names_in(sandbox.path("out"));
    assert!(written.iter().all(|name| name.starts_with('.')), "{written:?}");
}

#[test]
fn a_fault_in_the_deck_is_given_with_file_line_and_key() {
    for (right, wrong, phrases) in [
        ("gamma = 1.4", "gama = 1.4", &["my.toml:7", "gama", "gamma"][..]),
        ("gamma = 1.4", "gamma = 0.9", &["my.toml:7", "materials.gas.gamma"]),
        ("gamma = 1.4", "gamma = 1,4", &["my.toml:7", "decimal comma"]),
        ("pressure = 1", "pressure = 1.0d-6", &["my.toml:12", "Fortran"]),
        ("\"gas\"", "“gas”", &["my.toml:10", "curly"]),
        ("\"gas\"", "\"gaz\"", &["my.toml:10", "gaz", "`gas`"]),
        ("density = 1", "density = \"sqr(x)\"", &["my.toml:11", "sqrt"]),
    ] {
        assert_refused(&rest_deck().replace(right, wrong), &[], phrases);
    }
}

#[test]
fn a_fault_in_the_cells_of_one_rank_ends_all_with_its_place() {
    for (assignment, phrases) in [
        ("regions.0.where=x < 0.75 or y < 0.75", &["region", "(0.875, 0.875)"][..]),
        ("regions.0.density=1.8 - x - y", &["density", "(0.9"]),
        ("regions.0.pressure=sqrt(1.8 - x - y)", &["pressure", "NaN", "(0.9"]),
        ("mesh.map=['x', 'if(x + y > 1.9, 0, y)']", &["mesh.map", "cell"]),
    ] {
        assert_refused(&rest_deck(), &[assignment], phrases);
    }
}

#[test]
fn points_outside_the_mesh_are_refused() {
    assert_refused(&rest_deck(), &["deposits.0={at=[2,0], energy=1}"], &["deposits", "outside"]);
    assert_refused(&rest_deck(), &["gauges.0={name='far', at=[2,0]}"], &["gauges", "outside"]);
}

#[test]
fn input_past_the_stated_limits_is_refused() {
    assert_refused(&(rest_deck() + &"# padding\n".repeat(500_000)), &[], &["4 MiB"]);
    let nested = format!("regions.0.density={}1{}", "(".repeat(5000), ")".repeat(5000));
    assert_refused(&rest_deck(), &[&nested], &["density", "200"]);
}

#[test]
fn a_mesh_too_large_for_memory_is_refused_with_the_estimate() {
    let sandbox = Sandbox::new();
    let job = sandbox.run(&test_deck("rest"), "out").set("mesh.cells=[20000,20000,20000]");
    job.ranks(2).is_refused(&["mesh.cells", "8000000000000 cells", "PB of memory"]);
}

#[test]
fn a_bad_command_line_is_reported_once() {
    let sandbox = Sandbox::new();
    let job = sandbox.run(&test_deck("rest"), "out").ranks(3);
    job.clone().args(&["--max-step", "3"]).is_refused(&["--max-steps"]);
    job.clone().args(&["--wall-time", "soon"]).is_refused(&["HH:MM:SS"]);
    job.clone().args(&["--simd", "mmx"]).is_refused(&["mmx", "portable"]);
    job.set("time.ned=1").is_refused(&["ned", "end"]);
    sandbox.run("absent.toml", "out").ranks(3).is_refused(&["absent.toml"]);
}

#[test]
fn a_deck_runs_however_its_editor_saved_it() {
    let deck = format!("title = \"Café\"\n{}\n[scheme]\npreset = \"first-order\"\n", rest_deck());
    let deck = deck.replace("pressure = 1", "pressure = \"1 + x\"");
    let utf16 = format!("\u{feff}{deck}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants: [(&str, Vec<u8>); 5] = [
        ("marked", format!("\u{feff}{deck}").into()),
        ("utf-16", utf16),
        ("windows-1252", deck.chars().map(|letter| letter as u8).collect()),
        ("crlf", deck.replace('\n', "\r\n").into()),
        ("capitals", deck.replace("first-order", "First_Order").into()),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("plain.toml", &deck);
    let plain = sandbox.run("plain.toml", "plain").max_steps(3).results();
    for (name, bytes) in variants {
        sandbox.write("variant.toml", bytes);
        let results = sandbox.run("variant.toml", name).max_steps(3).results();
        assert_eq!(results.summary()["title"], "Café", "{name}");
        assert_same_bits(&results, &plain);
    }
}
