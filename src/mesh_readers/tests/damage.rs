//! Seeded damage to every valid fixture: the result is an error or a sound mesh, never a panic.

use super::*;
use fastrand::Rng;

const TRIALS: u64 = 300;

/// Numbers at the edges of what a count, an id or a coordinate can be.
const EXTREMES: [&str; 9] = [
    "0",
    "-1",
    "4294967295",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551615",
    "1e308",
    "nan",
    "",
];

fn valid_fixtures() -> Vec<(String, Vec<u8>)> {
    let entries = std::fs::read_dir(fixture_path("")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let is_mesh =
        |name: &String| [".msh", ".exo", ".inp", ".vtk", ".vtu"].iter().any(|end| name.ends_with(end));
    let with_content = |name: String| (name.clone(), std::fs::read(fixture_path(&name)).unwrap());
    let fixtures: Vec<_> =
        names.filter(is_mesh).filter(|name| name != "unbacked.exo").map(with_content).collect();
    assert!(fixtures.len() > 20);
    fixtures
}

fn damage(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let start = rng.usize(..bytes.len());
    let end = bytes.len().min(start + rng.usize(1..40));
    match rng.u8(..6) {
        0 => bytes[start] ^= 1 << rng.u8(..8),
        1 => bytes[start] = rng.u8(b'0'..=b'9'),
        2 => bytes[start..end.min(start + 8)].fill([0, 0x7f, 0xff][rng.usize(..3)]),
        3 => _ = bytes.drain(start..end),
        4 => _ = bytes.splice(start..start, bytes[start..end].to_vec()),
        _ => {
            let first = (start..bytes.len()).find(|&at| bytes[at].is_ascii_digit()).unwrap_or(start);
            let length = bytes[first..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            bytes.splice(first..first + length, EXTREMES[rng.usize(..EXTREMES.len())].bytes());
        }
    }
}

fn is_sound(mesh: &ImportedMesh) -> bool {
    let is_sound_cell = |(id, cell): (u64, &Cell)| {
        cell.id == id
            && cell.nodes.iter().all(|&node| (node as usize) < mesh.points.len())
            && (cell.block as usize) < mesh.blocks.tags.len()
            && cell.faces.iter().all(|&tag| tag == INTERIOR || (tag as usize) < mesh.boundaries.tags.len())
    };
    (0..).zip(&mesh.cells).all(is_sound_cell) && mesh.points.as_flattened().iter().all(|x| x.is_finite())
}

#[test]
fn damaged_files_give_an_error_or_a_sound_mesh() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(fixture_path("solids-nodes.inc"), folder.path().join("solids-nodes.inc")).unwrap();
    for (name, original) in valid_fixtures() {
        let path = folder.path().join(&name);
        let mut refused = 0;
        for seed in 0..TRIALS {
            let (mut bytes, mut rng) = (original.clone(), Rng::with_seed(seed));
            (0..=seed % 3).for_each(|_| damage(&mut bytes, &mut rng));
            std::fs::write(&path, bytes).unwrap();
            match std::panic::catch_unwind(|| read(&path)) {
                Ok(Ok(mesh)) => assert!(is_sound(&mesh), "{name} with seed {seed} gave an unsound mesh"),
                Ok(Err(_)) => refused += 1,
                Err(_) => panic!("{name} with seed {seed} caused a panic"),
            }
        }
        assert!(0 < refused && refused < TRIALS, "{name} was refused {refused} times");
    }
}

/// Abaqus and VTK files have no end mark, so a cut between their sections leaves a valid file.
#[test]
fn truncated_gmsh_and_exodus_files_are_always_refused() {
    let mut rng = Rng::with_seed(1);
    for (name, bytes) in valid_fixtures() {
        if name.ends_with(".msh") || name.ends_with(".exo") {
            for _ in 0..TRIALS / 3 {
                let length = rng.usize(..bytes.len() - 1);
                assert!(read_content(&bytes[..length]).is_err(), "{name} was read from {length} bytes");
            }
        }
    }
}
