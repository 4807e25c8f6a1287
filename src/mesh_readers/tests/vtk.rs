use super::*;

#[test]
fn every_version_and_encoding_finds_the_labels_among_other_arrays() {
    for variant in ["42-ascii", "42-binary", "51-ascii", "51-binary"] {
        let mesh = fixture(&format!("solids-{variant}.vtk"));
        assert_size(&mesh, 3, solids::VOLUME);
        assert_eq!(["10", "20", "30"].map(|label| block(&mesh, label)), [[0], [1], [2]]);
        assert_faces(&mesh, "5", &[solids::LEFT[0]]);
        assert_eq!(mesh.notices, ["groups are numbered by the cell array MaterialID"]);
    }
}

/// Six points, whose first and last three are the ends of a wedge.
fn wedge_file(cells: &str) -> String {
    format!(
        "# vtk DataFile Version 2.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\n\
         POINTS 6 float\n0 0 0 1 0 0 0 1 0 0 0 1 1 0 1 0 1 1\n{cells}\n"
    )
}

#[test]
fn a_wedge_may_wind_either_way() {
    for nodes in ["0 1 2 3 4 5", "0 2 1 3 5 4"] {
        let mesh = read_content(wedge_file(&format!("CELLS 1 7\n6 {nodes}\nCELL_TYPES 1\n13"))).unwrap();
        assert_size(&mesh, 1, 0.5);
        assert_eq!(mesh.notices, [""; 0]);
    }
}

#[test]
fn structured_grids_and_polygons_are_read() {
    let file = |dataset: &str, rest: &str| {
        let points = "POINTS 6 double\n0 0 0 1 0 0 3 0 0 0 2 0 1 2 0 3 2 0";
        read_content(format!("# vtk DataFile Version 3.0\nstrip\nascii\ndataset {dataset}\n{points}\n{rest}"))
            .unwrap()
    };
    let grid =
        file("structured_grid\ndimensions 3 1 2", "cell_data 2\nscalars zone int\nlookup_table default\n4 9");
    assert_size(&grid, 2, 6.0);
    assert_eq!(block(&grid, "9"), [1]);
    let labels = "CELL_DATA 3\nFIELD data 1\nmaterial 1 3 float\n1.0 2.0 3.0";
    let polygons = file("POLYDATA", &format!("POLYGONS 2 9\n4 0 1 4 3\n3 1 2 4\nLINES 1 3\n2 0 3\n{labels}"));
    assert_size(&polygons, 2, 4.0);
    assert_faces(&polygons, "1", &[[0.0, 1.0, 0.0]]);
}

#[test]
fn faults_are_refused() {
    for (cells, expected) in [
        ("CELLS 1 6\n5 0 1 4 3 2\nCELL_TYPES 1\n14", "element 0 is a pyramid"),
        ("CELLS 1 5\n4 0 1 2 6\nCELL_TYPES 1\n10", "element 0 uses node 6"),
        ("CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n12", "element 0 has 4 nodes but needs 8"),
        ("CELLS 1 5\n4 0 1 2 3", "1 CELLS but 0 CELL_TYPES"),
        ("CELLS 99999999999 5\n4 0 1 2 3", "line 8: the file ends too early"),
        ("CELLS 2 4\nOFFSETS int\n0 5\nCONNECTIVITY int\n0 1 2 3", "line 9: the OFFSETS"),
    ] {
        assert_refused(wedge_file(cells), expected);
    }
}
