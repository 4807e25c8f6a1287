//! `hugoniot scaling`: studies that run here, and batch jobs.

use crate::harness::*;
use std::process::Command;

fn run_study(sandbox: &Sandbox, mode: &str) -> Job {
    let job = sandbox.hugoniot(&["scaling", "run", &shipped_deck("sedov"), "--mode", mode, "--steps", "3"]);
    // A launcher of no known kind binds nothing, so the cases fit on a machine of any size.
    job.args(&["--launcher", &launcher(), "--launcher-kind", "other"])
        .set("mesh.cells=[6,6,6]")
        .out("my study")
}

#[test]
fn a_strong_study_gives_a_table_and_a_picture() {
    let sandbox = Sandbox::new();
    let folder = run_study(&sandbox, "strong").args(&["--ranks", "1,2", "--threads", "1,2"]).results();
    let table = folder.table("scaling.csv");
    let [cores, rates] = ["cores", "cell_steps_per_second"].map(|column| table.numbers(column));
    let mut sorted_cores = cores.clone();
    sorted_cores.sort_by(f64::total_cmp);
    assert_eq!(sorted_cores, [1.0, 2.0, 2.0, 4.0]);
    assert_eq!(table.numbers("cells"), [216.0; 4]);
    assert_eq!(table.numbers("steps"), [3.0; 4]);
    let efficiency: Vec<_> = rates.iter().zip(cores).map(|(rate, cores)| rate / rates[0] / cores).collect();
    assert_all_close("the efficiency", &table.numbers("efficiency"), &efficiency, 1e-9);
    assert!(Picture::read(&folder.path.join("scaling.png")).shows_data());
}

#[test]
fn a_weak_study_grows_with_the_ranks_and_its_report_names_missing_cases() {
    let sandbox = Sandbox::new();
    let job = run_study(&sandbox, "weak").args(&["--ranks", "1,2,3"]);
    let folder = job.results();
    assert_eq!(folder.table("scaling.csv").numbers("cells"), [216.0, 432.0, 648.0]);
    job.is_refused(&["--overwrite"]);

    std::fs::remove_file(folder.path.join("ranks2-threads1/summary.json")).unwrap();
    let report = sandbox.hugoniot(&["scaling", "report", "my study"]).succeeds();
    assert!(report.to_string().contains("ranks2-threads1"), "{report}");
    assert_eq!(folder.table("scaling.csv").numbers("ranks"), [1.0, 3.0]);
}

#[test]
fn a_weak_study_refines_a_mesh_file() {
    let sandbox = Sandbox::new();
    let job = sandbox.hugoniot(&[
        "scaling",
        "run",
        &test_deck("rest"),
        "--mode",
        "weak",
        "--steps",
        "2",
        "--ranks",
        "1,4",
    ]);
    let job = job.args(&["--launcher", &launcher(), "--launcher-kind", "other"]).out("study");
    let folder = job.set(format!("mesh={{file={:?}}}", test_mesh("strip-third-order.msh"))).results();
    assert_eq!(folder.table("scaling.csv").numbers("cells"), [12.0, 48.0]);
}

#[test]
fn batch_jobs_ask_for_their_nodes_and_keep_the_title_as_text() {
    let title = "one\ntouch stray $(touch stray) `touch stray` ' \"";
    for (scheduler, request) in
        [("slurm", "#SBATCH --nodes=2"), ("pbs", "#PBS -l select=2:ncpus=8:mpiprocs=4")]
    {
        let sandbox = Sandbox::new();
        // With `echo` for a launcher, running the script shows the command that it would start.
        let job = sandbox.hugoniot(&["scaling", "jobs", &shipped_deck("sedov"), "--scheduler", scheduler]);
        let job = job.args(&["--ranks", "8", "--threads", "2", "--cores-per-node", "8"]);
        let job = job.args(&["--launcher", "echo", "--launcher-kind", "mpich"]);
        let (folder, name) =
            (job.set(format!("title={title:?}")).out("my study").results(), "ranks8-threads2");
        let script = format!("{name}.{scheduler}");
        assert!(folder.text(&script).contains(request), "{}", folder.text(&script));
        assert!(folder.text("submit.sh").contains(&script));

        let output = Command::new("bash").arg(&script).current_dir(&folder.path).output().unwrap();
        let command = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.success() && command.contains("-bind-to core:2"), "{command}");
        assert!(command.contains("$(touch stray)") && !folder.has("stray"), "{command}");
    }
}
