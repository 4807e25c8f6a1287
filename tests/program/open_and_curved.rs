//! Boundaries that absorb, and walls that keep a curved shape.

use crate::harness::*;

const ABSORBING: &str = "boundaries.default={type='absorbing'}";

#[test]
fn a_sound_pulse_leaves_through_absorbing_ends_even_in_a_stream() {
    for speed in [0.0, 0.4] {
        let (sandbox, pulse) = (Sandbox::new(), "(1 + 1e-3 * exp(-200 * (x - 0.5)^2))");
        let job = sandbox.run(&test_deck("rest"), "out").set_all(&["mesh.cells=[100,1]", "time.end=1"]);
        let job = job.set_all(&["boundaries.xmin={type='absorbing'}", "boundaries.xmax={type='absorbing'}"]);
        let job = job.set(format!(
            "regions.0={{material='gas', density='{pulse}', pressure='{pulse}^1.4', velocity=[{speed},0]}}"
        ));
        let results = job.results();
        results.assert_conserves();
        assert_at_most(
            "what is left",
            largest(results.last().field("density").iter().map(|density| density - 1.0)),
            1e-5,
        );
    }
}

#[test]
fn a_strong_shock_leaves_too() {
    let sandbox = Sandbox::new();
    let job = sandbox.run(&test_deck("rest"), "out").set_all(&[
        "mesh.cells=[100,1]",
        "regions.0.pressure=1e-6",
        "time.end=1.1",
    ]);
    let results = job
        .set_all(&["boundaries.xmin={type='piston', velocity=[1,0]}", "boundaries.xmax={type='absorbing'}"])
        .results();
    assert_all_close("the pressure", results.last().field("pressure"), &[1.2; 100], 0.03);
}

#[test]
fn an_atmosphere_rests_within_absorbing_boundaries() {
    let sandbox = Sandbox::new();
    let job = sandbox.run(&test_deck("rest"), "out").set_all(&[
        "mesh.cells=[4,4,16]",
        ABSORBING,
        "source.gravity=[0,0,-1]",
        "time.end=2",
    ]);
    let results = job.set("regions.0.pressure=2 - z").ranks(2).results();
    assert_at_most("the speed", largest(results.history("max_speed")), 1e-6);
}

#[test]
fn a_blast_leaves_a_box_with_the_same_bits_on_any_ranks() {
    let sandbox = Sandbox::new();
    let job =
        sandbox.run(&test_deck("rest"), "out").set_all(&["mesh.cells=[8,7,6]", ABSORBING, "time.end=3"]);
    let job = job.set("regions.0.pressure=1 + exp(-20 * ((x - 0.45)^2 + (y - 0.5)^2 + (z - 0.55)^2))");
    let serial = job.results();
    assert_all_close("the pressure", serial.last().field("pressure"), &[1.0; 336], 1e-3);
    assert_same_bits(&job.out("ranks").ranks(3).results(), &serial);
}

#[test]
fn round_walls_keep_their_shape_as_the_flow_stretches_their_faces() {
    let (half_ring, polar) =
        (["mesh.min=[1,0]", "mesh.max=[2,'pi']"], "mesh.map=['x * cos(y)', 'x * sin(y)']");
    let revolved = "mesh.map=['x * sin(y)', '-x * cos(y)']";
    let shell = "mesh.map=['x * sin(y) * cos(z)', 'x * sin(y) * sin(z)', 'x * cos(y)']";
    for (mesh, high) in [
        (vec!["mesh.cells=[8,48]", half_ring[0], half_ring[1], polar], "x > 0"),
        (
            vec!["mesh.cells=[8,48]", half_ring[0], half_ring[1], revolved, "mesh.geometry=axisymmetric"],
            "y > 0",
        ),
        (vec!["mesh.cells=[3,40,8]", "mesh.min=[1,0.5,0]", "mesh.max=[2,2.6,0.5]", shell], "z > 0"),
    ] {
        let sandbox = Sandbox::new();
        let job = sandbox
            .run(&test_deck("rest"), "out")
            .set_all(&mesh)
            .set_all(&["time.end=0.6", "output.every=0.3"]);
        let job = job.set(format!("regions.1={{material='gas', where='{high}', density=8, pressure=10}}"));
        let serial = job.results();
        let (first, last) = (serial.first(), serial.last());
        let radii = first.points().iter().zip(last.points()).map(|(from, to)| (length(*from), length(*to)));
        let on_walls = radii.filter(|(from, _)| (from - from.round()).abs() < 1e-9);
        assert_at_most(
            &format!("the drift on {mesh:?}"),
            largest(on_walls.map(|(from, to)| to / from - 1.0)),
            1e-3,
        );
        assert_close("the energy", last.total_energy(), first.total_energy(), 1e-12);
        assert_eq!(largest(serial.history("boundary_work")), 0.0);
        job.clone().out("halves").set("time.end=0.3").ranks(2).succeeds();
        assert_same_bits(&job.out("halves").restart().ranks(3).results(), &serial);
    }
}

#[test]
fn a_wavy_wall_keeps_its_shape_beyond_the_period_that_was_meshed() {
    let (sandbox, height) = (Sandbox::new(), |x: f64| 0.02 * (std::f64::consts::TAU * x).sin());
    let job = sandbox.run(&test_deck("rest"), "out").set_all(&[
        "mesh.cells=[40,4]",
        "mesh.map=['x', 'y / 2 + 0.02 * sin(2 * pi * x)']",
        "boundaries.xmin={type='periodic', partner='xmax'}",
        "regions.0.velocity=[0.3,0]",
        "time.end=4",
    ]);
    let last = job.ranks(2).results().last();
    assert!(last.points()[0][0] > 0.9);
    assert_at_most(
        "the drift",
        largest(last.points()[..41].iter().map(|point| point[1] - height(point[0]))),
        2e-4,
    );
}
