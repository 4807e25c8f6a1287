fn main() -> std::process::ExitCode {
    hugoniot::main()
}
