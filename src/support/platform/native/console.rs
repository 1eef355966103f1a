//! A start by a double click, after which nobody reads standard error.

use std::sync::atomic::{AtomicBool, Ordering};

static HAS_LEFT_CONSOLE: AtomicBool = AtomicBool::new(false);

/// Closes the console that Windows has opened, if no shell shares it.
pub(crate) fn leave_own_console() {
    #[cfg(windows)]
    {
        use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};

        let mut processes = [0; 2];
        // SAFETY: the buffer is as long as it is said to be. `FreeConsole` takes nothing, and the
        // standard library treats the streams of a process without a console as closed.
        let has_left = std::io::IsTerminal::is_terminal(&std::io::stderr())
            && unsafe {
                GetConsoleProcessList(processes.as_mut_ptr(), 2) == 1 && FreeConsole() != 0
            };
        HAS_LEFT_CONSOLE.store(has_left, Ordering::Relaxed);
    }
}

pub(crate) fn has_no_terminal() -> bool {
    let was_given_none = cfg_select! {
        windows => std::os::windows::io::AsRawHandle::as_raw_handle(&std::io::stderr()).is_null(),
        // The Finder has launchd start an app.
        target_os = "macos" => std::os::unix::process::parent_id() == 1,
        _ => false,
    };
    was_given_none || HAS_LEFT_CONSOLE.load(Ordering::Relaxed)
}
