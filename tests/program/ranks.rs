//! How the work is shared among ranks and threads, and how `check` plans it.

use crate::harness::*;

/// The least, mean and greatest in a row of the plan that `check` prints.
fn planned(check: &Outcome, row: &str) -> Vec<f64> {
    let numbers = check.stdout.lines().find_map(|line| line.trim().strip_prefix(row));
    let numbers = numbers.unwrap_or_else(|| panic!("no row `{row}`; {check}"));
    numbers.split_whitespace().map(|number| number.parse().unwrap()).collect()
}

#[track_caller]
fn assert_balanced(mean: f64, greatest: f64) {
    assert_at_most("the cells of the largest rank", greatest, (1.03 * mean).max(mean + 1.0));
}

#[test]
fn the_plan_is_what_a_run_does_and_is_balanced() {
    let cases: [(&str, &[&str], usize); 5] = [
        ("sedov", &["mesh.cells=[13,11,9]"], 5),
        ("sedov", &["mesh.cells=[20,20,20]"], 7),
        ("sedov-2d", &["mesh.cells=[37,23]"], 3),
        ("sod", &["mesh.cells=[10,1]"], 4),
        ("sedov-tetrahedra", &[], 6),
    ];
    for (name, overrides, ranks) in cases {
        let (sandbox, deck) = (Sandbox::new(), shipped_deck(name));
        let check = sandbox.hugoniot(&["check", &deck, "--ranks", &ranks.to_string()]).set_all(overrides);
        let check = check.succeeds();
        assert!(names_in(sandbox.path("")).is_empty(), "check wrote files");
        let run = sandbox.run(&deck, "out").set_all(overrides).ranks(ranks).max_steps(1).results();
        for (row, key) in [
            ("cells", "cells_per_rank"),
            ("neighbours", "neighbours"),
            ("halo cells", "halo_cells"),
            ("halo corners", "halo_corners"),
            ("halo sums", "halo_sums"),
        ] {
            let found =
                ["least", "mean", "greatest"].map(|which| run.reported(&format!("{key}.{which}")).round());
            assert_eq!(planned(&check, row), found, "{row} of {name} on {ranks} ranks");
        }
        assert_balanced(run.reported("cells") / ranks as f64, run.reported("cells_per_rank.greatest"));
    }
}

#[test]
fn a_run_of_billions_of_cells_is_planned() {
    let sandbox = Sandbox::new();
    let check = sandbox.hugoniot(&["check", &shipped_deck("sedov"), "--ranks", "16384"]);
    let check = check.set("mesh.cells=[1400,1400,1400]").succeeds();
    check.expect_printed(&["2744000000 hexahedra"]);
    let (cells, mean) = (planned(&check, "cells"), 1400f64.powi(3) / 16384.0);
    assert_eq!(cells[1], mean.round());
    assert_balanced(mean, cells[2]);
}

#[test]
fn a_box_is_sized_per_rank_on_a_prime_count() {
    let sandbox = Sandbox::new();
    let job = sandbox.run(&shipped_deck("sedov-weak"), "out").set("mesh.cells_per_rank=[4,4,4]");
    let results = job.clone().ranks(7).max_steps(2).results();
    assert_eq!(results.last().cells(), 7 * 64);
    assert_close("the volume", results.last().volumes().iter().sum(), 1.2f64.powi(3), 1e-12);
    assert_balanced(64.0, results.reported("cells_per_rank.greatest"));

    let resumed = job.ranks(2).max_steps(4).restart().results();
    assert_eq!(resumed.last().cells(), 7 * 64, "a restart keeps the size of the box");
}

#[test]
fn writes_are_collective() {
    let sandbox = Sandbox::new();
    let results = sandbox.run(&test_deck("assorted"), "out").set("output.subcells=true").ranks(3).results();
    assert!(results.reported("hdf5_writes.collective") > 0.0);
    assert_eq!(results.reported("hdf5_writes.independent"), 0.0);
}

#[test]
fn each_phase_is_timed_over_the_ranks_and_printed_once() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.run(&test_deck("assorted"), "out").ranks(3).succeeds();
    for phase in ["kernels", "halo", "reductions", "output"] {
        let seconds = ["least", "mean", "greatest"];
        let seconds = seconds.map(|which| sandbox.folder("out").reported(&format!("timers.{phase}.{which}")));
        assert!(seconds[0] > 0.0 && seconds.is_sorted(), "{phase}: {seconds:?}");
        assert_eq!(
            outcome.stdout.lines().filter(|line| line.trim().starts_with(phase)).count(),
            1,
            "{outcome}"
        );
    }
    assert!(!outcome.stdout.contains('\x1b'), "a log has terminal codes; {outcome}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_rank_bound_to_one_core_takes_one_thread_or_warns() {
    let sandbox = Sandbox::new();
    let bound = sandbox.hugoniot(&["run", &test_deck("rest")]).max_steps(1).ranks(1);
    let bound =
        ["OMPI_MCA_hwloc_base_binding_policy", "PRTE_MCA_hwloc_default_binding_policy", "HYDRA_BINDING"]
            .into_iter()
            .fold(bound, |job, name| job.variable(name, "hwthread"));

    let by_default = bound.clone().out("default").succeeds();
    assert!(!by_default.stderr.contains("warning"), "{by_default}");
    assert_eq!(sandbox.folder("default").reported("threads"), 1.0);
    bound.out("four").threads(4).succeeds().expect_warning(&[
        "bound to one core",
        "--map-by",
        "--bind-to none",
    ]);
}
