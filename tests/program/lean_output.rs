//! Chosen fields, single precision, slices, and pictures of whole series.

use crate::harness::*;

const SLICE: &str = "output.slices=[{name='mid', axis='z', at=0.45, every=0.1}]";

fn blast(sandbox: &Sandbox, out: &str) -> Job {
    sandbox.run(&shipped_deck("sedov"), out).set_all(&[
        "mesh.cells=[12,12,12]",
        "time.end=0.4",
        "output={every=0.2}",
    ])
}

#[test]
fn a_lean_file_has_the_chosen_fields_rounded_and_the_run_keeps_its_bits() {
    let sandbox = Sandbox::new();
    let full = blast(&sandbox, "full").results();
    let job =
        blast(&sandbox, "lean").set_all(&["output.fields=['density','pressure']", "output.precision=single"]);
    job.clone().set("time.end=0.2").ranks(3).succeeds();
    let lean = job.restart().ranks(2).results();
    assert_eq!(lean.text("history.csv"), full.text("history.csv"));
    for name in ["CellData/density", "CellData/pressure", "Points", "Connectivity"] {
        let rounded = Vec::from_iter(full.last().dataset(name).iter().map(|&value| f64::from(value as f32)));
        assert_eq!(lean.last().dataset(name), rounded, "{name}");
    }
    assert!(!lean.text("fields.xmf").contains("velocity"));
    let bytes = std::fs::metadata(lean.path.join("fields_00002.hdf")).unwrap().len();
    assert_at_most("the bytes of a cell", bytes as f64 / 1728.0, 75.0);

    sandbox.hugoniot(&["plot", "lean"]).out("lean.png").succeeds();
    assert!(Picture::read(&sandbox.path("lean.png")).shows_data());
    sandbox.hugoniot(&["plot", "lean", "--field", "speed"]).is_refused(&["velocity"]);
    blast(&sandbox, "wrong").set("output.fields=['presure']").is_refused(&["output.fields", "`pressure`"]);
}

#[test]
fn a_slice_holds_the_cells_that_its_plane_cuts_on_any_ranks_and_across_a_restart() {
    let sandbox = Sandbox::new();
    let job = blast(&sandbox, "out").set(SLICE);
    let results = job.results();
    let series = results.series("slice_mid");
    assert_all_close(
        "the times",
        &Vec::from_iter(series.iter().map(|file| file.1)),
        &[0.0, 0.1, 0.2, 0.3, 0.4],
        1e-15,
    );
    let (slice, whole) = (results.frame(&series[4].0), results.last());
    slice.assert_density_fits_geometry();
    let is_cut = |&cell: &usize| {
        let is_above =
            Vec::from_iter(whole.nodes_of(cell).iter().map(|&node| whole.points()[node as usize][2] > 0.45));
        is_above.contains(&true) && is_above.contains(&false)
    };
    let expected = Vec::from_iter((0..whole.cells()).filter(is_cut).map(|cell| whole.field("density")[cell]));
    assert_eq!(slice.field("density"), expected);

    job.assert_same_bits_across_a_restart(0.2, [3, 4], &results);
    sandbox.hugoniot(&["plot", "out", "--from-slice", "mid", "--index", "3"]).out("slice.png").succeeds();
    assert!(Picture::read(&sandbox.path("slice.png")).shows_data());
    sandbox.run(&test_deck("endless"), "flat").set(SLICE).is_refused(&["output.slices[0].axis", "no z"]);
}

#[test]
fn check_foretells_the_disk_that_a_run_takes() {
    let sandbox = Sandbox::new();
    let settings = ["mesh.cells=[30,30,30]", "time.end=0.0002", "output={every=0.0001}"];
    let printed = sandbox.hugoniot(&["check", &shipped_deck("sedov")]).set_all(&settings).succeeds().stdout;
    let megabytes = printed.split_once("Disk: about ").unwrap().1.split_once(" MB").unwrap().0;
    let files = blast(&sandbox, "out").set_all(&settings).results().contents();
    let taken = files.iter().map(|file| file.1.len()).sum::<usize>() as f64;
    assert_close("the disk", 1e6 * megabytes.parse::<f64>().unwrap(), taken, 0.05);
}

#[test]
fn a_series_is_drawn_with_one_scale_as_frames_and_as_an_animation() {
    let sandbox = Sandbox::new();
    let results = blast(&sandbox, "out")
        .set_all(&["mesh={cells=[12,12]}", "deposits.0.at=[0,0]", "exact={density=1}"])
        .results();
    sandbox.hugoniot(&["plot", "out", "--all"]).out("film.png").succeeds();
    let film = png::Decoder::new(std::fs::File::open(sandbox.path("film.png")).unwrap()).read_info().unwrap();
    assert_eq!(film.info().animation_control.unwrap().num_frames as usize, results.times().len());
    let frames = [0, 1, 2].map(|index| Picture::read(&sandbox.path(&format!("film_{index:05}.png"))));
    assert!(frames[1].pixels != frames[2].pixels);
    // The gas in the far corner is never disturbed, so it keeps its colour.
    let (width, height) = (frames[0].size.0 as usize, frames[0].size.1 as usize);
    let colours = |frame: &Picture| frame.pixels[height / 7 * width..][width / 2..width].to_vec();
    assert!(frames[0].shows_data() && frames.iter().all(|frame| colours(frame) == colours(&frames[0])));
}

#[test]
fn xdmf_attributes_have_names_of_their_own() {
    let sandbox = Sandbox::new();
    let xdmf = sandbox.run(&test_deck("rest"), "out").results().text("fields.xmf");
    let first_grid = xdmf.split("</Grid>").next().unwrap();
    let mut names =
        Vec::from_iter(first_grid.split("<Attribute Name=").skip(1).map(|text| text.split(' ').next()));
    names.sort_unstable();
    assert!(names.len() > 5 && names.windows(2).all(|pair| pair[0] != pair[1]), "{names:?}");
}
