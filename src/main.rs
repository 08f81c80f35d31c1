//! The `mso` command.

fn main() -> std::process::ExitCode {
    // oxidd would reserve 1 GiB for the stack of a worker thread that we give no work, and
    // `ulimit` may not allow that. This variable is its only setting for that.
    // SAFETY: no other thread exists yet.
    #[expect(unsafe_code)]
    unsafe {
        std::env::set_var("OXIDD_STACK_SIZE", "1048576");
    }
    mso::cli::main()
}
