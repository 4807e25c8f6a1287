//! What a faulty deck is told.

use super::*;

#[test]
fn faults_give_line_key_and_remedy() {
    let cases = [
        ("gamma", "gama", "a.toml:6: materials.gas.gama: unknown key; did you mean `gamma`?"),
        ("1.4", "1.0", "a.toml:6: materials.gas.gamma: expected a number above 1"),
        ("1.4", "'x'", "a.toml:6: materials.gas.gamma: expected a number, or a formula without x"),
        (
            "1.4",
            "1.4\np_infinity = 1",
            "a.toml:7: materials.gas.p_infinity: this key needs eos = `stiffened`",
        ),
        ("1.4", "1.4\neos = 'stiffened'", "a.toml:5: materials.gas.p_infinity: this key is required"),
        ("1.4", "1.4\neos = 'jlw'", "found \"jlw\"; did you mean `jwl`?"),
        ("1.0", "-1", "a.toml:10: regions[0].density: expected a number above 0, found -1"),
        ("1.0", "'1 - 2'", "regions[0].density: expected a number above 0"),
        ("1.0", "'sqrt(-1)'", "regions[0].density: expected a finite number"),
        ("1.0", "'1 + t'", "regions[0].density: the time `t` is known only under"),
        ("\"gas\"", "'air'", "a.toml:9: regions[0].material: no material is named `air`; expected `gas`"),
        ("pressure = \"1 + x\"", "", "a.toml:8: regions[0]: expected one of the keys `pressure` or"),
        ("[[regions]]", "[regions]", "a.toml:8: regions: expected a list of tables, each headed [[regions]]"),
        ("[time]", "[tiem]", "a.toml:13: tiem: unknown key; did you mean `time`?"),
        ("[time]\n", "", "a.toml:13: regions[0].end: unknown key here, but known under [time]"),
        ("[time]\nend = 2.0", "", "a.toml: time: this key is required"),
        ("2.0", "nan", "a.toml:14: time.end: expected a finite number, found nan"),
        ("[6, 4]", "[6,\n0]", "a.toml:4: mesh.cells[1]: expected a number of at least 1, found 0"),
        ("[6, 4]", "[6, 4.5]", "mesh.cells[1]: expected a whole number"),
        ("[6, 4]", "[6]", "mesh.cells: expected 2 or 3 entries"),
        ("[6, 4]", "[1e9, 1e9, 1e9]", "memory"),
        ("[6, 4]", "[6, 4]\nmin = [0, 1]", "a.toml:4: mesh.min[1]: expected min below max"),
        ("[6, 4]", "[6, 4]\nfile = 'a.msh'", "a.toml:4: mesh.file: expected only one of"),
        ("", "[boundaries]\nxmin = 'wall'", "boundaries.xmin: expected a table such as { type = \"wall\" }"),
        (
            "",
            "[boundaries]\nxmin = { tpye = 'wall' }",
            "boundaries.xmin.tpye: unknown key; did you mean `type`?",
        ),
        (
            "",
            "[boundaries]\n'a.b' = { type = 'wall', value = 1 }",
            "a.toml:16: boundaries.a.b.value: this key needs",
        ),
        ("", "[scheme]\nbeta = 2", "scheme.beta: expected a number from 0 to 1"),
        ("", "[constants]\na = 'b'\nb = 1", "a.toml:16: constants.a: unknown name `b`"),
        ("", "[constants]\nx = 1", "constants.x: formulas already give this name a meaning"),
        ("", "[exact]", "a.toml:15: exact: expected either"),
        (
            "",
            &"[[gauges]]\nname = 'a'\nat = [0, 0]\n".repeat(2),
            "a.toml:19: gauges[1].name: an earlier gauge",
        ),
        ("", "end = 3", "a.toml:15: `end = 3`: duplicate key"),
    ];
    for (old, new, expected) in cases {
        let message = refusal(edited(old, new), &[]);
        assert!(message.contains(expected), "{new}: {message}");
    }
}

