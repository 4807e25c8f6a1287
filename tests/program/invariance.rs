//! What must not matter: the shape of the mesh to a gas at rest, the units, and the axes.

use crate::harness::*;

#[test]
fn a_gas_at_rest_on_an_irregular_mesh_stays_at_rest() {
    let jitter = |axis: &str, phase: u8| {
        format!("{axis} + 0.04 * sin(pi * {axis}) * sin(91 * x + 57 * y + 73 * z + {phase})")
    };
    let map = format!("mesh.map={:?}", [jitter("x", 1), jitter("y", 2), jitter("z", 3)]);
    let flat_map = format!("mesh.map={:?}", [jitter("x", 1), jitter("y", 2)]);
    for preset in ["default", "paper", "first-order"] {
        for mesh in [["mesh.cells=[7,7]", &flat_map], ["mesh.cells=[6,6,6]", &map]] {
            let sandbox = Sandbox::new();
            let job =
                sandbox.run(&test_deck("rest"), "out").set_all(&mesh).set(format!("scheme.preset={preset}"));
            let results = job.ranks(2).max_steps(60).results();
            assert_at_most("the speed", largest(results.history("max_speed")), 1e-12);
            assert_all_close(
                "the points",
                results.last().dataset("Points"),
                results.first().dataset("Points"),
                1e-12,
            );
        }
    }
}

/// A blast and a piston in these units. Gives density, pressure and position as pure numbers.
fn in_units(preset: &str, [length, density, speed]: [f64; 3]) -> [Vec<f64>; 3] {
    let (sandbox, pressure) = (Sandbox::new(), density * speed * speed);
    let job = sandbox.run(&shipped_deck("sedov"), "out").set_all(&[
        "mesh.cells=[6,5,4]",
        "exact={density=1}",
        "output={}",
        &format!("scheme.preset={preset}"),
        &format!("mesh.max={:?}", [length; 3]),
        &format!("regions.0.density={density:e}"),
        &format!("regions.0.pressure={:e}", 1e-2 * pressure),
        &format!("deposits.0.energy={:e}", 0.1 * pressure * length.powi(3)),
        &format!("boundaries.xmax={{type='piston', velocity=[{:e},0,0]}}", -0.3 * speed),
        &format!("time.end={:e}", 0.1 * length / speed),
    ]);
    let last = job.results().last();
    [("CellData/density", density), ("CellData/pressure", pressure), ("Points", length)]
        .map(|(name, unit)| last.dataset(name).iter().map(|value| value / unit).collect())
}

#[test]
fn the_units_do_not_matter() {
    for preset in ["default", "paper"] {
        let plain = in_units(preset, [1.0; 3]);
        for units in [[1e-9, 1e4, 1e5], [3e18, 1e-24, 1e7], [1e-3, 1e-15, 1e-12]] {
            for (found, expected) in in_units(preset, units).iter().zip(&plain) {
                assert_all_close(&format!("{preset} in the units {units:?}"), found, expected, 1e-8);
            }
        }
    }
}

#[test]
fn radial_problems_are_symmetric_between_the_axes() {
    for (deck, side, dim) in
        [("sedov-2d", 16, 2), ("noh-2d", 16, 2), ("sedov", 8, 3), ("noh-spherical", 8, 3)]
    {
        let (sandbox, side): (_, usize) = (Sandbox::new(), side);
        let job = sandbox.run(&shipped_deck(deck), "out").set(format!("mesh.cells={:?}", vec![side; dim]));
        let last = job.set("output={}").results().last();
        let density = last.field("density");
        for other_axis in 1..dim {
            let stride = side.pow(other_axis as u32);
            let mirrored = (0..density.len()).map(|cell| {
                let (i, j) = (cell % side, cell / stride % side);
                density[cell - i - j * stride + j + i * stride]
            });
            assert_all_close(&format!("the density of {deck}"), &mirrored.collect::<Vec<_>>(), density, 1e-7);
        }
    }
}

#[test]
fn a_shock_tube_is_the_same_along_each_axis() {
    let along = |axis: usize| {
        let sandbox = Sandbox::new();
        let (mut cells, mut max) = ([1; 3], [0.025; 3]);
        (cells[axis], max[axis]) = (40, 1.0);
        let job = sandbox.run(&shipped_deck("sod"), "out").set_all(&[
            "mesh.min=[0,0,0]",
            &format!("mesh.cells={cells:?}"),
            &format!("mesh.max={max:?}"),
            &format!("regions.1.where={} < 0.5", ["x", "y", "z"][axis]),
        ]);
        job.results().last().field("density").to_vec()
    };
    let along_x = along(0);
    assert_all_close("the density along y", &along(1), &along_x, 1e-10);
    assert_all_close("the density along z", &along(2), &along_x, 1e-10);
}

#[test]
fn a_result_turns_with_its_problem() {
    let (sin, cos) = 30f64.to_radians().sin_cos();
    for (deck, cells) in [("sedov-2d", "mesh.cells=[16,16]"), ("sedov", "mesh.cells=[7,7,7]")] {
        let sandbox = Sandbox::new();
        let job = sandbox.run(&shipped_deck(deck), "plain").set_all(&[cells, "exact={density=1}"]);
        let plain = job.results().last();
        let map = format!("mesh.map=['{cos} * x - {sin} * y', '{sin} * x + {cos} * y', 'z']");
        let turned = job.set(map).out("turned").results().last();
        let points = plain.dataset("Points").as_chunks().0.iter();
        let expected: Vec<f64> =
            points.flat_map(|[x, y, z]| [cos * x - sin * y, sin * x + cos * y, *z]).collect();
        assert_all_close("the points", turned.dataset("Points"), &expected, 1e-7);
        assert_all_close("the density", turned.field("density"), plain.field("density"), 1e-7);
    }
}

#[test]
fn sound_does_not_grow_in_collapsed_cells() {
    let polar = "cells=[8,6], max=[1,'pi/2'], map=['x * cos(y)', 'x * sin(y)']";
    let triangles = format!("file={:?}", in_project("decks/meshes/square-triangles.msh"));
    for mesh in [polar, &triangles] {
        let sandbox = Sandbox::new();
        let job = sandbox.run(&test_deck("rest"), "out").set(format!("mesh={{{mesh}}}"));
        let results = job.set("regions.0.pressure=1 + 1e-4 * cos(3 * x)").max_steps(1500).results();
        let energy = |frame: Frame| -> f64 {
            let cells = frame.field("mass").iter().zip(frame.field("pressure")).zip(frame.velocities());
            cells.map(|((mass, p), &u)| mass * ((p - 1.0).powi(2) / 1.4 + length(u).powi(2))).sum()
        };
        assert_at_most("the sound's energy", energy(results.last()), energy(results.first()));
    }
}
