//! Files of format version 1 stay readable, and files of later versions are refused.

use crate::harness::*;

const FIELDS: &str = "fields_00001.hdf";

fn fixture(name: &str) -> String {
    in_project(&format!("tests/fixtures/format-1/{name}"))
}

#[test]
fn a_checkpoint_restores_its_state_exactly() {
    let sandbox = Sandbox::with_old_files(&fixture(""));
    let job = sandbox.run(&fixture("deck.toml"), "out").args(&["--restart", "old/checkpoint.h5"]);
    let (restored, then) = (job.max_steps(5).ranks(2).results().last(), sandbox.folder("old").frame(FIELDS));
    for name in ["FieldData/time", "Points", "Connectivity", "PointData/velocity", "CellData/velocity"] {
        assert_eq!(restored.dataset(name), then.dataset(name), "{name}");
    }
    assert_eq!(restored.field("density"), then.field("density"));
    // These are worked out from the state and the deck, in an order that a release may change.
    for name in ["pressure", "specific_internal_energy", "mass"] {
        assert_all_close(name, restored.field(name), then.field(name), 1e-14);
    }
}

#[test]
fn a_checkpoint_runs_on_to_its_end() {
    let sandbox = Sandbox::with_old_files(&fixture(""));
    let results = sandbox.run(&fixture("deck.toml"), "old").restart().ranks(3).results();
    assert_eq!(results.history("step")[0], 6.0);
    assert_eq!(results.last().time(), 0.5);
    results.last().assert_density_fits_geometry();
    assert_at_most("the energy error", results.reported("energy_error").abs(), 1e-12);
}

#[test]
fn a_field_file_is_plotted() {
    let sandbox = Sandbox::with_old_files(&fixture(""));
    sandbox.hugoniot(&["plot", "old"]).out("old.png").succeeds();
    assert!(Picture::read(&sandbox.path("old.png")).shows_data());
}

#[test]
fn a_partition_file_runs_like_its_mesh() {
    let sandbox = Sandbox::with_old_files(&fixture(""));
    let job = sandbox.run(&test_deck("bar"), "original");
    let original = job.results();
    assert_same_bits(&job.set("mesh.file=old/partition.h5").out("parts").ranks(3).results(), &original);
}

#[test]
fn files_from_a_newer_release_are_refused() {
    let sandbox = Sandbox::with_old_files(&fixture(""));
    // Falling back on this one would silently discard the newer release's work.
    sandbox.copy(&fixture("checkpoint.h5"), "old/checkpoint.previous.h5");
    for (name, kind, job) in [
        ("checkpoint.h5", "checkpoint", sandbox.run(&fixture("deck.toml"), "old").restart().ranks(2)),
        (FIELDS, "fields", sandbox.hugoniot(&["plot", "old"])),
        (
            "partition.h5",
            "partition",
            sandbox.run(&test_deck("bar"), "out").set("mesh.file=old/partition.h5").ranks(2),
        ),
    ] {
        set_version(&sandbox.path("old").join(name), kind, 99);
        job.is_refused(&[name, "version 99", "newer"]);
    }
}

#[test]
fn a_table_of_gauges_gains_the_columns_that_are_new() {
    let sandbox = Sandbox::new();
    let job = sandbox.run(&fixture("deck.toml"), "out").set(r#"gauges.0={name="two\nlines", at=[0.3,0.3]}"#);
    let text = job.clone().max_steps(2).results().text("gauges.csv");
    let old = text
        .lines()
        .map(|line| if line.ends_with("two") { line } else { line.rsplitn(4, ',').last().unwrap() });
    sandbox.write("out/gauges.csv", String::from_iter(old.map(|line| format!("{line}\n"))));
    let table = job.restart().max_steps(4).results().table("gauges.csv");
    assert_eq!(table.numbers("step"), [0.0, 1.0, 2.0, 3.0, 4.0]);
    let is_empty = Vec::from_iter(table.texts("point_velocity_z").iter().map(|text| text.is_empty()));
    assert_eq!(is_empty, [true, true, true, false, false]);
}
