//! Holds the order of the layers in `docs/architecture.md`, by reading every path in `src/`.

use std::{fs, path::Path};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The parts of one folder, from the lowest. A part may use those in earlier rows, and no other.
/// What the folder holds besides stands above all its rows.
struct Order {
    folder: &'static [&'static str],
    rows: &'static [&'static [&'static str]],
}

const ORDERS: &[Order] = &[
    Order {
        folder: &[],
        rows: &[
            &["support"],
            &["geometry"],
            &["formula", "field", "treecode"],
            &["scenario"],
            &["check"],
            &["solver"],
            &["simulation"],
            &["analysis", "import"],
            &["figure"],
            &["export"],
            &["app"],
            &["cli"],
        ],
    },
    Order {
        folder: &["solver"],
        rows: &[
            &["time"],
            &["krylov"],
            &["yee"],
            &["multigrid"],
            &["lattice", "general", "gauge", "explicit", "integral"],
        ],
    },
    Order {
        folder: &["app"],
        rows: &[&["lesson"], &["worker"], &["state"], &["views"]],
    },
    Order {
        folder: &["app", "views"],
        rows: &[
            &["context", "ViewContext", "theme"],
            &["widgets"],
            &["warnings"],
            &["gallery", "lesson_card", "status_bar", "wall_menu"],
            &["stage", "top_bar"],
            &["dialogs", "palette", "plots", "side"],
            &["layout"],
            &["presenter"],
        ],
    },
];

/// What only `support::platform` may name.
const SYSTEM: &[&str] = &[
    "std::fs",
    "std::thread",
    "std::time::Instant",
    "std::time::SystemTime",
    "dirs",
    "libc",
    "sysinfo",
    "tempfile",
    "web_time",
    "windows_sys",
];

type ModulePath = Vec<String>;

/// A path, and the module in which it stands. Both start at the crate's root, or at another crate.
struct Use {
    user: ModulePath,
    path: ModulePath,
}

impl Use {
    fn breaks(&self, order: &Order) -> bool {
        let row = |path: &[String]| {
            let inside = path.iter().zip(order.folder).all(|(a, b)| a == b);
            let part = path.get(order.folder.len()).filter(|_| inside)?;
            let row = order.rows.iter().position(|row| row.contains(&&**part));
            Some((row.unwrap_or(usize::MAX), part.clone()))
        };
        let Some(("crate", path)) = self.path.split_first().map(|(a, b)| (a.as_str(), b)) else {
            return false;
        };
        match (row(&self.user), row(path)) {
            (Some(user), Some(used)) => user.0 < usize::MAX && user != used && used.0 >= user.0,
            _ => false,
        }
    }

    fn bypasses_platform(&self) -> bool {
        let path = self.path.join("::") + "::";
        let is_system = |name: &&str| path.starts_with(&format!("{name}::"));
        SYSTEM.iter().any(is_system) && !self.user.join("::").starts_with("support::platform")
    }
}

fn is_punct(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == mark)
}

/// Expands `a::{b, c::d}` at the start of `tokens`, and says how many tokens it took.
fn expand(tokens: &[TokenTree], mut path: ModulePath, found: &mut Vec<ModulePath>) -> usize {
    match tokens.first() {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => {
            let inner: Vec<_> = group.stream().into_iter().collect();
            for branch in inner.split(|token| is_punct(Some(token), ',')) {
                if !branch.is_empty() {
                    expand(branch, path.clone(), found);
                }
            }
            return 1;
        }
        Some(TokenTree::Ident(name)) if name == "super" => drop(path.pop()),
        Some(TokenTree::Ident(name)) if name == "self" => {}
        Some(TokenTree::Ident(name)) => path.push(name.to_string()),
        _ => {
            found.push(path);
            return 0;
        }
    }
    if is_punct(tokens.get(1), ':') && is_punct(tokens.get(2), ':') {
        return 3 + expand(&tokens[3..], path, found);
    }
    found.push(path);
    1
}

/// Unit tests are left out: they may build a whole run to try one part.
fn scan(code: TokenStream, module: &[String], uses: &mut Vec<Use>) {
    let tokens: Vec<_> = code.into_iter().collect();
    let mut at = 0;
    while at < tokens.len() {
        at += match &tokens[at..] {
            [TokenTree::Ident(word), name, TokenTree::Group(body), ..] if word == "mod" => {
                if name.to_string() != "tests" {
                    scan(body.stream(), &[module, &[name.to_string()]].concat(), uses);
                }
                3
            }
            [TokenTree::Group(group), ..] => {
                scan(group.stream(), module, uses);
                1
            }
            rest @ [TokenTree::Ident(first), ..] => {
                let start = match first == "super" || first == "self" {
                    true => [&["crate".to_owned()], module].concat(),
                    false => Vec::new(),
                };
                let mut paths = Vec::new();
                let taken = expand(rest, start, &mut paths);
                let paths = paths.into_iter().filter(|_| taken > 1);
                uses.extend(paths.map(|path| Use {
                    user: module.to_vec(),
                    path,
                }));
                taken
            }
            _ => 1,
        };
    }
}

fn scan_folder(folder: &Path, module: &[String], uses: &mut Vec<Use>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let inner = match path.file_stem().unwrap().to_str().unwrap() {
            "tests" => continue,
            "lib" | "main" | "mod" => module.to_vec(),
            name => [module, &[name.to_owned()]].concat(),
        };
        if path.is_dir() {
            scan_folder(&path, &inner, uses);
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let code = fs::read_to_string(&path).unwrap();
            scan(code.parse().unwrap(), &inner, uses);
        }
    }
}

fn faults(uses: &[Use]) -> Vec<String> {
    let is_fault = |it: &&Use| it.bypasses_platform() || ORDERS.iter().any(|row| it.breaks(row));
    let words = |it: &Use| format!("{} uses {}", it.user.join("::"), it.path.join("::"));
    uses.iter().filter(is_fault).map(words).collect()
}

fn source() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src"))
}

#[test]
fn each_layer_uses_only_those_before_it() {
    let mut uses = Vec::new();
    scan_folder(source(), &[], &mut uses);
    assert!(uses.len() > 1000, "only {} paths were found", uses.len());
    let faults = faults(&uses);
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn every_top_level_module_has_its_place_in_the_order() {
    for entry in fs::read_dir(source()).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let is_placed = ORDERS[0].rows.iter().any(|row| row.contains(&name));
        assert!(is_placed || ["lib", "main"].contains(&name), "{name}");
    }
}

#[test]
fn an_upward_path_is_caught_however_it_is_written() {
    let count = |module: &str, code: &str| {
        let module: ModulePath = module.split("::").map(str::to_owned).collect();
        let mut uses = Vec::new();
        scan(code.parse().unwrap(), &module, &mut uses);
        faults(&uses).len()
    };
    for (module, code) in [
        ("check", "use crate::figure::Chart;"),
        ("check", "use crate::{geometry::Axis, figure::{self}};"),
        ("check", "use crate::Simulation;"),
        ("check::drive", "use super::super::solver;"),
        ("check", r#"fn f() { format!("{}", crate::figure::g()); }"#),
        ("field", "mod inner { use super::super::treecode::*; }"),
        ("app::state", "use crate::app::views::theme;"),
        ("app::views::side", "use crate::app::App;"),
        ("app::views::stage", "use crate::app::views::side::control;"),
        ("export", "use std::{io, time::{Duration, Instant}};"),
    ] {
        assert_eq!(count(module, code), 1, "{code}");
    }
    assert_eq!(
        count("check", "use crate::scenario::Spec; // crate::app"),
        0
    );
}
