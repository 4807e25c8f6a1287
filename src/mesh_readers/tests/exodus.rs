use super::solids::*;
use super::*;

#[test]
fn every_container_gives_the_same_blocks_and_sides() {
    for container in ["cdf1", "cdf2", "cdf5", "netcdf4"] {
        let mesh = fixture(&format!("solids-{container}.exo"));
        assert_size(&mesh, 3, VOLUME);
        assert_eq!(mesh.notices, [""; 0]);
        assert_eq!(labels(&mesh.blocks), ["brick (10)", "prism (20)", "30"]);
        assert_eq!(["brick", "20", "30"].map(|label| block(&mesh, label)), [[0], [1], [2]]);
        assert_faces(&mesh, "S1", &FRONT);
        assert_faces(&mesh, "S2", &RIGHT);
        assert_faces(&mesh, "S3", &[BACK, LEFT[1], LEFT[2]]);
        assert_faces(&mesh, "S4", &[LEFT[0], FLOOR[1], FLOOR[2]]);
        assert_faces(&mesh, "S5", &[FLOOR[0], TOP[1]]);
        assert_faces(&mesh, "S6", &[TOP[0]]);
    }
}

#[test]
fn a_node_set_yields_its_number_to_a_side_set() {
    let mesh = fixture("solids-cdf2.exo");
    assert_faces(&mesh, "floor", &FLOOR);
    assert_faces(&mesh, "1", &FRONT);
}

#[test]
fn edges_are_numbered_from_three_on_shells_and_from_one_otherwise() {
    for name in ["sheet-shells.exo", "sheet-undeclared-shells.exo", "sheet-plane.exo"] {
        let mesh = fixture(name);
        assert_size(&mesh, 2, 1.5);
        assert_faces(&mesh, "1", &[[0.5, 0.0, 0.0], [1.5, 0.0, 0.0]]);
        assert_faces(&mesh, "2", &[[0.0, 0.5, 0.0], [1.5, 0.5, 0.0]]);
        assert_notice(&mesh, "plane z = 5");
    }
}

/// The classic fixture, with the first `old` in it replaced by as many bytes.
fn patched(old: &[u8], new: &[u8]) -> Vec<u8> {
    let mut bytes = std::fs::read(fixture_path("solids-cdf1.exo")).unwrap();
    let start = bytes.windows(old.len()).position(|window| window == old).unwrap();
    bytes[start..start + old.len()].copy_from_slice(new);
    bytes
}

#[test]
fn faults_are_refused_with_the_ids_of_the_maps() {
    assert_refused(
        patched(&[0, 0, 0, 13, 0, 0, 0, 14], &[0, 0, 0, 13, 0, 0, 0, 19]),
        "element 102 uses node 19",
    );
    assert_refused(patched(b"wedge", b"NFACE"), "block 20: its elements are polyhedra");
    assert_refused(patched(b"connect4", b"connectx"), "hold 2 elements, but num_elem is 3");
}

#[test]
fn counts_that_the_file_cannot_back_are_refused() {
    assert_refused(patched(b"num_nodes\0\0\0\0", b"num_nodes\0\0\0\x7f"), "ends too early");
    assert_refused(std::fs::read(fixture_path("unbacked.exo")).unwrap(), "which the file does not hold");
}
