//! The `poletap` program.

fn main() -> std::process::ExitCode {
    poletap::internal::main()
}
