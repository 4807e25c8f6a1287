use super::*;

/// The bar's blocks lie on either side of x = 1, and its ends hold `end_faces` faces each.
#[track_caller]
fn assert_bar(mesh: &ImportedMesh, cells: usize, end_faces: usize) {
    assert_size(mesh, cells, 2.0);
    assert_eq!(labels(&mesh.blocks), ["left (1)", "right (2)", "whole bar (3)"]);
    assert_eq!(labels(&mesh.boundaries), ["inlet (1)", "7"]);
    let (left, right): (Vec<u64>, Vec<u64>) =
        (0..cells as u64).partition(|&id| centre(mesh, &mesh.cells[id as usize], |_| true)[0] < 1.0);
    assert_eq!((block(mesh, "left"), block(mesh, "2")), (left, right));
    assert_eq!(block(mesh, "whole bar").len(), cells);
    for (label, x) in [("inlet", 0.0), ("7", 2.0)] {
        let places: Vec<f64> = face_centres(mesh, label).iter().map(|centre| centre[0]).collect();
        assert_eq!(places, vec![x; end_faces]);
    }
    assert_notice(mesh, "left out: interface (8)");
}

#[test]
fn every_version_and_encoding_gives_the_same_bar() {
    for variant in ["22-ascii", "22-binary", "22-parametric", "41-ascii", "41-binary", "41-partitioned"] {
        let mesh = fixture(&format!("bar-{variant}.msh"));
        assert_bar(&mesh, 12, 2);
        assert_eq!((mesh.points.len(), boundary_face_count(&mesh), mesh.notices.len()), (30, 36, 1));
    }
}

#[test]
fn tetrahedra_match_across_their_collapsed_faces() {
    let mesh = fixture("bar-tetrahedra.msh");
    assert_bar(&mesh, 48, 4);
    assert_eq!(boundary_face_count(&mesh), 56);
}

#[test]
fn higher_orders_keep_their_corners() {
    for (name, dim, points) in [("bar-second-order.msh", 3, 30), ("strip-third-order.msh", 2, 15)] {
        let mesh = fixture(name);
        assert_bar(&mesh, 12, 2);
        assert_eq!((mesh.dim, mesh.points.len()), (dim, points));
        assert_notice(&mesh, "12 cells of second or higher order");
    }
}

#[test]
fn big_endian_files_with_a_narrow_size_type_are_read() {
    let integers = |values: &[i32]| values.iter().flat_map(|value| value.to_be_bytes()).collect::<Vec<u8>>();
    let coordinates = [0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 3.0, 0.0].map(f64::to_be_bytes);
    let file: [&[u8]; 8] = [
        b"$MeshFormat\n4.1 1 4\n",
        &integers(&[1]),
        b"\n$EndMeshFormat\n$Nodes\n",
        &integers(&[1, 3, 5, 900, 2, 1, 0, 3, 900, 5, 70]),
        coordinates.as_flattened(),
        b"\n$EndNodes\n$Elements\n",
        &integers(&[1, 1, 1, 1, 2, 1, 2, 1, 1, 900, 5, 70]),
        b"\n$EndElements\n",
    ];
    assert_size(&read_content(file.concat()).unwrap(), 1, 3.0);
}

const TRIANGLE: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n\
    $Comments\n$Nodes is no section here\n$EndComments\n\
    $Nodes\n4\n30 0 0 0\n7 9 9 9\n10 1 0 0\n2000000000 0 1 0\n$EndNodes\n\
    $Elements\n3\n1 1 2 0 1 30 10\n2 1 0 30 2000000000\n8 2 2 4 1 30 10 2000000000\n$EndElements\n";

#[test]
fn gaps_unused_nodes_unknown_sections_and_tag_zero_are_accepted() {
    let mesh = read_content(TRIANGLE).unwrap();
    assert_eq!(mesh.points, [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    assert_eq!(mesh.cells[0].nodes, [0, 1, 2, 2, 0, 0, 0, 0]);
    assert_eq!(mesh.cells[0].faces, [0, 0, 1, INTERIOR, INTERIOR, INTERIOR]);
    assert_faces(&mesh, "0", &[[0.5, 0.0, 0.0]]);
    let ungrouped = read_content(TRIANGLE.replace("8 2 2 4", "8 2 2 0")).unwrap();
    assert_eq!((ungrouped.blocks, ungrouped.boundaries), Default::default());
}

#[test]
fn faults_are_refused_with_their_line() {
    for (old, new, expected) in [
        ("4 1 30 10", "4 1 30 11", "line 18: element 8 uses node 11"),
        ("10 1 0 0", "10 nan 0 0", "line 11: node 10 has a coordinate that is not finite"),
        ("10 1 0 0", "10 1,5 0 0", "line 11: expected a number, found \"1,5\""),
        ("7 9 9 9", "10 9 9 9", "node 10 is defined twice"),
        ("8 2 2", "8 34 2", "line 18: element 8 is a polygon"),
        ("$Nodes\n4", "$Nodes\n4000000000000", "line 13: expected an integer, found \"$EndNodes\""),
        ("$EndElements\n", "", "line 18: the file ends too early"),
        ("2.2 0 8", "4 0 8", "version 4.0 is not read"),
    ] {
        assert_refused(TRIANGLE.replace(old, new), expected);
    }
}
