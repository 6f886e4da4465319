//! Prints the state diagram, for `cargo xtask spec`.

fn main() {
    print!("{}", hallpass_model::diagram());
}
