//! The console that Windows opens for a program that is started by a double click.

/// Closes the console if no shell shares it. A shell's own stays, so that messages still print.
pub(crate) fn leave_own_console() {
    #[cfg(windows)]
    {
        use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};

        let mut processes = [0; 2];
        // SAFETY: the buffer is as long as it is said to be. `FreeConsole` takes nothing, and the
        // standard library treats the streams of a process without a console as closed.
        unsafe {
            if GetConsoleProcessList(processes.as_mut_ptr(), 2) == 1 {
                FreeConsole();
            }
        }
    }
}
