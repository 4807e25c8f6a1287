use super::solids::*;
use super::*;

#[test]
fn a_flat_file_with_an_include_gives_its_sets_and_faces() {
    let mesh = fixture("solids.inp");
    assert_size(&mesh, 3, VOLUME);
    assert_eq!(labels(&mesh.blocks), ["all", "brick", "five", "prism, right"]);
    assert_eq!((block(&mesh, "all"), block(&mesh, "five")), (vec![0, 1, 2], vec![0, 1]));
    assert_faces(&mesh, "S1", &FLOOR);
    assert_faces(&mesh, "S2", &[TOP[0], TOP[1], FRONT[2]]);
    assert_faces(&mesh, "S3", &[FRONT[0], FRONT[1], RIGHT[2]]);
    assert_faces(&mesh, "S4", &[RIGHT[0], RIGHT[1], LEFT[2]]);
    assert_faces(&mesh, "S5", &[BACK, LEFT[1]]);
    assert_faces(&mesh, "S6", &[LEFT[0]]);
    assert_faces(&mesh, "Floor", &FLOOR);
    assert_faces(&mesh, "ground", &FLOOR);
    assert_eq!(face_centres(&mesh, "tip").len(), 4);
}

#[test]
fn instances_are_moved_and_then_turned() {
    let mesh = fixture("assembly.inp");
    assert_size(&mesh, 2, 2.0);
    assert_eq!(labels(&mesh.blocks), ["Moved", "Moved.Steel", "Steel", "Turned", "Turned.Steel"]);
    assert_eq!((block(&mesh, "Steel"), block(&mesh, "Turned.Steel")), (vec![0, 1], vec![1]));
    assert_faces(&mesh, "Edge", &[[4.0, 0.5, 0.0], [1.0, 2.5, 0.0]]);
    assert_faces(&mesh, "Top", &[[3.5, 1.0, 0.0], [0.0, 2.5, 0.0]]);
}

#[test]
fn gmsh_exports_of_second_order_keep_their_surface_elements_as_boundaries() {
    let mesh = fixture("gmsh-bar.inp");
    assert_size(&mesh, 12, 2.0);
    assert_eq!((block(&mesh, "left").len(), block(&mesh, "right").len()), (4, 8));
    assert_eq!(face_centres(&mesh, "inlet").iter().map(|centre| centre[0]).collect::<Vec<_>>(), [0.0; 2]);
}

const TRIANGLE: &str = "*Node\n1, 0, 0\n2, 2, 0\n3, 0, 2\n4, 1, 0\n*Element, type=CPE3\n7, 1, 2, 3\n";

#[test]
fn the_usual_type_names_are_known() {
    for name in ["CPS3", "cpe3h", "CPEG3", "CAX3T", "DC2D3", "S3R", "STRI3", "DS3", "M3D3", "R3D3"] {
        assert_size(&read_content(TRIANGLE.replace("CPE3", name)).unwrap(), 1, 2.0);
    }
    assert_notice(&read_content(TRIANGLE.replace("CPE3", "CAX3")).unwrap(), "axisymmetric");
    for (name, nodes) in [("T2D2", "1, 2"), ("T3D3", "1, 4, 2"), ("B31", "1, 2, 3"), ("B22", "1, 4, 2")] {
        let mesh = read_content(format!("{TRIANGLE}*Element, type={name}, elset=base\n8, {nodes}")).unwrap();
        assert_faces(&mesh, "base", &[[1.0, 0.0, 0.0]]);
    }
}

#[test]
fn local_coordinate_systems_place_the_nodes() {
    let polar = "*System\n5, 0, 0, 5, 1, 0\n*Node, system=C\n1, 0, 0\n2, 2, 0\n3, 3, 90\n\
                 *Element, type=CPE3\n7, 1, 2, 3\n";
    assert_eq!(read_content(polar).unwrap().points, [[5.0, 0.0, 0.0], [5.0, 2.0, 0.0], [2.0, 0.0, 0.0]]);
}

#[test]
fn faults_are_refused_with_their_line() {
    assert_refused(TRIANGLE.replace("1, 2, 3", "1, 2, 9"), "line 7: element 7 uses node 9");
    assert_refused(TRIANGLE.replace("1, 2, 3", "1, 2,"), "line 7: element 7 has 2 nodes but needs 3");
    assert_refused(TRIANGLE.replace("CPE3", "C3D7"), "line 6: element type C3D7 is unknown");
    assert_refused(TRIANGLE.replace("CPE3", "U1"), "line 6: element type U1 is unknown");
    assert_refused(format!("*Part, name=A\n{TRIANGLE}"), "line 1: *PART has no *END PART");
    for (more, expected) in [
        ("*Elgen\n7, 10", "line 8: *ELGEN is not supported"),
        ("*Elset, elset=a\nb", "line 9: there is no set b"),
        ("*Surface, name=a\n7, S4", "line 9: element 7 has no face S4"),
        ("*Instance, name=a, part=b\n*End Instance", "line 8: there is no part b"),
        ("*Include, input=absent.inp", "absent.inp: cannot read"),
        ("*Include, input=sample", "include itself"),
    ] {
        assert_refused(format!("{TRIANGLE}{more}"), expected);
    }
}
