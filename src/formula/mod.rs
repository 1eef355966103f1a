//! A user's formula in `x`, `y`, `z` and `t`: compiled once, then evaluated over whole grids.
//!
//! A formula is a list of operations, each reading only earlier ones, with the result last.
//! Equal subexpressions are stored once. Only the parser recurses, and it limits its depth, so no
//! formula can overflow the stack.

mod calculus;
mod graph;
mod hints;
mod lexer;
mod operation;
mod parser;
mod range;
mod sample;
mod scope;
mod separate;
mod special;
#[cfg(test)]
mod tests;
pub(crate) mod units;
pub(crate) mod vector;

use std::{
    cell::RefCell,
    ops::{Add, Div, Mul, Neg, Range, Sub},
    sync::Arc,
};

use graph::{Graph, Node, Step};
use operation::{Binary, Unary};
pub(crate) use scope::Scope;
pub(crate) use separate::Term;
pub(crate) use vector::VectorFormula;

/// What a formula can depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Variable {
    X,
    Y,
    Z,
    T,
}

impl Variable {
    pub(crate) const ALL: [Self; 4] = [Self::X, Self::Y, Self::Z, Self::T];
    /// The coordinates, indexed by axis.
    pub(crate) const SPACE: [Self; 3] = [Self::X, Self::Y, Self::Z];

    pub(crate) fn name(self) -> &'static str {
        ["x", "y", "z", "t"][self as usize]
    }

    const fn bit(self) -> u8 {
        1 << self as u8
    }
}

/// Why a text does not compile.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub(crate) struct FormulaError {
    /// The bytes of the text at fault; empty where something is missing.
    pub(crate) span: Range<usize>,
    pub(crate) message: String,
    pub(crate) help: String,
}

impl FormulaError {
    fn new(span: Range<usize>, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            span,
            message: message.into(),
            help: help.into(),
        }
    }
}

/// A compiled formula, with its constants folded in. Equal formulas have the same structure.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Formula {
    steps: Arc<[Step]>,
}

impl Formula {
    pub(crate) fn compile(text: &str, scope: &Scope) -> Result<Self, FormulaError> {
        parser::parse(text, scope)
    }

    pub(crate) fn constant(value: f64) -> Self {
        Graph::build(|graph| graph.number(value))
    }

    pub(crate) fn variable(variable: Variable) -> Self {
        Graph::build(|graph| graph.variable(variable))
    }

    pub(crate) fn as_constant(&self) -> Option<f64> {
        self.result().node.as_number()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.as_constant() == Some(0.0)
    }

    /// Whether a constant part has come out infinite or NaN.
    pub(crate) fn has_non_finite_constant(&self) -> bool {
        let mut numbers = self.steps.iter().filter_map(|step| step.node.as_number());
        numbers.any(|number| !number.is_finite())
    }

    pub(crate) fn uses(&self, variable: Variable) -> bool {
        self.result().variables & variable.bit() != 0
    }

    /// The value at one point and time.
    pub(crate) fn eval(&self, at: [f64; 3], t: f64) -> f64 {
        thread_local! {
            static VALUES: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
        }
        let variables = [at[0], at[1], at[2], t];
        VALUES.with_borrow_mut(|values| {
            values.clear();
            for step in self.steps.iter() {
                values.push(match step.node {
                    Node::Number(bits) => f64::from_bits(bits),
                    Node::Variable(variable) => variables[variable as usize],
                    Node::Unary(op, a) => op.apply(values[a]),
                    Node::Binary(op, a, b) => op.apply(values[a], values[b]),
                });
            }
            values[values.len() - 1]
        })
    }

    /// This formula with `replacement` wherever it has `variable`.
    pub(crate) fn substitute(&self, variable: Variable, replacement: &Self) -> Self {
        Graph::build(|graph| {
            let replacement = graph.import(replacement);
            graph.import_with(self, Some((variable, replacement)))
        })
    }

    /// The function of t that it is at one point.
    pub(crate) fn at(&self, point: [f64; 3]) -> Self {
        let coordinates = Variable::SPACE.into_iter().zip(point);
        coordinates.fold(self.clone(), |formula, (variable, value)| {
            formula.substitute(variable, &Self::constant(value))
        })
    }

    /// e to the power of this formula.
    pub(crate) fn exp(&self) -> Self {
        self.map(Unary::Exp)
    }

    /// The nearest whole number.
    pub(crate) fn round(&self) -> Self {
        self.map(Unary::Round)
    }

    fn result(&self) -> &Step {
        &self.steps[self.steps.len() - 1]
    }

    fn map(&self, op: Unary) -> Self {
        Graph::build(|graph| {
            let a = graph.import(self);
            graph.unary(op, a)
        })
    }

    fn combine(&self, op: Binary, other: &Self) -> Self {
        Graph::build(|graph| {
            let (a, b) = (graph.import(self), graph.import(other));
            graph.binary(op, a, b)
        })
    }
}

impl Default for Formula {
    fn default() -> Self {
        Self::constant(0.0)
    }
}

impl Add for Formula {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.combine(Binary::Add, &other)
    }
}

impl Sub for Formula {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.combine(Binary::Sub, &other)
    }
}

impl Mul for Formula {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        self.combine(Binary::Mul, &other)
    }
}

impl Mul<f64> for Formula {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        self * Self::constant(factor)
    }
}

impl Neg for Formula {
    type Output = Self;
    fn neg(self) -> Self {
        self.map(Unary::Neg)
    }
}

impl Div for Formula {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        self.combine(Binary::Div, &other)
    }
}
