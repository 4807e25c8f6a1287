fn main() {
    // The binary carries the shipped decks, so a new one must rebuild it.
    println!("cargo::rerun-if-changed=decks");
}
