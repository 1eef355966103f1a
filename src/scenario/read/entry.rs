//! Typed reading of a document. Each entry knows its dotted key, so each fault can name it.

use std::ops::RangeInclusive;

use toml_edit::Value;

use super::log::{Log, Setting};
use crate::{
    formula::{Formula, FormulaError, Scope, Variable, VectorFormula},
    geometry::Point,
    scenario::{
        Word,
        document::{
            Checked, Node, fault, hints,
            keys::{self, Keys},
        },
    },
    support::{
        error::Diagnostic,
        numbers::in_full,
        spelling::{quoted, same_word, shortened},
    },
};

/// The span of lengths, times and factors that must be positive: wide, yet safe to square.
pub(super) const POSITIVE: RangeInclusive<f64> = 1e-12..=1e12;

#[derive(Clone)]
pub(super) struct Entry<'a> {
    pub(super) key: String,
    pub(super) node: Node<'a>,
    scope: &'a Scope,
    log: Option<&'a Log>,
}

/// A table whose keys have been checked. A table that is left out reads as an empty one.
pub(super) struct Section<'a> {
    key: String,
    members: Vec<(&'static str, Entry<'a>)>,
    log: Option<&'a Log>,
}

impl<'a> Entry<'a> {
    pub(super) fn root(document: &'a toml_edit::Table, scope: &'a Scope) -> Self {
        Self {
            key: String::new(),
            node: Node::root(document),
            scope,
            log: None,
        }
    }

    pub(super) fn with_log(self, log: Option<&'a Log>) -> Self {
        Self { log, ..self }
    }

    pub(super) fn with_scope(self, scope: &'a Scope) -> Self {
        Self { scope, ..self }
    }

