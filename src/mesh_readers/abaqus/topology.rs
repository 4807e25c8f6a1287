//! Abaqus's element type names and face labels.

use crate::mesh_readers::Checked;
use crate::mesh_readers::draft::{Element, FaceKey, Kind, unsupported};
use std::ops::RangeInclusive;

// A type's name is one of these families, a number, and letters for its options.
const SOLIDS: &[&str] =
    &["C3D", "DC3D", "DCC3D", "AC3D", "EC3D", "EMC3D", "FC3D", "Q3D", "QC3D", "COH3D", "GK3D", "SC", "CSS"];
const SURFACES: &[&str] = &[
    "CPS", "CPE", "CPEG", "C2D", "DC2D", "DCC2D", "AC2D", "EMC2D", "COH2D", "WARP2D", "S", "DS", "STRI",
    "M3D", "R3D", "SFM3D",
];
const AXISYMMETRIC: &[&str] = &["CAX", "CGAX", "DCAX", "DCCAX", "ACAX", "COHAX"];
const TRUSSES: &[&str] = &["T2D", "T3D", "R2D", "RB2D", "RB3D", "RAX", "DC1D", "DCC1D", "AC1D"];
/// Here the number ends in the order of interpolation.
const BEAMS: &[&str] = &["B", "PIPE", "ELBOW", "SAX", "DSAX", "MAX", "MGAX", "SFMAX"];
/// Masses, springs and the like, which have no extent.
const DEVICES: &[&str] = &[
    "MASS", "ROTARYI", "HEATCAP", "SPRING", "DASHPOT", "CONN", "JOINT", "GAP", "DGAP", "DCOUP", "FRAME",
    "PC3D",
];

pub struct ElementType {
    pub kind: Kind,
    pub node_counts: RangeInclusive<usize>,
    pub axisymmetric: bool,
}

/// The type called `name`, which is in capitals, or nothing if its elements are no part of a mesh.
pub fn element_type(name: &str) -> Checked<Option<ElementType>> {
    if DEVICES.iter().any(|device| name.starts_with(device)) {
        return Ok(None);
    }
    let number_in = |families: &[&str]| {
        families.iter().find_map(|family| {
            name.strip_prefix(family)?
                .split(|letter: char| !letter.is_ascii_digit())
                .next()?
                .parse::<usize>()
                .ok()
        })
    };
    let axisymmetric = number_in(AXISYMMETRIC);
    let surface = number_in(SURFACES).or(axisymmetric);
    let (kind, node_counts) = match (number_in(SOLIDS), surface, number_in(TRUSSES), number_in(BEAMS)) {
        (Some(count @ (4 | 10)), ..) => (Kind::TETRAHEDRON, count..=count),
        (Some(15), ..) if name.contains('V') => (Kind::WEDGE, 15..=18),
        (Some(count @ (6 | 15)), ..) => (Kind::WEDGE, count..=count),
        (Some(count @ (8 | 20)), ..) => (Kind::HEXAHEDRON, count..=count),
        (Some(27), ..) => (Kind::HEXAHEDRON, 21..=27),
        (Some(count @ (5 | 13)), ..) => (Kind::PYRAMID, count..=count),
        (_, Some(count @ (3 | 6)), ..) => (Kind::TRIANGLE, count..=count),
        (_, Some(65), ..) => (Kind::TRIANGLE, 6..=6),
        (_, Some(count @ (4 | 8 | 9)), ..) => (Kind::QUADRILATERAL, count..=count),
        (_, _, Some(count @ (2 | 3)), _) => (Kind::Line, count..=count),
        // A beam may name one more node, to orient its section.
        (.., Some(number)) if number % 10 == 2 => (Kind::Line, 3..=4),
        (.., Some(_)) => (Kind::Line, 2..=3),
        _ => return Err(unsupported(&format!("element type {name} is unknown"))),
    };
    Ok(Some(ElementType { kind, node_counts, axisymmetric: axisymmetric.is_some() }))
}

/// The faces that `label`, in capitals, selects of an element. No label means all of them.
pub fn faces(element: &Element, label: &str) -> Option<Vec<FaceKey>> {
    match label {
        "" => Some((0..6).filter_map(|index| side(element, index)).chain(element.as_face()).collect()),
        "SPOS" | "SNEG" | "END1" | "END2" => Some(vec![element.as_face()?]),
        "EDGE" => Some((0..4).filter_map(|index| element.edge(index)).collect()),
        _ => {
            let number: usize = label.strip_prefix(['S', 'E'])?.parse().ok()?;
            Some(vec![side(element, number.checked_sub(1)?)?])
        }
    }
}

fn side(element: &Element, index: usize) -> Option<FaceKey> {
    let faces: &[&[usize]] = match element.kind {
        Kind::HEXAHEDRON => {
            &[&[0, 1, 2, 3], &[4, 7, 6, 5], &[0, 4, 5, 1], &[1, 5, 6, 2], &[2, 6, 7, 3], &[3, 7, 4, 0]]
        }
        Kind::WEDGE => &[&[0, 1, 2], &[3, 5, 4], &[0, 3, 4, 1], &[1, 4, 5, 2], &[2, 5, 3, 0]],
        Kind::PYRAMID => &[&[0, 1, 2, 3], &[0, 4, 1], &[1, 4, 2], &[2, 4, 3], &[3, 4, 0]],
        Kind::TETRAHEDRON => &[&[0, 1, 2], &[0, 3, 1], &[1, 3, 2], &[2, 3, 0]],
        _ => return element.edge(index),
    };
    faces.get(index).map(|vertices| element.face(vertices))
}
