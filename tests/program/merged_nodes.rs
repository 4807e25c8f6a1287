//! Boxes whose map brings nodes together.

use crate::harness::*;
use std::collections::BTreeSet;

const POLAR: &str = "mesh.map=['x * cos(y)', 'x * sin(y)']";
const SPHERICAL: &str = "mesh.map=['x * sin(y) * cos(z)', 'x * sin(y) * sin(z)', 'x * cos(y)']";

#[test]
fn noh_runs_on_a_polar_mesh_that_reaches_the_origin() {
    let sandbox = Sandbox::new();
    let job = sandbox.run(&shipped_deck("noh-2d"), "out").set_all(&[
        "mesh.cells=[30,10]",
        "mesh.max=[1,'pi/2']",
        POLAR,
    ]);
    let job = job.set("boundaries={xmax={type='pressure', value=1e-6}, XMIN={type='free'}}").max_steps(4000);
    job.succeeds().expect_printed(&["10 were merged", "`XMIN` has vanished", "Finished"]);
    let last = sandbox.folder("out").last();
    assert_eq!((last.points().len(), &last.dataset("Types")[..2]), (31 * 11 - 10, &[5.0, 9.0][..]));
    assert_close("the plateau", last.field("density")[15], 16.0, 0.1);
}

#[test]
fn a_ring_has_no_seam() {
    let pressures = |start: &str, ranks: usize| {
        let sandbox = Sandbox::new();
        let job =
            sandbox.run(&test_deck("rest"), "out").set_all(&["mesh.cells=[6,24]", POLAR, "time.end=0.5"]);
        let job =
            job.set(format!("mesh.min=[0.5,'{start}']")).set(format!("mesh.max=[1,'{start} + 2 * pi']"));
        let job = job.set("regions.0.pressure=1 + 3 * exp(-40 * ((x - 0.7)^2 + (y - 0.2)^2))").ranks(ranks);
        job.results().last().field("pressure").to_vec()
    };
    let mut turned = pressures("pi", 3);
    turned.rotate_left(6 * 12);
    assert_all_close("the pressure", &turned, &pressures("0", 1), 1e-7);
}

fn pressed_ball(sandbox: &Sandbox, max: &str) -> Job {
    let ball =
        ["mesh.cells=[6,4,6]", max, SPHERICAL, "boundaries.xmax={type='pressure', value=3}", "time.end=0.5"];
    sandbox.run(&test_deck("rest"), "out").set_all(&ball)
}

#[test]
fn a_pole_and_a_centre_keep_to_the_walls() {
    let sandbox = Sandbox::new();
    let results = pressed_ball(&sandbox, "mesh.max=[1,'pi/2','pi/2']").results();
    results.assert_conserves();
    assert_at_most(
        "the way through a wall",
        largest(results.last().dataset("Points").iter().map(|x| x.min(0.0))),
        1e-12,
    );
    assert_eq!(results.reported("tangled_cells"), 0.0);
}

#[test]
fn a_whole_ball_has_every_shape_and_the_same_bits_on_any_ranks() {
    let sandbox = Sandbox::new();
    let job = pressed_ball(&sandbox, "mesh.max=[1,'pi','2 * pi']").set("output.subcells=true");
    let serial = job.results();
    serial.assert_conserves();
    let last = serial.last();
    assert_eq!(last.points().len(), 1 + 6 * (2 + 3 * 6));
    assert_eq!(
        BTreeSet::from_iter(last.dataset("Types").iter().map(|&code| code as u8)),
        [10, 12, 13, 14].into()
    );
    assert_same_bits(&job.clone().out("five").ranks(5).threads(2).results(), &serial);
    job.clone().out("halves").max_steps(5).ranks(2).succeeds();
    assert_eq!(job.out("halves").restart().ranks(3).results().last().field("density"), last.field("density"));

    sandbox.hugoniot(&["check", "out/deck.toml"]).succeeds().expect_printed(&[
        "12 pyramids",
        "121 nodes",
        "ymin: 0 faces",
    ]);
    for flags in [&[][..], &["--slice", "z"]] {
        sandbox.hugoniot(&["plot", "out"]).args(flags).out("ball.png").succeeds();
        assert!(Picture::read(&sandbox.path("ball.png")).shows_data());
    }
}

#[test]
fn a_checkpoint_of_format_1_keeps_its_unmerged_mesh() {
    let sandbox = Sandbox::new();
    let job = sandbox.run(&in_project("tests/fixtures/format-1/ring.toml"), "out").ranks(2);
    let old = job.clone().args(&["--restart", &in_project("tests/fixtures/format-1/ring.h5")]).results();
    assert_eq!([old, job.out("new").results()].map(|results| results.last().points().len()), [27, 24]);
}
