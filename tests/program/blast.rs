//! Sedov's blast wave, on each shape of cell.

use crate::harness::*;

/// The mean radius of the densest twentieth of the cells, which lie just behind the shock.
fn shock_radius(results: &Folder) -> f64 {
    let frame = results.last();
    let (radii, density) = (frame.centroids().into_iter().map(length), frame.field("density"));
    let mut cells: Vec<(f64, f64)> = radii.zip(density.iter().copied()).collect();
    cells.sort_by(|a, b| b.1.total_cmp(&a.1));
    let densest = &cells[..cells.len() / 20];
    densest.iter().map(|(radius, _)| radius).sum::<f64>() / densest.len() as f64
}

#[test]
fn hexahedra_on_two_ranks_are_accurate_and_conservative() {
    let sandbox = Sandbox::new();
    let job = sandbox.run(&shipped_deck("sedov"), "out").set("mesh.cells=[16,16,16]").ranks(2);
    job.succeeds().expect_printed(&["energy", "cell-steps per second", "hugoniot plot out"]);
    let results = sandbox.folder("out");
    assert_eq!(results.summary()["status"], "finished");
    assert_eq!(results.times(), [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]);
    assert_at_most("the density's L1 error", results.reported("errors.density.l1"), 0.13);
    assert_close("the energy", results.first().total_energy(), 0.106384 + 1.2f64.powi(3) * 1e-6 / 0.4, 1e-12);
    assert_close("the energy", results.last().total_energy(), results.first().total_energy(), 1e-12);
    assert_close("the shock's radius", shock_radius(&results), 1.0, 0.03);
    results.assert_listed_files_are_whole();
    results.assert_conserves();
}

#[test]
fn the_shock_on_triangles_is_in_its_place() {
    let sandbox = Sandbox::new();
    let results = sandbox.run(&shipped_deck("sedov-triangles"), "out").results();
    assert_close("the shock's radius", shock_radius(&results), 1.0, 0.03);
    results.assert_conserves();
}

#[test]
fn the_shock_on_tetrahedra_is_in_its_place() {
    let sandbox = Sandbox::new();
    let results = sandbox.run(&shipped_deck("sedov-tetrahedra"), "out").ranks(2).results();
    assert_close("the shock's radius", shock_radius(&results), 1.0, 0.03);
    results.assert_conserves();
}
