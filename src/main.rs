//! The `mso` command.

fn main() -> std::process::ExitCode {
    mso::cli::main()
}
