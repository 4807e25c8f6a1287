//! Seeded random problems. Each conserves and stays positive, or stops with a diagnosis.

use crate::harness::*;
use fastrand::Rng;

const PROBLEMS: u64 = 40;

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

fn power_of_ten(random: &mut Rng, low: f64, high: f64) -> f64 {
    10f64.powf(between(random, low, high))
}

fn vector(random: &mut Rng, dim: usize, size: f64) -> Vec<f64> {
    (0..dim).map(|_| between(random, -size, size)).collect()
}

/// A unit box whose nodes, also those on its faces, move by up to a fifth of a cell.
fn mesh(random: &mut Rng, dim: usize) -> String {
    let cells: Vec<_> = (0..dim).map(|_| random.u32(1..=if dim == 2 { 9 } else { 5 })).collect();
    let finest = f64::from(*cells.iter().max().unwrap());
    let moved = |axis: &&str| {
        let (amplitude, waves) = (between(random, 0.0, 0.2) / finest, vector(random, 3, 50.0));
        format!("{axis} + {amplitude} * sin({} * x + {} * y + {} * z)", waves[0], waves[1], waves[2])
    };
    let map: Vec<_> = ["x", "y", "z"][..dim].iter().map(moved).collect();
    format!("[mesh]\ncells = {cells:?}\nmap = {map:?}\n")
}

/// A gas of its own, with density and pressure anywhere in twelve decades, at up to Mach 30.
fn region(random: &mut Rng, dim: usize, index: usize) -> String {
    let (density, pressure) = (power_of_ten(random, -6.0, 6.0), power_of_ten(random, -6.0, 6.0));
    let speed = (pressure / density).sqrt() * power_of_ten(random, -2.0, 1.5);
    let normal = vector(random, 3, 1.0);
    let side = format!("{} * (x - 0.5) + {} * (y - 0.5) + {} * z > 0", normal[0], normal[1], normal[2] / 4.0);
    format!(
        "[materials.gas{index}]\ngamma = {}\n[[regions]]\nmaterial = 'gas{index}'\nwhere = '{}'\n\
         density = {density:e}\npressure = {pressure:e}\nvelocity = {:?}\n",
        between(random, 1.1, 3.0),
        if index == 0 { "1" } else { &side },
        vector(random, dim, speed),
    )
}

fn boundary(random: &mut Rng, dim: usize, name: &str) -> String {
    let condition = match random.u8(..6) {
        0 => "type = 'free'".into(),
        1 => format!("type = 'pressure', value = {:e}", power_of_ten(random, -6.0, 6.0)),
        2 => format!("type = 'piston', velocity = {:?}", vector(random, dim, 1.0)),
        _ => "type = 'wall'".into(),
    };
    format!("{name} = {{ {condition} }}\n")
}

fn deck(random: &mut Rng) -> String {
    let dim = random.usize(2..=3);
    let mut deck = mesh(random, dim);
    deck.extend((0..random.usize(2..=3)).map(|index| region(random, dim, index)));
    deck += "[boundaries]\n";
    deck.extend(["xmin", "xmax", "ymin", "ymax"].map(|name| boundary(random, dim, name)));
    let preset = random.choice(["default", "default", "paper", "first-order"]).unwrap();
    deck + &format!("[scheme]\npreset = '{preset}'\n[time]\nend = 1e6\n")
}

/// Returns whether the run stopped with a diagnosis.
fn check(deck: &str, ranks: usize) -> bool {
    let sandbox = Sandbox::new();
    sandbox.write("random.toml", deck);
    let outcome = sandbox.run("random.toml", "out").ranks(ranks).max_steps(40).outcome();
    let stopped = outcome.status != Some(0);
    if stopped {
        outcome.expect_error(1, &["cannot go on", "cell ", "Try "]);
    }
    let results = sandbox.folder("out");
    results.assert_conserves();
    let last = results.last();
    for name in ["density", "pressure", "specific_internal_energy"] {
        assert!(last.field(name).iter().all(|&value| value > 0.0), "{name} is not positive");
    }
    stopped
}

#[test]
fn each_conserves_and_stays_positive_or_stops_with_a_diagnosis() {
    let (mut diagnosed, mut failed) = (0, Vec::new());
    for seed in 0..PROBLEMS {
        let deck = deck(&mut Rng::with_seed(seed));
        match std::panic::catch_unwind(|| check(&deck, 1 + seed as usize % 4)) {
            Ok(stopped) => diagnosed += u64::from(stopped),
            Err(_) => {
                println!("# That was seed {seed}:\n{deck}");
                failed.push(seed);
            }
        }
    }
    assert!(failed.is_empty(), "the seeds {failed:?} failed");
    assert!(diagnosed <= PROBLEMS / 4, "{diagnosed} of {PROBLEMS} problems could not go on");
}