    pub(super) fn fault(
        &self,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Box<Diagnostic> {
        fault(&self.key, message, help)
    }

    /// A fault of the form "KEY must be WANTED, but is VALUE".
    pub(super) fn expected(&self, wanted: &str, help: impl Into<String>) -> Box<Diagnostic> {
        self.fault(
            format!(
                "{} must be {wanted}, but is {}",
                self.key,
                shortened(&self.node.written())
            ),
            help,
        )
    }

    pub(super) fn is_table(&self) -> bool {
        self.node.as_table().is_some()
    }

    /// The members of a table, whatever their keys.
    pub(super) fn members(&self) -> Checked<Vec<(&'a str, Self)>> {
        let members = self.node.members().ok_or_else(|| {
            self.expected(
                "a table",
                format!(
                    "write [{}] on a line of its own, and its keys below",
                    self.key
                ),
            )
        })?;
        Ok(members
            .map(|(name, node)| (name, self.child(name, node)))
            .collect())
    }

    /// One member of a table, before its other keys are checked.
    pub(super) fn member(&self, name: &str) -> Option<Self> {
        let (_, node) = self.node.members()?.find(|(key, _)| same_word(key, name))?;
        Some(self.child(name, node))
    }

    /// A table whose keys depend on the word under `tag`, as a source's depend on its `type`.
    pub(super) fn tagged_section<T: Word>(
        &self,
        tag: &str,
        keys: fn(T) -> Keys,
    ) -> Checked<(T, Section<'a>)> {
        let kind = match self.member(tag) {
            Some(kind) => kind.word()?,
            None => {
                let mut any_key = Vec::new();
                for key in T::WORDS.iter().flat_map(|&(_, kind)| keys(kind)) {
                    any_key.extend((!any_key.contains(key)).then_some(*key));
                }
                self.section(&any_key)?.require(tag)?.word()?
            }
        };
        Ok((kind, self.section(keys(kind))?))
    }

    pub(super) fn section(&self, keys: &[&'static str]) -> Checked<Section<'a>> {
        if let (false, [first, ..]) = (self.is_table(), keys) {
            let help = format!("set one of its keys, such as {}.{first}", self.key);
            return Err(self.expected("a table", help));
        }
        let mut section = Section::empty(self.key.clone(), keys, self.log);
        for (written, entry) in self.members()? {
            let Some(name) = keys::known(written, keys) else {
                return Err(keys::unknown(&entry.key, written, keys));
            };
            if section.get(name).is_some() {
                return Err(entry.fault(
                    format!(
                        "{name} is given twice, the second time as {}",
                        quoted(written)
                    ),
                    match keys::LISTS.contains(&name) {
                        true => format!("start each of them with [[{name}]]"),
                        false => "remove one of the two".to_owned(),
                    },
                ));
            }
            section.members.push((name, self.child(name, entry.node)));
        }
        Ok(section)
    }

    pub(super) fn items(&self) -> Option<Vec<Self>> {
        let items = self.node.items()?.into_iter().enumerate();
        Some(
            items
                .map(|(index, node)| self.child(&index.to_string(), node))
                .collect(),
        )
    }

    /// A list of exactly `N` values.
    pub(super) fn list<T, const N: usize>(
        &self,
        read: impl Fn(&Self) -> Checked<T>,
    ) -> Checked<[T; N]> {
        let wrong = || {
            let example = if N == 2 {
                "[first, second]"
            } else {
                "[x, y, z]"
            };
            self.expected(
                &format!("a list of {N} values"),
                format!("write it as {example}"),
            )
        };
        let values: Vec<T> = self
            .items()
            .ok_or_else(wrong)?
            .iter()
            .map(read)
            .collect::<Checked<_>>()?;
        values.try_into().map_err(|_| wrong())
    }

    pub(super) fn text(&self) -> Checked<String> {
        match self.node {
            Node::Value(Value::String(text)) => Ok(text.value().clone()),
            Node::Value(value) if !value.is_array() && !value.is_inline_table() => {
                Ok(self.node.written())
            }
            _ => Err(self.expected("text", "put it in quotes")),
        }
    }

    pub(super) fn word<T: Word>(&self) -> Checked<T> {
        let text = self.text().unwrap_or_default();
        let word = T::from_word(&text);
        (self.log.zip(word)).inspect(|(log, word)| log.value(&self.key, word));
        word.ok_or_else(|| {
            let words: Vec<&str> = T::WORDS.iter().map(|&(word, _)| word).collect();
            let aliases: Vec<&str> = T::ALIASES.iter().map(|&(word, _)| word).collect();
            let mut fault = self.expected(&format!("one of {}", words.join(", ")), "");
            fault.help = hints::word(&text, &words, &aliases);
            fault
        })
    }

    /// A number as it would stand in a formula, or a formula's own text.
    pub(super) fn formula_text(&self) -> Checked<String> {
        match self.node {
            Node::Value(Value::String(text)) => Ok(text.value().clone()),
            Node::Value(Value::Integer(number)) => Ok(number.value().to_string()),
            Node::Value(Value::Float(number)) if number.value().is_finite() => {
                Ok(format!("{:e}", number.value()))
            }
            _ => Err(self.expected(
                "a finite number or a formula",
                "write a number like 0.5, or a formula like \"pi/2\"",
            )),
        }
    }

    /// A formula in no variables but the `allowed` ones.
    pub(super) fn formula(&self, allowed: &[Variable]) -> Checked<Formula> {
        let formula = Formula::compile(&self.formula_text()?, self.scope)
            .map_err(|error| self.bad_formula(error))?;
        let mut forbidden = Variable::ALL
            .into_iter()
            .filter(|variable| !allowed.contains(variable));
        if let Some(variable) = forbidden.find(|&variable| formula.uses(variable)) {
            let help = match allowed {
                [] => "this is one number; it may use eps, pi and the constants",
                [Variable::T] => {
                    "this is a function of t alone; a current of type \"density\" may vary in space"
                }
                [Variable::X] => "a grading is a function of s alone",
                _ => "this is a function of x, y and z alone",
            };
            return Err(self.fault(
                format!("{} cannot depend on {}", self.key, variable.name()),
                help,
            ));
        }
        self.check_finite(&formula)?;
        Ok(formula)
    }

    pub(super) fn check_finite(&self, formula: &Formula) -> Checked<()> {
        if formula.has_non_finite_constant() {
            let help = "look for a division by zero, or the root or logarithm of a negative number";
            return Err(self.expected("finite", help));
        }
        Ok(())
    }

    pub(super) fn bad_formula(&self, error: FormulaError) -> Box<Diagnostic> {
        let mut fault = self.fault(format!("in {}: {}", self.key, error.message), error.help);
        fault.span = Some(error.span);
        fault
    }

    /// Three formulas in x, y, z and t.
    pub(super) fn vector_field(&self) -> Checked<VectorFormula> {
        self.list(|entry| entry.formula(&Variable::ALL))
    }

    pub(super) fn number(&self) -> Checked<f64> {
        Ok(self.formula(&[])?.eval([0.0; 3], 0.0))
    }

    pub(super) fn number_in(&self, range: RangeInclusive<f64>) -> Checked<f64> {
        let value = self.number()?;
        if range.contains(&value) {
            return Ok(value);
        }
        let [low, high] = [range.start(), range.end()].map(|&bound| in_full(bound));
        let help = if value < *range.start() {
            format!("raise it to at least {low}")
        } else {
            format!("lower it to at most {high}")
        };
        let wanted = if range == POSITIVE && value <= 0.0 {
            "positive".to_owned()
        } else {
            format!("from {low} to {high}")
        };
        Err(self.fault(
            format!("{} must be {wanted}, but is {}", self.key, in_full(value)),
            help,
        ))
    }

    pub(super) fn positive(&self) -> Checked<f64> {
        self.number_in(POSITIVE)
    }

    /// A point, in the box or not, whose distances are safe to square.
    pub(super) fn point(&self) -> Checked<Point> {
        self.list(|entry| entry.number_in(-POSITIVE.end()..=*POSITIVE.end()))
            .map(Point::from)
    }

    pub(super) fn whole(&self, range: RangeInclusive<usize>) -> Checked<usize> {
        let value = self.number_in(*range.start() as f64..=*range.end() as f64)?;
        if (value - value.round()).abs() > 1e-9 {
            return Err(self.expected(
                "a whole number",
                format!("write {} or {}", value.floor(), value.ceil()),
            ));
        }
        Ok(value.round() as usize)
    }

    /// `[low, high]`, both inside `within`.
    pub(super) fn range(&self, within: RangeInclusive<f64>) -> Checked<RangeInclusive<f64>> {
        let [low, high] = self.list(|entry| entry.number_in(within.clone()))?;
        if low >= high {
            return Err(self.expected("a rising range", "put the smaller number first"));
        }
        Ok(low..=high)
    }

    fn child(&self, name: &str, node: Node<'a>) -> Self {
        Self {
            key: joined(&self.key, name),
            node,
            ..*self
        }
    }
}

impl<'a> Section<'a> {
    fn empty(key: String, keys: &[&'static str], log: Option<&'a Log>) -> Self {
        log.inspect(|log| log.table(&key, keys));
        Self {
            key,
            members: Vec::new(),
            log,
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<&Entry<'a>> {
        self.members
            .iter()
            .find(|(key, _)| *key == name)
            .map(|(_, entry)| entry)
    }

    pub(super) fn require(&self, name: &str) -> Checked<&Entry<'a>> {
        let help = || format!("add {name} = ...");
        self.get(name).ok_or_else(|| {
            fault(
                &self.key,
                format!("{} is missing", joined(&self.key, name)),
                help(),
            )
        })
    }

    pub(super) fn optional<T>(
        &self,
        name: &str,
        read: impl FnOnce(&Entry<'a>) -> Checked<T>,
    ) -> Checked<Option<T>> {
        self.get(name).map(read).transpose()
    }

    pub(super) fn or<T: Setting>(
        &self,
        name: &str,
        default: T,
        read: impl FnOnce(&Entry<'a>) -> Checked<T>,
    ) -> Checked<T> {
        self.get(name).map(read).unwrap_or_else(|| {
            (self.log).inspect(|log| log.value(&joined(&self.key, name), &default));
            Ok(default)
        })
    }

    pub(super) fn section(&self, name: &str, keys: Keys) -> Checked<Self> {
        match self.get(name) {
            Some(entry) => entry.section(keys),
            None => Ok(Self::empty(joined(&self.key, name), keys, self.log)),
        }
    }

    /// The entries of a list of tables, such as `[[probe]]`.
    pub(super) fn entries(&self, name: &str, limit: usize) -> Checked<Vec<Entry<'a>>> {
        self.get(name).map_or(Ok(Vec::new()), |list| {
            let items = list.items().ok_or_else(|| {
                let help = format!(
                    "start each with [[{name}]], in double brackets; the first is {name}.0"
                );
                list.fault(format!("{name} must be a list of tables"), help)
            })?;
            match items.get(limit) {
                Some(extra) => Err(extra.fault(
                    format!(
                        "there are {} {name}s, and the limit is {limit}",
                        items.len()
                    ),
                    "remove some",
                )),
                None => Ok(items),
            }
        })
    }
}

fn joined(table: &str, name: &str) -> String {
    if table.is_empty() {
        name.to_owned()
    } else {
        format!("{table}.{name}")
    }
}
