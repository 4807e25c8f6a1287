//! `mesh.refine`.

use crate::harness::*;
use std::f64::consts::PI;

fn at_rest(sandbox: &Sandbox, mesh: &str, out: &str) -> Job {
    sandbox.run(&test_deck("rest"), out).set(format!("mesh={{file={mesh:?}}}")).max_steps(4)
}

#[test]
fn a_refined_box_goes_through_its_map() {
    let sandbox = Sandbox::new();
    let job = sandbox.run(&shipped_deck("saltzman"), "fine").max_steps(10);
    let fine = job.clone().set("mesh.cells=[40,8]").results();
    assert_same_bits(
        &job.out("cut").set_all(&["mesh.cells=[10,2]", "mesh.refine=2"]).ranks(3).results(),
        &fine,
    );
}

#[test]
fn children_keep_their_blocks_and_boundaries_and_their_bits_on_any_ranks() {
    for (mesh, cells) in [("bar-41-ascii.msh", 12), ("bar-tetrahedra.msh", 48), ("bar-second-order.msh", 12)]
    {
        let sandbox = Sandbox::new();
        let job = sandbox.run(&test_deck("bar"), "serial").set(format!("mesh.file={}", test_mesh(mesh)));
        let job = job.set_all(&["mesh.refine=2", "time.end=0.04", "output.times=[0.02]"]);
        let serial = job.results();
        serial.assert_conserves();
        assert_eq!(serial.last().cells(), 64 * cells, "{mesh}");
        assert_close("the mass", serial.last().total_mass(), 4.0, 1e-12);
        let inlet = serial.last().points().iter().map(|point| point[0]).fold(f64::INFINITY, f64::min);
        assert_close("the piston's place", inlet, 0.02, 1e-12);

        job.assert_same_bits_across_a_restart(0.02, [5, 2], &serial);
    }
}

#[test]
fn ranks_may_outnumber_the_coarse_cells() {
    let sandbox = Sandbox::new();
    let job = at_rest(&sandbox, &test_mesh("solids-51-ascii.vtk"), "serial")
        .set_all(&["mesh.refine=2", "regions.0.pressure=1 + x"]);
    assert_same_bits(&job.clone().out("ranks").ranks(5).results(), &job.results());
}

#[test]
fn new_nodes_lie_on_curved_faces_also_from_a_partition_file() {
    for (mesh, size) in [("disc-second-order.msh", PI), ("ball-second-order.msh", 4.0 / 3.0 * PI)] {
        let sandbox = Sandbox::new();
        let run = |mesh: &str, out: &str, levels: u32| {
            at_rest(&sandbox, mesh, out).set(format!("mesh.refine={levels}")).ranks(2).results()
        };
        let (coarse, fine) = (run(&test_mesh(mesh), "coarse", 0), run(&test_mesh(mesh), "fine", 2));
        // The gap to the round body falls with the square of the cells' size.
        let [before, after] =
            [&coarse, &fine].map(|results| size - results.first().volumes().iter().sum::<f64>());
        assert!(0.0 < after && after < before / 10.0, "{mesh}: {before} and {after}");
        assert_at_most("the speed", largest(fine.last().field("velocity").iter().copied()), 1e-12);

        sandbox.hugoniot(&["partition", &test_mesh(mesh)]).out("parts.h5").succeeds();
        assert_same_bits(&run("parts.h5", "stored", 2), &fine);
    }
}

#[test]
fn check_plans_billions_of_cells_without_making_them() {
    let job = Sandbox::new();
    let check = job.hugoniot(&["check", &test_deck("bar"), "--ranks", "1000"]).set("mesh.refine=10");
    check.succeeds().expect_printed(&[&(12u64 << 30).to_string(), "valid"]);
}

#[test]
fn converge_refines_a_mesh_file() {
    let sandbox = Sandbox::new();
    let job = sandbox.hugoniot(&["converge", &shipped_deck("taylor-green"), "--refine", "2,3"]).out("study");
    let job = job.set(format!("mesh={{file={:?}}}", test_mesh("strip-third-order.msh"))).set("time.end=0.1");
    let errors = job.results().table("convergence.csv").only("field", "velocity").numbers("l1");
    assert!(errors[1] < errors[0] / 3.0, "{errors:?}");
}
