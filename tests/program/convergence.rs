//! Orders of accuracy, through `hugoniot converge`.

use crate::harness::*;

const SECOND_ORDER: f64 = 1.8;

fn converge(sandbox: &Sandbox, deck: &str, cells: &str) -> Job {
    sandbox
        .hugoniot(&["converge", &shipped_deck(deck), "--cells", cells])
        .out("out")
        .threads(1)
        .set("output={}")
}

/// Of the L1 error, from each mesh to the next, which is twice as fine.
fn orders(study: &Folder, field: &str) -> Vec<f64> {
    let errors = study.table("convergence.csv").only("field", field).numbers("l1");
    assert!(errors.len() > 1, "{field} has the errors {errors:?}");
    errors.windows(2).map(|pair| (pair[0] / pair[1]).log2()).collect()
}

#[track_caller]
fn assert_second_order(study: &Folder, field: &str) {
    let orders = orders(study, field);
    assert!(orders.iter().all(|&order| order >= SECOND_ORDER), "{field} has the orders {orders:.2?}");
}

#[test]
fn taylor_green_is_second_order() {
    assert_second_order(&converge(&Sandbox::new(), "taylor-green", "16,32,64").results(), "velocity");
}

#[test]
fn taylor_green_converges_on_irregular_meshes() {
    let sandbox = Sandbox::new();
    let error = |cells: u32| {
        // Inner nodes move by up to a fifth of a cell, with no correlation between neighbours.
        let moved = |axis: &str, seed: f64| {
            let noise = format!("(2 * mod(9871.3 * sin({seed} * x + 713.7 * y), 1) - 1)");
            format!("{axis} + if(abs({axis} - 0.5) < 0.499, 0.2 / {cells} * {noise}, 0)")
        };
        let job = sandbox.run(&shipped_deck("taylor-green"), &cells.to_string()).set("output={}");
        let job = job.set(format!("mesh.cells={:?}", [cells; 2]));
        let job = job.set(format!("mesh.map={:?}", [moved("x", 431.9), moved("y", 1277.1)]));
        job.results().reported("errors.velocity.l1")
    };
    let errors = [16, 32, 64].map(error);
    // Random meshes add noise that is slow to reach second order, and shows once the smooth error is this small.
    assert!((errors[0] / errors[2]).log2() >= 2.0 * SECOND_ORDER, "{errors:?}");
    assert!((errors[1] / errors[2]).log2() >= 1.7 && errors[2] < 8e-4, "{errors:?}");
}

#[test]
fn a_sound_wave_is_second_order_with_the_limiter_on() {
    for integrator in ["hancock", "heun"] {
        let sandbox = Sandbox::new();
        let study =
            converge(&sandbox, "sound-wave", "25,50,100").set(format!("scheme.integrator={integrator}"));
        assert_second_order(&study.results(), "density");
    }
}

#[test]
fn kidders_shell_is_second_order() {
    let sandbox = Sandbox::new();
    let study = converge(&sandbox, "kidder", "40,80").results();
    ["density", "pressure", "velocity"].into_iter().for_each(|field| assert_second_order(&study, field));
}

#[test]
fn a_vortex_on_a_fixed_mesh_is_second_order() {
    let sandbox = Sandbox::new();
    let study = converge(&sandbox, "taylor-green", "32,64,128").set("remap.mesh=fixed").results();
    assert_second_order(&study, "velocity");
}

#[test]
fn the_first_order_preset_is_first_order() {
    let sandbox = Sandbox::new();
    let study = converge(&sandbox, "sound-wave", "100,200").set("scheme.preset=first-order").results();
    assert_close("the order", orders(&study, "density")[0], 1.0, 0.15);
}

#[test]
fn the_table_has_the_errors_of_its_runs_and_their_orders() {
    let sandbox = Sandbox::new();
    let outcome = converge(&sandbox, "taylor-green", "16,8").ranks(2).succeeds();
    let study = sandbox.folder("out");
    let table = study.table("convergence.csv").only("field", "pressure");
    assert_eq!(table.numbers("h"), [0.125, 0.0625]);
    for norm in ["l1", "l2", "max"] {
        let of_run = |run| sandbox.folder(run).reported(&format!("errors.pressure.{norm}"));
        assert_eq!(table.numbers(norm), ["out/8", "out/16"].map(of_run));
    }
    let order = format!("{:.2}", orders(&study, "pressure")[0]);
    assert_eq!(table.texts("l1_order"), ["", &order]);
    outcome.expect_printed(&[&order, "convergence.csv"]);
}

#[test]
fn reported_errors_are_those_of_the_field_file() {
    use std::f64::consts::TAU;
    let sandbox = Sandbox::new();
    let results = sandbox.run(&shipped_deck("taylor-green"), "out").set("mesh.cells=[12,12]").results();
    let last = results.last();
    let exact = last.centroids().into_iter().map(|[x, y, _]| 1.0 + ((TAU * x).cos() + (TAU * y).cos()) / 4.0);
    let errors: Vec<f64> =
        exact.zip(last.field("pressure")).map(|(exact, found)| (found - exact).abs()).collect();
    // The box has unit volume.
    let integral =
        |power| errors.iter().zip(last.volumes()).map(|(e, volume)| volume * e.powi(power)).sum::<f64>();
    for (norm, value) in [("l1", integral(1)), ("l2", integral(2).sqrt()), ("max", largest(errors.clone()))] {
        assert_close(norm, results.reported(&format!("errors.pressure.{norm}")), value, 1e-9);
    }
}

#[test]
fn a_study_needs_an_exact_solution_and_for_cells_a_box() {
    let sandbox = Sandbox::new();
    converge(&sandbox, "triple-point", "8,16").is_refused(&["[exact]"]);
    converge(&sandbox, "sedov-triangles", "8,16").is_refused(&["box"]);
}
