//! Each stated limit: reached, and refused just past it, under a cap on memory and time.

use crate::program::{Desk, Outcome};

const TINY: &str = "domain.cells = 4\ntime.end = 0.1\n";

fn attempt(text: &str) -> Outcome {
    let desk = Desk::with("big.toml", text);
    if cfg!(target_os = "linux") {
        desk.attempt_after("ulimit -v 1000000; ulimit -t 20", "run big.toml --json")
    } else {
        desk.attempt("run big.toml --json")
    }
}

#[track_caller]
fn check(limit: usize, figure: &str, text: impl Fn(usize) -> String) {
    let at_limit = attempt(&text(limit));
    assert_eq!(at_limit.status, Some(0), "{}", at_limit.messages);
    attempt(&text(limit + 1)).fails(2, figure);
}

#[test]
fn a_file_may_hold_a_megabyte() {
    check(1_000_000, "1 MB", |bytes| {
        TINY.to_owned() + &"#".repeat(bytes - TINY.len())
    });
}

#[cfg(unix)]
#[test]
fn a_file_without_an_end_is_refused() {
    Desk::new().attempt("run /dev/zero").fails(2, "1 MB");
}

#[test]
fn a_formula_may_be_nested_a_hundred_deep() {
    for (open, close) in [("(", ")"), ("sin(", ")"), ("0.5^", "")] {
        check(100, "100", |depth| {
            format!(
                "{TINY}initial.E = ['{}y{}', 0, 0]",
                open.repeat(depth),
                close.repeat(depth)
            )
        });
    }
    attempt(&format!("initial.E = {}", "[".repeat(900_000))).fails(2, "TOML");
    attempt(&format!("{}b = 1", "a.".repeat(400_000))).fails(2, "TOML");
}

#[test]
fn formulas_are_bounded_alone_and_together() {
    let sum = |terms: usize| -> String { (1..=terms).map(|n| format!("+sin({n}*x)")).collect() };
    attempt(&format!("{TINY}initial.E = [0, '{}', 0]", sum(6000))).fails(2, "20000");
    let current = "[[current]]\ntype = 'density'\nJ = ['a', 'a', 'a']\n";
    attempt(&format!(
        "{TINY}constants.a = '{}'\n{}",
        sum(4000),
        current.repeat(1000)
    ))
    .fails(2, "500000");
}

#[test]
fn an_axis_may_have_2048_cells() {
    check(2048, "2048", |cells| {
        format!("domain.cells = [{cells}, 1, 1]\nwalls.all = 'periodic'\ntime.end = 0.01")
    });
}

#[test]
fn a_run_that_would_not_fit_in_memory_is_refused() {
    for settings in ["", "time.scheme = 'explicit'", "solver.method = 'vector'"] {
        attempt(&format!("domain.cells = 2048\n{settings}")).fails(2, "GB");
    }
    if cfg!(target_os = "linux") {
        attempt("domain.cells = 320").fails(2, "GB");
        attempt("domain.cells = 2\ntime = { dt = 1, end = 3e6 }").fails(2, "GB");
    }
}

#[test]
fn the_steps_are_bounded() {
    attempt("time = { dt = 1, end = 1.1e9 }").fails(2, "limit is 1e9");
    attempt("time = { dt = 1, end = 1e8 }").fails(2, "limit is 1 GB");
}

#[test]
fn each_list_has_its_limit() {
    for (limit, entry) in [
        (1000, "[[probe]]\nat = [0.5, 0.5, 0.5]\n"),
        (1000, "[[current]]\ntype = 'dipole'\nat = [0.5, 0.5, 0.5]\n"),
        (
            1000,
            "[[object]]\nshape = 'sphere'\nat = [0.5, 0.5, 0.5]\nradius = 0.3\n",
        ),
        (
            100,
            "[[patch]]\nwall = 'x_min'\nfrom = [0.2, 0.2]\nto = [0.8, 0.8]\ntype = 'absorbing'\n",
        ),
        (4, "[[pane]]\n"),
    ] {
        check(limit, &format!("limit is {limit}"), |count| {
            TINY.to_owned() + &entry.repeat(count)
        });
    }
    check(1000, "limit is 1000", |count| {
        let chain = (1..count).map(|n| format!("constants.a{n} = 'a{} + 1'\n", n - 1));
        format!("{TINY}{}constants.a0 = 1", chain.rev().collect::<String>())
    });
}
