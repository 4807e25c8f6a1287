//! What batch systems and their file systems do differently.

use crate::harness::*;

#[test]
fn a_run_restarts_and_is_plotted_without_locks_or_reservations() {
    // NFS answers ENOLCK, and Cray's DVS 524.
    for (call, error) in
        [("flock", "ENOLCK"), ("flock", "524"), ("fallocate", "EINVAL"), ("fallocate", "524")]
    {
        let (sandbox, fault) = (Sandbox::new(), format!("error={error}"));
        let job = sandbox.run(&test_deck("endless"), "out").inject(call, &fault);
        job.clone().max_steps(3).succeeds();
        assert_eq!(job.restart().max_steps(6).results().last_in_history("step"), 6.0);
        sandbox.hugoniot(&["plot", "out"]).inject(call, &fault).succeeds();
    }
}

#[test]
fn a_reservation_that_finds_no_room_is_an_error() {
    Sandbox::new()
        .run(&test_deck("rest"), "out")
        .inject("fallocate", "error=ENOSPC")
        .fails(&["No space left"]);
}

#[test]
fn every_command_works_in_an_interactive_slurm_shell() {
    let sandbox = Sandbox::new();
    let step = ["SLURM_STEP_ID", "SLURM_STEPID", "SLURM_PROCID", "SLURM_NODEID"].map(|name| (name, "0"));
    let job = [("SLURM_JOBID", "1"), ("SLURM_JOB_ID", "1"), ("SLURM_NODELIST", "localhost")];
    for (words, printed) in [
        (&["--help"][..], "Usage"),
        (&["check", &test_deck("rest")], "valid"),
        (&["run", &test_deck("rest")], "Finished"),
    ] {
        let in_shell = step
            .iter()
            .chain(&job)
            .fold(sandbox.hugoniot(words), |job, (name, value)| job.variable(name, value));
        in_shell.succeeds().expect_printed(&[printed]);
    }
}

#[test]
fn repeated_sigterms_after_metis_still_leave_a_checkpoint() {
    let sandbox = Sandbox::new();
    let job = sandbox.run(&test_deck("endless"), "out").set("gauges=[]").ranks(2);
    let mut running =
        job.set(format!("mesh={{file={:?}}}", in_project("decks/meshes/cube-tetrahedra.msh"))).start();
    running.wait_until("its first file", || sandbox.folder("out").has("fields.xmf"));
    for _ in 0..5 {
        running.signal_ranks(2, libc::SIGTERM);
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    running.finish().expect_success().expect_printed(&["signal"]);
    assert!(sandbox.folder("out").has("checkpoint.h5"));
}

#[test]
fn a_very_long_path_is_written() {
    let sandbox = Sandbox::new();
    let results =
        sandbox.run(&test_deck("rest"), &["a".repeat(140), "b".repeat(140)].join("/")).ranks(2).results();
    results.assert_listed_files_are_whole();
}

#[test]
fn the_harness_keeps_what_a_stuck_job_said_and_where_it_stands() {
    let sandbox = Sandbox::new();
    let mut running = sandbox.run(&test_deck("endless"), "out").start();
    running.wait_until("its second file", || sandbox.folder("out").has("fields_00001.hdf"));
    let report = running.post_mortem();
    let kept = report.rsplit_once("This is kept in ").unwrap().1;
    let text = std::fs::read_to_string(kept).unwrap();
    std::fs::remove_file(kept).unwrap();
    assert!(text.contains("48 cells") && text.contains("waits in"), "{text}");
}
