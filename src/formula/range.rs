//! Interval arithmetic: bounds on each step for any x, y, z and t. They may be wider than needed.

use super::{
    Formula,
    graph::{Graph, Node},
    operation::{Binary, Unary},
};

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Formula {
    /// A number that its magnitude never exceeds, if one can be found.
    pub(crate) fn magnitude_bound(&self) -> Option<f64> {
        let mut bounds = Vec::new();
        Bounds::update(&mut bounds, &Graph::of(self));
        Some(bounds.pop()?.magnitude()).filter(|bound| bound.is_finite())
    }
}

impl Bounds {
    const ANY: Self = Self {
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
    };
    const NOT_NEGATIVE: Self = Self {
        low: 0.0,
        high: f64::INFINITY,
    };

    /// Extends `known` to all the steps of `graph`.
    pub(super) fn update(known: &mut Vec<Self>, graph: &Graph) {
        for step in &graph.steps[known.len()..] {
            known.push(match step.node {
                Node::Number(bits) => Self {
                    low: f64::from_bits(bits),
                    high: f64::from_bits(bits),
                },
                Node::Variable(_) => Self::ANY,
                Node::Unary(op, a) => known[a].map(op),
                Node::Binary(Binary::Mul, a, b) if a == b => Self::NOT_NEGATIVE,
                Node::Binary(op, a, b) => known[a].combine(op, known[b]),
            });
        }
    }

    fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    fn map(self, op: Unary) -> Self {
        match op {
            Unary::Neg => Self {
                low: -self.high,
                high: -self.low,
            },
            Unary::Sin
            | Unary::Cos
            | Unary::Tanh
            | Unary::Step
            | Unary::Sign
            | Unary::Erf
            | Unary::Sinc(_)
            | Unary::BesselJ(_) => Self {
                low: -1.0,
                high: 1.0,
            },
            // These never fall.
            Unary::Exp | Unary::Floor | Unary::Ceil | Unary::Round => Self {
                low: op.apply(self.low),
                high: op.apply(self.high),
            },
            Unary::Power(n) if n > 0 && n % 2 == 0 => Self {
                low: 0.0,
                high: op.apply(self.magnitude()),
            },
            Unary::Abs | Unary::Sqrt | Unary::Cosh => Self::NOT_NEGATIVE,
            Unary::Power(n) if n % 2 == 0 => Self::NOT_NEGATIVE,
            _ => Self::ANY,
        }
    }

    fn combine(self, op: Binary, other: Self) -> Self {
        match op {
            Binary::Add => Self {
                low: self.low + other.low,
                high: self.high + other.high,
            },
            Binary::Sub => self.combine(Binary::Add, other.map(Unary::Neg)),
            Binary::Mul => self.times(other),
            Binary::Div if other.low > 0.0 || other.high < 0.0 => self.times(Self {
                low: other.high.recip(),
                high: other.low.recip(),
            }),
            Binary::Hypot => Self::NOT_NEGATIVE,
            Binary::Mod => Self {
                low: other.low.min(0.0),
                high: other.high.max(0.0),
            },
            _ => Self::ANY,
        }
    }

    fn times(self, other: Self) -> Self {
        // An infinite bound is never reached, so zero times it is zero.
        let product = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let corners = [self.low, self.high].map(|a| [other.low, other.high].map(|b| product(a, b)));
        let corners = corners.as_flattened().iter().copied();
        Self {
            low: corners.clone().fold(f64::INFINITY, f64::min),
            high: corners.fold(f64::NEG_INFINITY, f64::max),
        }
    }
}
