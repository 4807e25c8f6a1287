//! Which edits change what a deck means.

use super::*;

const SECTIONS: [&str; 6] = ["mesh", "materials", "regions", "source", "boundaries", "scheme"];

fn difference(now: &[&str], earlier: &[&str]) -> Option<String> {
    parse(DECK, now).unwrap().first_difference(&parse(DECK, earlier).unwrap(), &SECTIONS)
}

#[test]
fn spelling_and_defaults_do_not_count() {
    let flags = [
        "mesh.min=[0, 0, 0]",
        "mesh.max=[1.0, 1]",
        "mesh.map=['x', 'y']",
        "mesh.feature_angle=30",
        "materials.gas.eos=IDEAL",
        "regions.0.density=1",
        "regions.0.pressure=(2 - 1)+x",
        "regions.0.velocity=[0, 0]",
        "source.gravity=[0, 0, 0]",
        "boundaries.default.type=wall",
        "boundaries.xmin.type=Wall",
        "scheme.solver=tensor",
        "constants.unused=1",
        "time.end=3",
    ];
    assert_eq!(difference(&flags, &[]), None);
    assert_eq!(difference(&["mesh.file=a.msh"], &["mesh.file=moved/a.msh"]), None);
}

#[test]
fn a_change_is_named_by_its_key() {
    let cases = [
        ("mesh.cells.1=5", "mesh.cells"),
        ("mesh.max=[1, 2]", "mesh.max"),
        ("materials.gas.gamma=1.5", "materials.gas.gamma"),
        ("materials.air.gamma=1.4", "materials.air"),
        ("regions.0.pressure=1 - x", "regions[0].pressure"),
        ("regions.1={material='gas', density=1, pressure=1}", "regions[1]"),
        ("boundaries.default.type=free", "boundaries.default.type"),
        ("scheme.preset=paper", "scheme.preset"),
    ];
    for (flag, key) in cases {
        assert_eq!(difference(&[flag], &[]).as_deref(), Some(key));
        assert_eq!(difference(&[], &[flag]).as_deref(), Some(key));
    }
}

#[test]
fn a_constant_counts_where_it_is_used() {
    let [now, earlier] = ["constants.a=1", "constants.a=2"].map(|flag| [flag, "source.energy=a * t"]);
    assert_eq!(difference(&now, &earlier).as_deref(), Some("source.energy"));
}

#[test]
fn the_order_of_materials_counts() {
    let now = ["materials={air={gamma=1.4}, gas={gamma=1.4}}"];
    assert_eq!(difference(&now, &["materials.air.gamma=1.4"]).as_deref(), Some("materials.air"));
}
