//! Reading a lesson's file. A fault gives its line.

use std::{ops::Range, path::Path};

use toml_edit::{Document, Item, TableLike};

use super::{Caption, Expected, Lesson, Step};
use crate::{
    scenario::{Control, Edit, Scenario, lessons::MAX_MEGABYTES},
    support::{
        error::{Diagnostic, Error, Result},
        platform::files,
        spelling::{did_you_mean, quoted, same_word, shortened},
        text,
    },
};

/// Each step is read in full, so a short link could otherwise hold hours of work.
const MAX_LINKED_STEPS: usize = 100;
const LESSON_KEYS: &[&str] = &["format", "title", "summary", "step"];
const STEP_KEYS: &[&str] = &[
    "title", "text", "scenario", "toml", "set", "view", "control", "question", "answer", "choices",
    "expect", "within",
];

pub(super) fn text(path: &Path) -> Result<String> {
    Ok(text::plain_lines(&text::read(
        path,
        MAX_MEGABYTES,
        "a lesson is TOML text",
    )?))
}

/// `path` names the lesson in messages, and its scenarios' files are found beside it.
pub(super) fn lesson(path: &Path, text: &str) -> Result<Lesson> {
    read(File {
        path,
        text,
        is_linked: false,
    })
}

/// A lesson that came in a link, and may read no file.
pub(super) fn linked(text: &str) -> Result<Lesson> {
    read(File {
        path: Path::new("link"),
        text: &text::plain_lines(text),
        is_linked: true,
    })
}

fn read(file: File<'_>) -> Result<Lesson> {
    let text = file.text;
    let document = Document::parse(text)
        .map_err(|error| file.fault(error.span(), error.message(), "a lesson is TOML text"))?;
    let top = file.section(document.as_table(), LESSON_KEYS)?;
    if let Some(format) = top
        .get("format")
        .filter(|format| format.as_integer() != Some(1))
    {
        return Err(file.fault(
            format.span(),
            "format must be 1",
            "a later format needs a later version of moltscope",
        ));
    }
    let steps = top.get("step").and_then(Item::as_array_of_tables);
    let steps = steps
        .ok_or_else(|| file.fault(None, "the lesson has no steps", "start each with [[step]]"))?;
    if file.is_linked && steps.len() > MAX_LINKED_STEPS {
        let message = format!("a link can hold at most {MAX_LINKED_STEPS} steps");
        return Err(file.fault(None, message, "split the lesson"));
    }
    let mut lesson = Lesson {
        text: text.into(),
        title: top.text("title")?,
        summary: top.text("summary")?,
        opening: String::new(),
        steps: Vec::new(),
    };
    for table in steps {
        let section = file.section(table, STEP_KEYS)?;
        if lesson.steps.is_empty() {
            lesson.opening = section.text("scenario")?;
        }
        let base = section
            .scenario()?
            .or_else(|| Some(lesson.steps.last()?.scenario.clone()));
        let missing = || {
            file.fault(
                table.span(),
                "the first step has no scenario",
                "add scenario = \"cavity\", or a file's name",
            )
        };
        lesson.steps.push(section.step(base.ok_or_else(missing)?)?);
    }
    Ok(lesson)
}

#[derive(Clone, Copy)]
struct File<'a> {
    path: &'a Path,
    text: &'a str,
    is_linked: bool,
}

struct Section<'a> {
    file: File<'a>,
    table: &'a dyn TableLike,
}

