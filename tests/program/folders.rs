//! Whose files may be replaced, and which paths work.

use crate::harness::*;

#[test]
fn results_are_kept_unless_overwriting_is_asked_for() {
    let sandbox = Sandbox::new();
    let results = sandbox.run(&test_deck("assorted"), "out").results();
    let before = results.contents();
    let other = sandbox.run(&test_deck("rest"), "out").max_steps(1).ranks(2);
    other.is_refused(&["--overwrite", "--restart"]);
    // A deck that cannot run must not cost the old results either.
    other.args(&["--overwrite"]).set("regions.0.density=x - 0.5").is_refused(&["density"]);
    assert!(results.contents() == before);
}

#[test]
fn overwriting_removes_our_files_and_no_others() {
    let sandbox = Sandbox::new();
    let job = sandbox.run(&test_deck("assorted"), "out");
    job.set_all(&["output.subcells=true", "checkpoint.every_steps=3"]).succeeds();
    let theirs = ["checkpoint.h5.keep", "fields_best.hdf", "notes.txt", "old/fields_00001.hdf"];
    theirs.iter().for_each(|name| sandbox.write(&format!("out/{name}"), name));

    let job = sandbox.run(&test_deck("rest"), "out").max_steps(1);
    let (replaced, fresh) = (job.clone().args(&["--overwrite"]).results(), job.out("fresh").results());
    let mut expected = names_in(&fresh.path);
    expected.extend(theirs.map(|name| name.split('/').next().unwrap().to_owned()));
    expected.sort();
    assert_eq!(names_in(&replaced.path), expected);
    theirs.iter().for_each(|name| assert_eq!(replaced.text(name), *name));
}

#[test]
fn a_second_run_cannot_enter_a_folder_in_use() {
    let sandbox = Sandbox::new();
    let (job, results) = (sandbox.run(&test_deck("endless"), "out").set("output={}"), sandbox.folder("out"));
    // A larger mesh takes fewer steps meanwhile, which keeps the history short.
    let mut first = job.clone().set("mesh.cells=[80,80]").start();
    first.wait_until("its first frame", || results.has("fields.xmf"));
    job.clone().args(&["--overwrite"]).is_refused(&["another run"]);
    job.restart().ranks(2).is_refused(&["another run"]);
    first.signal(libc::SIGUSR1);
    first.finish().expect_success();
    assert_eq!(results.history("step").len() as f64, results.reported("steps") + 1.0);
    results.assert_listed_files_are_whole();
}

#[test]
fn paths_may_have_spaces_and_accents_and_be_long() {
    let sandbox = Sandbox::new();
    sandbox.copy(&test_mesh("bar-41-ascii.msh"), "my decks/méshes/a bar.msh");
    let deck = std::fs::read_to_string(test_deck("bar")).unwrap();
    sandbox.write("my decks/shock tube.toml", deck.replace("../meshes/bar-41-ascii.msh", "méshes/a bar.msh"));
    let out = format!("résultats d'été/{}/run 1", ["a long name"; 30].join("/"));
    let job = sandbox.run("my decks/shock tube.toml", &out).ranks(2);
    job.clone().max_steps(2).succeeds();
    let outcome = job.restart().succeeds();
    sandbox.folder(&out).assert_conserves();

    // The suggested command can be pasted into a shell.
    let suggestion = shlex::split(outcome.stdout.rsplit_once("hugoniot plot").unwrap().1).unwrap();
    assert_eq!(suggestion, [out.as_str()]);
    sandbox.hugoniot(&["plot", &out]).succeeds();
}
