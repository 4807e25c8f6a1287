//! Sources and boundaries that depend on time, on a gas so cold that nothing else limits the step.

use crate::harness::*;
use std::f64::consts::PI;

fn cold_tube(sandbox: &Sandbox, drive: &str) -> Job {
    let tube = ["mesh.cells=[100,1]", "mesh.max=[1,0.01]", "regions.0.pressure=1e-6", "time.end=0.6", drive];
    sandbox.run(&test_deck("rest"), "out").set_all(&tube)
}

#[test]
fn no_pulse_is_stepped_over() {
    let root = PI.sqrt();
    for (drive, column, exact) in [
        ("source.energy=if(t > 0.1 and t < 0.2, 10, 0)", "source_work", 0.01),
        ("source.energy=if(t > 0.4 and t < 0.40001, 1, 0)", "source_work", 1e-7),
        ("source.energy=1e-6 * exp(-((x - 2 * t) / 0.02)^2)", "source_work", 1e-8 * 0.01 * root),
        (
            "boundaries.xmin={type='pressure', value='1e-6 + exp(-((t - 0.2) / 0.03)^2)'}",
            "momentum_x",
            3e-4 * root,
        ),
        (
            "boundaries.xmin={type='pressure', value='1e-6 + exp(-((t - 0.5) / 1e-4)^2)'}",
            "momentum_x",
            1e-6 * root,
        ),
        ("source.gravity=['1e-3 * exp(-((t - 0.59) / 1e-3)^2)', 0]", "momentum_x", 1e-8 * root),
    ] {
        let sandbox = Sandbox::new();
        assert_close(drive, cold_tube(&sandbox, drive).results().last_in_history(column), exact, 0.02);
    }
}

#[test]
fn a_piston_that_starts_and_ends_at_rest_travels_its_way() {
    for (velocity, travel) in [("sin(pi * t / 0.6)", 1.2 / PI), ("1e-3 * t * (0.6 - t)", 3.6e-5)] {
        let sandbox = Sandbox::new();
        let results =
            cold_tube(&sandbox, &format!("boundaries.xmin={{type='piston', velocity=['{velocity}', 0]}}"))
                .results();
        assert_close(velocity, results.last().points()[0][0], travel, 0.005);
    }
}

#[test]
fn the_progress_line_names_the_drive() {
    let sandbox = Sandbox::new();
    let job = cold_tube(&sandbox, "boundaries.xmax={type='pressure', value='1e-6 * (1 + t)'}");
    job.succeeds().expect_printed(&["(the drive boundaries.xmax)"]);
}

#[test]
fn ranks_and_restarts_change_no_bit() {
    let sandbox = Sandbox::new();
    let job = cold_tube(&sandbox, "source.energy=1e-4 * exp(-((x + 10 * y - 2 * t) / 0.05)^2)")
        .set("mesh.cells=[100,8]");
    let whole = job.results();
    assert_same_bits(&job.clone().out("ranks").ranks(3).results(), &whole);
    job.clone().out("halves").set("checkpoint.every_steps=20").max_steps(21).ranks(2).succeeds();
    let resumed = job.out("resumed").args(&["--restart", "halves/checkpoint.previous.h5"]).results();
    assert_eq!(resumed.last().field("pressure"), whole.last().field("pressure"));
}