#[test]
fn habits_from_other_notations_are_named() {
    let cases = [
        ("1.4", "1,4", "decimal comma"),
        ("1.4", "'1,4'", "decimal comma"),
        ("[6, 4]", "[6, 4]\nmax = [1,5, 2,5]", "decimal comma"),
        ("", "[boundaries]\nxmin = { type = 'pressure', value = 0,5 }", "decimal comma"),
        ("1.0", "1.0d-6", "Fortran"),
        ("1.0", "1.D0", "Fortran"),
        ("\"gas\"", "“gas”", "curly quotes"),
        ("\"gas\"", "\"gas”", "curly quotes"),
        ("gamma =", "gamma\u{a0}=", "non-breaking space"),
        ("title", "```toml\ntitle", "Markdown"),
        ("1.4", "7/5", "in quotes"),
        ("1.0", ".5", "both sides of the decimal point"),
        ("1.0", "1.", "both sides of the decimal point"),
        ("cells = [6, 4]", r#"file = "C:\Users\a.msh""#, "backslash"),
    ];
    for (old, new, expected) in cases {
        let message = refusal(edited(old, new), &[]);
        assert!(message.contains(expected), "{new}: {message}");
    }
}

#[test]
fn a_fault_in_an_override_names_the_flag() {
    let cases = [
        ("time.end=-1", "time.end: expected a number above 0"),
        ("shceme.beta=1", "shceme: unknown key; did you mean `scheme`?"),
        ("deposits.0.at=[0, 0]", "deposits[0].energy: this key is required"),
        ("time.end", "expected KEY=VALUE"),
        ("time.end=", "expected a value"),
        ("time..end=1", "expected a dotted key"),
        ("time.end.x=1", "time.end is a single value"),
        ("regions.2.density=1", "regions is a list of 1"),
        ("regions.0=1", "regions[0] takes a table"),
        ("mesh.cells=[8,", "unclosed array"),
    ];
    for (flag, expected) in cases {
        let message = refusal(DECK, &["title=other", flag]);
        assert!(message.starts_with(&format!("--set {flag}: {expected}")), "{message}");
    }
}

#[test]
fn a_later_fault_points_at_the_nearest_key_written() {
    let deck = parse(DECK, &["regions.0.density=2", "mesh.cells=[3000000, 3000000]"]).unwrap();
    let cases = [
        ("regions[0].pressure", "/my runs/a.toml:11"),
        ("regions[0].where", "/my runs/a.toml:8"),
        ("regions[0].density", "--set regions.0.density=2"),
        ("boundaries.left", "/my runs/a.toml"),
    ];
    for (key, place) in cases {
        assert_eq!(deck.error_at(key, "bad").message, format!("{place}: {key}: bad"));
    }
}

#[test]
fn oversized_and_foreign_input_is_refused_briefly() {
    let nested = |open: &str, close: &str| open.repeat(100_000) + "1" + &close.repeat(100_000);
    let cases = [
        (edited("1.0", &format!("'{}'", nested("(", ")"))), "density: a formula may have at most"),
        (edited("1.0", &nested("[", "]")), "a.toml:10"),
        (edited("1.0", &nested("{a=", "}")), "a.toml:10"),
        (edited("density", &nested("a.", "")), "a.toml"),
        (edited("density", &nested("a", "")), "unknown key"),
        (edited("", &"#".repeat(5 << 20)), "at most 4 MiB"),
        ("HDF\0\0\u{1}".into(), "binary"),
    ];
    for (text, expected) in cases {
        let message = refusal(text, &[]);
        assert!(message.contains(expected) && message.len() < 300, "{message}");
    }
    assert!(
        Deck::load(Path::new("absent.toml"), &[])
            .unwrap_err()
            .message
            .starts_with("absent.toml: cannot read")
    );
}

#[test]
fn damaged_decks_load_or_are_refused_with_their_place() {
    let decks = shipped::texts();
    let mut random = fastrand::Rng::with_seed(3);
    let mut loaded = 0;
    for _ in 0..3000 {
        let mut bytes = decks[random.usize(..decks.len())].1.clone().into_bytes();
        for _ in 0..random.usize(1..4) {
            let [at, from] = [(); 2].map(|()| random.usize(..bytes.len() - 20));
            let inserted = match random.u8(..3) {
                0 => vec![random.u8(..)],
                1 => bytes[from..from + random.usize(..20)].to_vec(),
                _ => Vec::new(),
            };
            bytes.splice(at..at + random.usize(..4), inserted);
        }
        match parse(&bytes, &[]) {
            Ok(deck) => {
                loaded += 1;
                assert_reloads(&deck);
            }
            Err(error) => {
                assert!(error.message.starts_with("/my runs/a.toml:") && error.message.len() < 600, "{error}")
            }
        }
    }
    assert!((100..2900).contains(&loaded), "{loaded}");
}

#[test]
fn random_overrides_load_or_are_refused_with_their_place() {
    let keys =
        "mesh time regions gauges materials gas boundaries cells file end density type 0 1 scheme title";
    let keys: Vec<_> = keys.split(' ').collect();
    let values =
        ["2", "-1", "wall", "[2, 3]", "[]", "{}", "{type='wall'}", "[{a=1}]", "true", "2020-01-01", "'\\'"];
    let mut random = fastrand::Rng::with_seed(4);
    let mut loaded = 0;
    for _ in 0..5000 {
        let mut flag = || {
            let key: Vec<_> = (0..random.usize(1..4)).map(|_| keys[random.usize(..keys.len())]).collect();
            format!("{}={}", key.join("."), values[random.usize(..values.len())])
        };
        let flags = [flag(), flag()];
        match parse(DECK, &flags.each_ref().map(String::as_str)[..random.usize(1..3)]) {
            Ok(deck) => {
                loaded += 1;
                assert_reloads(&deck);
            }
            Err(error) => {
                assert!(error.message.starts_with("--set") || error.message.contains("a.toml:"), "{error}")
            }
        }
    }
    assert!(loaded > 10, "{loaded}");
}
