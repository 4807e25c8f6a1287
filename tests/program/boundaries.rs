//! Walls of any shape, pistons, pressures and free surfaces.

use crate::harness::*;
use std::f64::consts::TAU;

/// Turns a box by 30 degrees about z.
const TURNED: &str = "mesh.map=['x * cos(pi/6) - y * sin(pi/6)', 'x * sin(pi/6) + y * cos(pi/6)', 'z']";

#[track_caller]
fn assert_walls_do_no_work(results: &Folder) {
    let energy = results.first().total_energy();
    assert_at_most("the walls' work", largest(results.history("boundary_work")), 1e-13 * energy);
    assert_close("the energy", results.last().total_energy(), energy, 1e-12);
}

fn oblique_and_curved_meshes() -> Vec<Vec<String>> {
    let words = |words: &[&str]| words.iter().map(ToString::to_string).collect();
    vec![
        words(&["mesh.cells=[6,5]", TURNED]),
        words(&["mesh.cells=[5,4,3]", "mesh.map=['x + 0.4 * y + 0.2 * z', 'y + 0.3 * z', 'z - 0.2 * x']"]),
        words(&["mesh.cells=[5,12]", "mesh.map=['(1 + x) * cos(2 * y)', '(1 + x) * sin(2 * y)']"]),
        words(&[
            "mesh.cells=[6,6,4]",
            "mesh.map=['x', 'y + 0.1 * sin(4 * x)', 'z * (1 + 0.3 * sin(3 * x * y))']",
        ]),
        vec![format!("mesh.file={}", in_project("decks/meshes/sphere-octant.msh"))],
        vec![format!("mesh.file={}", test_mesh("bar-tetrahedra.msh"))],
    ]
}

#[test]
fn a_gas_rests_between_oblique_and_curved_walls() {
    for mesh in oblique_and_curved_meshes() {
        let sandbox = Sandbox::new();
        let results =
            mesh.iter().fold(sandbox.run(&test_deck("rest"), "out"), Job::set).max_steps(30).results();
        assert_at_most(&format!("the speed on {mesh:?}"), largest(results.history("max_speed")), 1e-12);
    }
}

#[test]
fn oblique_and_curved_walls_do_no_work() {
    for mesh in oblique_and_curved_meshes() {
        let sandbox = Sandbox::new();
        let job = mesh.iter().fold(sandbox.run(&test_deck("rest"), "out"), Job::set);
        let results =
            job.set("regions.0.pressure=2 + sin(5 * x + 3 * y + 2 * z)").max_steps(30).ranks(2).results();
        assert!(results.last_in_history("max_speed") > 1e-3, "nothing moves on {mesh:?}");
        assert_walls_do_no_work(&results);
    }
}

#[test]
fn a_uniform_stream_slides_through_an_oblique_channel() {
    let stream = "['cos(pi/6)', 'sin(pi/6)', 0]";
    for cells in ["mesh.cells=[6,4]", "mesh.cells=[5,4,3]"] {
        let sandbox = Sandbox::new();
        let job = sandbox.run(&test_deck("rest"), "out").set_all(&[
            cells,
            TURNED,
            "time.end=1",
            &format!("regions.0.velocity={stream}"),
            &format!("boundaries.xmin={{type='piston', velocity={stream}}}"),
            "boundaries.xmax={type='pressure', value=1}",
        ]);
        let results = job.results();
        let moved: Vec<_> =
            results.first().points().iter().map(|&[x, y, z]| [x + 0.75f64.sqrt(), y + 0.5, z]).collect();
        assert_all_close("the points", results.last().dataset("Points"), moved.as_flattened(), 1e-11);
    }
}

#[test]
fn planes_stay_plane_under_a_stream_that_crosses_cells_in_every_step() {
    let stream = "['40 * cos(pi/6)', '40 * sin(pi/6)', 0]";
    for (cells, side) in [("[40,4]", "{type='wall'}"), ("[40,3,2]", "{type='piston', velocity=[0,0,0]}")] {
        let sandbox = Sandbox::new();
        let job = sandbox.run(&test_deck("rest"), "out").set_all(&[
            &format!("mesh.cells={cells}"),
            TURNED,
            &format!("regions.0.velocity={stream}"),
            &format!("boundaries={{xmin={{type='pressure', value=1}}, xmax={{type='pressure', value=1}}, ymin={side}}}"),
        ]);
        let last = job.max_steps(200).ranks(2).results().last();
        assert_all_close("the pressure", last.field("pressure"), &vec![1.0; last.field("mass").len()], 1e-8);
    }
}

/// A closed ring between the radii 1 and 2, as a legacy VTK file. Its nodes stand ring by ring.
fn annulus(rings: usize, sectors: usize) -> String {
    let mut text = String::from("# vtk DataFile Version 3.0\nannulus\nASCII\nDATASET UNSTRUCTURED_GRID\n");
    text += &format!("POINTS {} double\n", (rings + 1) * sectors);
    for node in 0..(rings + 1) * sectors {
        let radius = 1.0 + (node / sectors) as f64 / rings as f64;
        let (sin, cos) = (TAU * (node % sectors) as f64 / sectors as f64).sin_cos();
        text += &format!("{} {} 0\n", radius * cos, radius * sin);
    }
    let cells = rings * sectors;
    text += &format!("CELLS {cells} {}\n", 5 * cells);
    for node in 0..cells {
        let next = node - node % sectors + (node + 1) % sectors;
        text += &format!("4 {node} {} {} {next}\n", node + sectors, next + sectors);
    }
    text + &format!("CELL_TYPES {cells}\n") + &"9\n".repeat(cells)
}

