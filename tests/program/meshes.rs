//! Meshes from files: their names, their formats, and partition files.

use crate::harness::*;

fn bar_on(sandbox: &Sandbox, mesh: &str, out: &str) -> Job {
    sandbox.run(&test_deck("bar"), out).set(format!("mesh.file={mesh}"))
}

#[test]
fn names_and_numbers_choose_regions_and_boundaries() {
    for mesh in ["bar-41-ascii.msh", "bar-tetrahedra.msh", "strip-third-order.msh"] {
        let sandbox = Sandbox::new();
        let results = bar_on(&sandbox, &test_mesh(mesh), "out").ranks(2).results();
        let (first, last) = (results.first(), results.last());
        for (centroid, &material) in first.centroids().iter().zip(first.field("material")) {
            assert_eq!(material, f64::from(centroid[0] > 1.0), "{mesh} at {centroid:?}");
        }
        for (from, to) in first.points().iter().zip(last.points()) {
            match from[0] {
                0.0 => assert_close("the piston's travel", to[0], 0.1, 1e-12),
                2.0 => assert!(to[0] > 2.01, "the open end of {mesh} is at {to:?}"),
                _ => {}
            }
            assert!(from[1] != 0.0 || to[1].abs() < 1e-13, "{to:?} has left the default wall of {mesh}");
        }
        results.assert_conserves();
    }
}

#[test]
fn an_unknown_name_is_refused_with_those_that_the_mesh_has() {
    let sandbox = Sandbox::new();
    let job = sandbox.run(&test_deck("bar"), "out").ranks(2);
    job.clone().set("regions.0.block=middle").is_refused(&["middle", "left", "right", "whole bar"]);
    job.set("boundaries.outlet={type='free'}").is_refused(&["outlet", "inlet", "7"]);
    sandbox.run(&test_deck("rest"), "out").set("boundaries.zmin={type='free'}").is_refused(&["zmin", "ymax"]);
}

#[test]
fn check_shows_cells_blocks_boundaries_and_quality() {
    let outcome = Sandbox::new().hugoniot(&["check", &test_deck("bar")]).succeeds();
    outcome.expect_printed(&["4 hexahedra", "8 wedges", "left", "whole bar", "inlet", "Worst cell quality"]);
}

#[test]
fn every_format_runs_with_the_volume_of_its_cells() {
    let solids = 1.0 + 1.0 / 2.0 + 1.0 / 6.0;
    for (mesh, volume) in [
        ("bar-22-binary.msh", 2.0),
        ("bar-second-order.msh", 2.0),
        ("gmsh-bar.inp", 2.0),
        ("solids-cdf2.exo", solids),
        ("solids-netcdf4.exo", solids),
        ("solids-51-binary.vtk", solids),
        ("sheet-shells.exo", 1.5),
    ] {
        let sandbox = Sandbox::new();
        let job = sandbox.run(&test_deck("rest"), "out").set(format!("mesh.file={}", test_mesh(mesh)));
        let results = job.set("regions.0.pressure=1 + x / 4").max_steps(5).ranks(2).results();
        assert_close(mesh, results.last().volumes().iter().sum(), volume, 1e-9);
        results.assert_conserves();
    }
}

#[test]
fn a_truncated_mesh_is_refused_once() {
    let sandbox = Sandbox::new();
    sandbox.write("cut.msh", &std::fs::read(test_mesh("bar-41-ascii.msh")).unwrap()[..4000]);
    bar_on(&sandbox, "cut.msh", "out").ranks(3).is_refused(&["cut.msh", "line"]);
    bar_on(&sandbox, "absent.msh", "out").ranks(3).is_refused(&["absent.msh"]);
}

#[test]
fn a_partition_file_gives_the_bits_of_its_mesh_on_any_ranks() {
    for (deck, mesh) in [
        (test_deck("bar"), test_mesh("bar-41-ascii.msh")),
        (shipped_deck("sedov-triangles"), in_project("decks/meshes/square-triangles.msh")),
        (shipped_deck("implosion"), in_project("decks/meshes/sphere-octant.msh")),
    ] {
        let sandbox = Sandbox::new();
        sandbox
            .hugoniot(&["partition", &mesh])
            .out("parts.h5")
            .succeeds()
            .expect_printed(&["cut", "imbalance"]);
        let job = sandbox.run(&deck, "original").max_steps(5);
        let original = job.results();
        for ranks in [1, 2, 5] {
            let shared = job.clone().set("mesh.file=parts.h5").out(&ranks.to_string()).ranks(ranks).results();
            assert_same_bits(&shared, &original);
            let mean = shared.reported("cells_per_rank.mean");
            assert_at_most(
                "the largest share",
                shared.reported("cells_per_rank.greatest"),
                1.03 * mean + 1.0,
            );
        }
    }
}

#[test]
fn a_partition_file_is_not_replaced_unasked_nor_used_when_damaged() {
    let sandbox = Sandbox::new();
    let partition = sandbox.hugoniot(&["partition", &test_mesh("bar-41-ascii.msh")]).out("parts.h5");
    partition.succeeds();
    partition.is_refused(&["parts.h5", "--overwrite"]);
    corrupt_dataset(&sandbox.path("parts.h5"), "mesh/points");
    bar_on(&sandbox, "parts.h5", "out").ranks(2).is_refused(&["parts.h5", "damaged"]);
    partition.args(&["--overwrite"]).succeeds();
    bar_on(&sandbox, "parts.h5", "out").succeeds();
}
