//! The environment as this module alone sees it.
//!
//! Each store of oxidd reserves 1 GiB for the stack of a thread that we give no work, and `ulimit`
//! may not allow that. A variable is oxidd's only setting for it. To set that would race with the
//! interpreter's threads, and would reach its children and any other copy of oxidd. So the linker
//! puts this function between the module and the C library: see `build.rs`.

use std::ffi::{CStr, c_char};

unsafe extern "C" {
    fn __real_getenv(name: *const c_char) -> *const c_char;
}

#[unsafe(no_mangle)]
unsafe extern "C" fn __wrap_getenv(name: *const c_char) -> *const c_char {
    // SAFETY: the caller means `getenv`, so it passes a C string, and only reads the result.
    unsafe {
        let is_stack = CStr::from_ptr(name) == c"OXIDD_STACK_SIZE";
        if is_stack { c"1048576".as_ptr() } else { __real_getenv(name) }
    }
}