#[test]
fn a_rotating_gas_slides_along_curved_walls() {
    // With its slope limited, a wall cell gives its nodes the speed of its middle: 3 % off on this mesh.
    let (sandbox, rings, sectors) = (Sandbox::new(), 16, 128);
    sandbox.write("annulus.vtk", annulus(rings, sectors));
    let job = sandbox.run(&test_deck("rest"), "out").set_all(&[
        "mesh.file=annulus.vtk",
        "regions.0.velocity=['-y', 'x']",
        "regions.0.pressure=5 + (x^2 + y^2) / 2",
        "time.end=0.5",
    ]);
    let results = job.clone().ranks(3).results();
    let (first, last) = (results.first(), results.last());
    for node in (0..sectors).chain(rings * sectors..(rings + 1) * sectors) {
        let (from, to) = (first.points()[node], last.points()[node]);
        let angle = (from[0] * to[1] - from[1] * to[0]).atan2(from[0] * to[0] + from[1] * to[1]);
        assert_close(&format!("the turn of node {node}"), angle, 0.5, 0.05);
        assert_close(&format!("the radius of node {node}"), length(to), length(from), 1e-3);
    }
    assert_walls_do_no_work(&results);

    // Below the turn from one face to the next, every node of the wall is a corner.
    let cornered = job.out("cornered").set("mesh.feature_angle=2").max_steps(3).results();
    let inner_wall = |frame: &Frame| frame.points()[..sectors].concat();
    assert_all_close("the inner wall", &inner_wall(&cornered.last()), &inner_wall(&first), 1e-14);
}

/// A tube of unit length and section, whose gas is pressed so slowly that it keeps its entropy.
fn pressed_slowly(sandbox: &Sandbox, boundary: &str) -> Folder {
    let job = sandbox.run(&test_deck("rest"), "out").set_all(&["mesh.cells=[10,1]", "time.end=40", boundary]);
    let results = job.results();
    results.assert_conserves();
    results
}

#[test]
fn a_piston_follows_its_formula_and_does_the_adiabatic_work() {
    let sandbox = Sandbox::new();
    let results = pressed_slowly(&sandbox, "boundaries.xmin={type='piston', velocity=['t / 1600', 7]}");
    assert_close("the piston's travel", results.last().points()[0][0], 0.5, 1e-12);
    assert_at_most("the drag along the piston", largest(results.history("momentum_y")), 1e-12);
    assert_close("the work", results.last_in_history("boundary_work"), (2f64.powf(0.4) - 1.0) / 0.4, 2e-3);
}

#[test]
fn a_rising_pressure_does_the_adiabatic_work() {
    let sandbox = Sandbox::new();
    let results = pressed_slowly(&sandbox, "boundaries.xmax={type='pressure', value='2 - cos(pi * t / 40)'}");
    let volume = 3f64.powf(-1.0 / 1.4);
    assert_close("the volume", results.last().volumes().iter().sum(), volume, 5e-3);
    assert_close("the work", results.last_in_history("boundary_work"), (3.0 * volume - 1.0) / 0.4, 5e-3);
}

#[test]
fn a_free_surface_flies_off_at_the_speed_of_its_release_wave() {
    let (gamma, stiffness): (f64, f64) = (3.0, 2.0);
    let sandbox = Sandbox::new();
    let job = sandbox.run(&test_deck("rest"), "out").set_all(&[
        "mesh.cells=[100,1]",
        &format!("materials.gas={{eos='stiffened', gamma={gamma}, p_infinity={stiffness}}}"),
        "boundaries.xmax={type='free'}",
        "time.end=0.25",
    ]);
    let results = job.results();
    let sound = (gamma * (1.0 + stiffness)).sqrt();
    let released_sound = sound * (stiffness / (1.0 + stiffness)).powf((gamma - 1.0) / (2.0 * gamma));
    let speed = 2.0 / (gamma - 1.0) * (sound - released_sound);
    assert_close("the surface's travel", results.last().points()[100][0] - 1.0, 0.25 * speed, 0.01);
    assert_walls_do_no_work(&results);
}

#[test]
fn sources_add_what_their_formulas_say() {
    let sandbox = Sandbox::new();
    let heated =
        sandbox.run(&test_deck("rest"), "heated").set_all(&["source.energy=2 * t", "time.end=3"]).results();
    assert_close("the heat", heated.last().total_energy() - heated.first().total_energy(), 9.0, 1e-12);
    heated.assert_conserves();

    let job = sandbox.run(&test_deck("rest"), "falling").set("boundaries.default={type='pressure', value=1}");
    let falling = job.set_all(&["source.gravity=[0,-2]", "time.end=1"]).results();
    assert_close("the momentum", falling.last_in_history("momentum_y"), -2.0, 1e-3);
    assert_close("the fall", falling.last().points()[0][1], -1.0, 1e-3);
    falling.assert_conserves();
}