impl<'a> File<'a> {
    fn fault(
        self,
        span: Option<Range<usize>>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Error {
        let start = span.map_or(0, |span| span.start);
        let line = self
            .text
            .bytes()
            .take(start)
            .filter(|&byte| byte == b'\n')
            .count();
        let written = shortened(self.text.lines().nth(line).unwrap_or_default().trim());
        let mut fault = Diagnostic::new(message).with_help(help);
        fault.place = Some(format!("{}:{}   {written}", self.path.display(), line + 1));
        fault.into()
    }

    /// A scenario's fault, at the place in the lesson that led to it.
    fn passed_on(self, item: &Item, error: Error) -> Error {
        match error {
            Error::Input(fault) => {
                self.fault(item.span(), fault.message, fault.help.unwrap_or_default())
            }
            other => other,
        }
    }

    fn section(self, table: &'a dyn TableLike, keys: &[&str]) -> Result<Section<'a>> {
        match table
            .iter()
            .find(|(key, _)| !keys.iter().any(|known| same_word(known, key)))
        {
            None => Ok(Section { file: self, table }),
            Some((key, item)) => {
                let help = did_you_mean(key, keys.iter().copied())
                    .unwrap_or_else(|| format!("the keys here are {}", keys.join(", ")));
                Err(self.fault(item.span(), format!("unknown key {}", quoted(key)), help))
            }
        }
    }
}

impl Section<'_> {
    fn get(&self, name: &str) -> Option<&Item> {
        self.table
            .iter()
            .find(|(key, _)| same_word(key, name))
            .map(|(_, item)| item)
    }

    fn text(&self, name: &str) -> Result<String> {
        let Some(item) = self.get(name) else {
            return Ok(String::new());
        };
        let text = item.as_str().ok_or_else(|| {
            self.file.fault(
                item.span(),
                format!("{name} must be text"),
                "put it in quotes",
            )
        })?;
        Ok(text.trim().to_owned())
    }

    fn scenario(&self) -> Result<Option<Scenario>> {
        let (item, scenario) = match (self.get("scenario"), self.get("toml")) {
            (None, None) => return Ok(None),
            (Some(item), Some(_)) => {
                return Err(self.file.fault(
                    item.span(),
                    "the step has both scenario and toml",
                    "remove one of the two",
                ));
            }
            (None, Some(item)) if self.file.is_linked => {
                (item, Scenario::linked(&self.text("toml")?))
            }
            (None, Some(item)) => (item, Scenario::from_toml(&self.text("toml")?)),
            (Some(item), None) => {
                let name = self.text("scenario")?;
                let is_file = names_file(&name);
                if is_file && self.file.is_linked {
                    let help = "ask for the lesson and its files instead";
                    return Err(self
                        .file
                        .fault(item.span(), "a link cannot read a file", help));
                }
                (
                    item,
                    if is_file {
                        Scenario::open(files::named_in(
                            self.file.path.parent().unwrap_or(Path::new("")),
                            Path::new(&name),
                        ))
                    } else {
                        Scenario::preset(&name)
                    },
                )
            }
        };
        let sealed = |it: Scenario| if self.file.is_linked { it.sealed() } else { it };
        scenario
            .map(sealed)
            .map(Some)
            .map_err(|error| self.file.passed_on(item, error))
    }

    fn expected(&self) -> Result<Option<Expected>> {
        let fault =
            |item: &Item, message: &str, help: &str| self.file.fault(item.span(), message, help);
        let number = |item: &Item| {
            item.as_float()
                .or(item.as_integer().map(|it| it as f64))
                .filter(|it| it.is_finite())
        };
        let Some(expect) = self.get("expect") else {
            return match self.get("choices").or(self.get("within")) {
                Some(item) => Err(fault(
                    item,
                    "the step does not say what is right",
                    "add expect",
                )),
                None => Ok(None),
            };
        };
        if self.text("question")?.is_empty() || self.text("answer")?.is_empty() {
            return Err(fault(
                expect,
                "a prediction needs a question and an answer",
                "add both to the step",
            ));
        }
        let Some(list) = self.get("choices") else {
            let value = number(expect).ok_or_else(|| {
                fault(
                    expect,
                    "expect must be a number",
                    "write it without quotes, or add choices",
                )
            })?;
            let within = self.get("within").map_or(Ok(0.05 * value.abs()), |item| {
                number(item).filter(|it| *it >= 0.0).ok_or_else(|| {
                    fault(
                        item,
                        "within must be a number that is not negative",
                        "give the largest miss that counts as right",
                    )
                })
            })?;
            return Ok(Some(Expected::Number { value, within }));
        };
        if let Some(item) = self.get("within") {
            return Err(fault(
                item,
                "within is for a number, not for choices",
                "remove one of the two",
            ));
        }
        let choices = list.as_array().and_then(|all| {
            all.iter()
                .map(|it| Some(it.as_str()?.trim().to_owned()))
                .collect::<Option<Vec<_>>>()
        });
        let choices = choices.filter(|it| it.len() > 1).ok_or_else(|| {
            fault(
                list,
                "choices must be a list of at least two texts",
                "write it like [\"rises\", \"falls\"]",
            )
        })?;
        let wanted = self.text("expect")?.to_lowercase();
        let right = choices.iter().position(|it| it.to_lowercase() == wanted);
        let right = right.ok_or_else(|| {
            fault(
                expect,
                "expect must be one of the choices",
                &format!("use one of {}", choices.join(", ")),
            )
        })?;
        Ok(Some(Expected::Choice { choices, right }))
    }

    fn step(&self, mut scenario: Scenario) -> Result<Step> {
        if let Some(item) = self.get("set") {
            let not_a_table = || {
                self.file.fault(
                    item.span(),
                    "set must be a table",
                    "write it like { time.cfl = 2 }",
                )
            };
            let edits = overrides("", item.as_table_like().ok_or_else(not_a_table)?);
            scenario
                .edit(&edits)
                .and_then(|()| {
                    if self.file.is_linked {
                        scenario.check_panes()
                    } else {
                        Ok(())
                    }
                })
                .map_err(|error| self.file.passed_on(item, error))?;
        }
        if let Some(item) = self.get("view") {
            let view = self.text("view")?;
            let (key, value) = if same_word(&view, "3d") {
                ("view.volume", "true")
            } else {
                ("view.plot", view.as_str())
            };
            let drawer = (key == "view.plot").then_some(("view.drawer", "true"));
            scenario
                .set_all([(key, value)].into_iter().chain(drawer))
                .map_err(|error| self.file.passed_on(item, error))?;
        }
        let control = |item: &Item| {
            let (name, all) = (self.text("control")?, || {
                Control::all(&scenario.spec().constants)
            });
            let found = all()
                .find(|(known, _)| same_word(known, &name))
                .map(|(_, control)| control);
            found.ok_or_else(|| {
                let help = format!(
                    "use one of {}",
                    all().map(|(name, _)| name).collect::<Vec<_>>().join(", ")
                );
                self.file.fault(
                    item.span(),
                    format!("there is no control {}", quoted(&name)),
                    help,
                )
            })
        };
        Ok(Step {
            control: self.get("control").map(control).transpose()?,
            expected: self.expected()?,
            caption: Caption {
                title: self.text("title")?,
                text: self.text("text")?,
                question: self.text("question")?,
                answer: self.text("answer")?,
            },
            scenario,
        })
    }
}

/// Each dotted key of a table with its value. Below the top, a table in braces is one value.
fn overrides(prefix: &str, table: &dyn TableLike) -> Vec<Edit> {
    let of_member = |(name, item): (&str, &Item)| {
        let key = format!("{prefix}{name}");
        match item.as_table_like() {
            Some(inner) if inner.is_dotted() || item.is_table() || !key.contains('.') => {
                overrides(&format!("{key}."), inner)
            }
            // Written out anew, because a parsed value points into the lesson's own text.
            _ => item
                .clone()
                .into_value()
                .iter()
                .map(|value| Edit::parse(&key, &value.to_string()))
                .collect(),
        }
    };
    table.iter().flat_map(of_member).collect()
}

/// Whether a step's `scenario` is a file, and not a preset.
pub(super) fn names_file(name: &str) -> bool {
    name.trim().to_lowercase().ends_with(".toml")
}
