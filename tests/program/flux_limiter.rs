//! The flux limiter, forced to act by a step far past the usual limits.

use crate::harness::*;

const MESHES: [&[&str]; 2] = [&[], &["mesh.cells=[4,2,1]", "mesh.max=[4,2,1]"]];
const CELLS: usize = 8;

#[test]
fn without_it_a_volume_goes_negative() {
    for mesh in MESHES {
        let sandbox = Sandbox::new();
        let job = sandbox.run(&test_deck("squeeze"), "out").set_all(mesh).set("scheme.flux_limiter=false");
        job.ranks(2).fails(&["negative volume", "cell 1 "]);
    }
}

#[test]
fn with_it_volumes_stay_positive_across_ranks() {
    for mesh in MESHES {
        let sandbox = Sandbox::new();
        let job = sandbox.run(&test_deck("squeeze"), "alone").set_all(mesh);
        let alone = job.results();
        assert_eq!(
            ["steps", "flux_limited_steps", "retries"].map(|key| alone.reported(key)),
            [1.0, 1.0, 0.0]
        );
        assert_close("the crushed cell, which keeps a tenth,", alone.last().volumes()[1], 0.1, 0.01);
        alone.assert_conserves();
        assert_at_most("the momentum error", alone.reported("momentum_error"), 1e-13);

        // With a rank for each cell, every factor that matters must come from another rank.
        for ranks in [2, 3, CELLS] {
            let shared = job.clone().out(&ranks.to_string()).ranks(ranks).results();
            assert_eq!(shared.reported("flux_limited_steps"), 1.0);
            assert_eq!(shared.reported("cells_per_rank.greatest"), CELLS.div_ceil(ranks) as f64);
            assert_same_bits(&shared, &alone);
        }
    }
}

#[test]
fn retries_get_through_where_it_is_off() {
    let sandbox = Sandbox::new();
    let job =
        sandbox.run(&test_deck("squeeze"), "alone").set_all(&["scheme.flux_limiter=false", "time.retries=5"]);
    let alone = job.clone().max_steps(1).results();
    assert!(alone.reported("retries") > 0.0);
    alone.assert_conserves();
    assert_same_bits(&job.out("shared").ranks(3).max_steps(1).results(), &alone);
}

#[test]
fn a_step_that_fails_in_one_stage_is_taken_in_two() {
    let sandbox = Sandbox::new();
    // The force is three times as strong in the middle of the step as at its ends, which only one stage sees.
    let job = sandbox.run(&test_deck("squeeze"), "heun");
    let job = job.set("source.gravity=['sign(1.5 - x) * (1 + 2 * (abs(t - 0.65) < 0.1))', 0, 0]");
    let fallen_back = job.clone().out("hancock").set("scheme.integrator=hancock").ranks(3).results();
    assert_eq!(["flux_limited_steps", "retries"].map(|key| fallen_back.reported(key)), [1.0, 0.0]);
    assert_eq!(fallen_back.last().points(), job.results().last().points());
}
