//! The names that a formula may use.
//!
//! A name means the constant spelt exactly so; failing that, a built-in name in any case; failing
//! that, a unit spelt exactly so; failing that, the one constant that differs in case only. So a period `T` can stand beside the time `t`.
//! A function's name means the function only before a bracket, so a constant may have that name too.

use std::{
    cell::Cell,
    f64::consts::{E, PI},
};

use super::{
    Formula, FormulaError, Variable,
    lexer::{Kind, continues_name, tokens},
    operation::Function,
    units::{self, Dimension, LIGHT_SPEED},
};
use crate::support::spelling::quoted;

/// ε and the constants of a scenario. A constant may itself be a formula in x, y, z and t.
#[derive(Clone, Debug)]
pub(crate) struct Scope {
    epsilon: f64,
    /// In metres. With it, the names of units are known.
    unit_length: Option<f64>,
    names: Vec<String>,
    /// `None` until the constant is compiled.
    values: Vec<Option<Formula>>,
    /// The number of operations that names have expanded to so far.
    operations: Cell<usize>,
}

impl Scope {
    /// A scope without constants.
    pub(crate) fn new(epsilon: f64) -> Self {
        Self {
            epsilon,
            unit_length: None,
            names: Vec::new(),
            values: Vec::new(),
            operations: Cell::new(0),
        }
    }

    pub(crate) fn with_unit_length(self, unit_length: Option<f64>) -> Self {
        Self {
            unit_length,
            ..self
        }
    }

    /// Compiles constants, given as name and text, which may use each other in any order.
    /// An error comes with the index of the constant at fault.
    pub(crate) fn with_constants(
        self,
        constants: &[(&str, &str)],
    ) -> Result<Self, (usize, FormulaError)> {
        let names = constants.iter().map(|&(name, _)| name.to_owned()).collect();
        let mut scope = Self {
            names,
            values: vec![None; constants.len()],
            ..self
        };
        let mut needs = Vec::new();
        for (index, &(name, text)) in constants.iter().enumerate() {
            scope.check_name(name).map_err(|error| (index, error))?;
            needs.push(scope.constants_in(text).map_err(|error| (index, error))?);
        }
        for first in 0..constants.len() {
            let mut path = vec![first];
            while let Some(&index) = path.last().filter(|_| scope.values[first].is_none()) {
                let text = constants[index].1;
                match needs[index]
                    .iter()
                    .find(|&&need| scope.values[need].is_none())
                {
                    Some(need) if path.contains(need) => {
                        return Err((index, scope.cycle(index, *need, text)));
                    }
                    Some(&need) => path.push(need),
                    None => {
                        let value =
                            Formula::compile(text, &scope).map_err(|error| (index, error))?;
                        scope.values[index] = Some(value);
                        path.pop();
                    }
                }
            }
        }
        Ok(scope)
    }

    /// This scope, in which `name` stands for `value`, whatever it meant before.
    pub(crate) fn with_name(&self, name: &str, value: Formula) -> Self {
        let mut scope = self.clone();
        scope.names.insert(0, name.to_owned());
        scope.values.insert(0, Some(value));
        scope
    }

    /// What `name` stands for.
    pub(crate) fn value(&self, name: &str) -> Option<Formula> {
        // `np.pi` is π even beside a constant called `Pi`.
        if let Some((_, name)) = name.rsplit_once('.') {
            return [("pi", PI), ("e", E)]
                .into_iter()
                .find(|(known, _)| name.eq_ignore_ascii_case(known))
                .map(|(_, value)| Formula::constant(value));
        }
        match self.constant(name) {
            Some(index) => self.values[index].clone(),
            // Only in lower case, since a stray `E` is more likely meant as a field.
            None if name == "e" => Some(Formula::constant(E)),
            None => (self.built_in(&name.to_lowercase()))
                .or_else(|| self.unit(name).map(Formula::constant)),
        }
    }

    /// The size of a unit in the scenario's own, unless a constant has its name.
    pub(super) fn unit(&self, name: &str) -> Option<f64> {
        let (length, (dimension, size)) = (self.unit_length?, units::named(name)?);
        let is_free = self.names.iter().all(|known| known != name);
        is_free.then(|| match dimension {
            Dimension::Length => size / length,
            Dimension::Time => size * self.epsilon * LIGHT_SPEED / length,
            Dimension::Frequency => size * length / (self.epsilon * LIGHT_SPEED),
        })
    }

    /// Counts operations, and gives the total so far.
    pub(super) fn count_operations(&self, more: usize) -> usize {
        self.operations.update(|count| count + more);
        self.operations.get()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.names
            .iter()
            .map(String::as_str)
            .chain(["pi", "eps", "epsilon"])
            .chain(
                (self.unit_length.iter().flat_map(|_| Dimension::ALL))
                    .flat_map(|it| it.units().iter().map(|unit| unit.0)),
            )
    }

    fn built_in(&self, name: &str) -> Option<Formula> {
        Some(match name {
            "x" => Formula::variable(Variable::X),
            "y" => Formula::variable(Variable::Y),
            "z" => Formula::variable(Variable::Z),
            "t" => Formula::variable(Variable::T),
            "pi" | "π" => Formula::constant(PI),
            "eps" | "epsilon" | "ε" | "ϵ" => Formula::constant(self.epsilon),
            _ => return None,
        })
    }

    fn constant(&self, name: &str) -> Option<usize> {
        self.names
            .iter()
            .position(|known| known == name)
            .or_else(|| {
                let lower = name.to_lowercase();
                if name == "e" || self.built_in(&lower).is_some() || self.unit(name).is_some() {
                    return None;
                }
                let mut matches =
                    (0..self.names.len()).filter(|&i| self.names[i].to_lowercase() == lower);
                matches.next().filter(|_| matches.next().is_none())
            })
    }

    fn constants_in(&self, text: &str) -> Result<Vec<usize>, FormulaError> {
        let tokens = tokens(text)?;
        let is_call = |name, next| matches!(next, Kind::Open(_)) && Function::named(name).is_some();
        let mut names: Vec<&str> = (tokens.array_windows())
            .filter(|[token, _]| token.kind == Kind::Name)
            .map(|[token, next]| (&text[token.span.clone()], next.kind))
            .filter_map(|(name, next)| (!is_call(name, next)).then_some(name))
            .collect();
        names.sort_unstable();
        names.dedup();
        Ok(names
            .into_iter()
            .filter_map(|name| self.constant(name))
            .collect())
    }

    fn check_name(&self, name: &str) -> Result<(), FormulaError> {
        let starts_well = name.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let (fault, help) = if !starts_well || !name.chars().all(continues_name) {
            (
                "cannot be used in a formula",
                "start with a letter, and go on with letters, digits or _",
            )
        } else if self.built_in(name).is_some() {
            ("is built in", "give the constant another name")
        } else {
            return Ok(());
        };
        Err(FormulaError::new(
            0..0,
            format!("the name {} {fault}", quoted(name)),
            help,
        ))
    }

    fn cycle(&self, index: usize, need: usize, text: &str) -> FormulaError {
        let (name, other) = (quoted(&self.names[index]), quoted(&self.names[need]));
        let message = if index == need {
            format!("{name} is defined by itself")
        } else {
            format!("{name} and {other} are defined by each other")
        };
        FormulaError::new(0..text.len(), message, "break the circle with a number")
    }
}
