//! Exodus II's element type names and side numbers.

use crate::mesh_readers::Checked;
use crate::mesh_readers::draft::{Element, FaceKey, Kind, unsupported};

/// The shape of the elements of type `name`, which is in capitals. Writers agree only on how a
/// name begins.
pub fn kind(name: &str, node_count: usize) -> Checked<Kind> {
    Ok(match (name.get(..3).unwrap_or(name), node_count) {
        ("HEX", _) if !name.starts_with("HEXSHELL") => Kind::HEXAHEDRON,
        ("TET", _) => Kind::TETRAHEDRON,
        ("PYR", _) => Kind::PYRAMID,
        ("WED", _) => Kind::WEDGE,
        ("QUA", _) | ("SHE", 4 | 5 | 8 | 9) => Kind::QUADRILATERAL,
        ("TRI", _) | ("SHE", 3 | 6 | 7) => Kind::TRIANGLE,
        ("BAR" | "BEA" | "TRU" | "ROD" | "EDG" | "LIN", _) | ("SHE", 2) => Kind::Line,
        ("SPH" | "CIR" | "POI" | "PAR", _) | (_, 1) => Kind::Point,
        ("NSI", _) => return Err(unsupported(&format!("its elements are polygons ({name})"))),
        ("NFA", _) => return Err(unsupported(&format!("its elements are polyhedra ({name})"))),
        _ => return Err(unsupported(&format!("its elements are of type {name}"))),
    })
}

/// Side `number`, from 1. A shell's first two sides are its front and back, and its edges follow.
pub fn side(element: &Element, number: i64, shell: bool) -> Option<FaceKey> {
    let index = usize::try_from(number).ok()?.checked_sub(1)?;
    let faces: &[&[usize]] = match element.kind {
        Kind::HEXAHEDRON => {
            &[&[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[0, 4, 7, 3], &[0, 3, 2, 1], &[4, 5, 6, 7]]
        }
        Kind::WEDGE => &[&[0, 1, 4, 3], &[1, 2, 5, 4], &[0, 3, 5, 2], &[0, 2, 1], &[3, 4, 5]],
        Kind::PYRAMID => &[&[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4], &[0, 3, 2, 1]],
        Kind::TETRAHEDRON => &[&[0, 1, 3], &[1, 2, 3], &[0, 3, 2], &[0, 2, 1]],
        Kind::Cell(_) if !shell => return element.edge(index),
        Kind::Cell(_) if index >= 2 => return element.edge(index - 2),
        _ => return element.as_face(),
    };
    faces.get(index).map(|vertices| element.face(vertices))
}
