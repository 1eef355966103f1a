//! The expression graph in which formulas are built. It folds constants and shares equal subexpressions.

use std::collections::HashMap;

use super::{
    Formula, Variable,
    operation::{Binary, Unary},
};

/// The position of a step in its list.
pub(super) type Id = usize;

/// Whole powers up to this one are multiplied out, at a few units of round-off.
const MAX_WHOLE_POWER: f64 = 16.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// The bits of an `f64`, so that nodes can be hashed.
    Number(u64),
    Variable(Variable),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
}

impl Node {
    pub(super) fn as_number(self) -> Option<f64> {
        match self {
            Self::Number(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    fn operands(self) -> impl Iterator<Item = Id> {
        let operands = match self {
            Self::Number(_) | Self::Variable(_) => [None, None],
            Self::Unary(_, a) => [Some(a), None],
            Self::Binary(_, a, b) => [Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Step {
    pub(super) node: Node,
    /// One bit for each variable that the step depends on.
    pub(super) variables: u8,
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) steps: Vec<Step>,
    ids: HashMap<Node, Id>,
}

impl Graph {
    pub(super) fn build(result: impl FnOnce(&mut Self) -> Id) -> Formula {
        let mut graph = Self::default();
        let result = result(&mut graph);
        graph.extract(result)
    }

    /// A graph in which each step has the id that it has in `formula`.
    pub(super) fn of(formula: &Formula) -> Self {
        let ids = formula
            .steps
            .iter()
            .enumerate()
            .map(|(id, step)| (step.node, id))
            .collect();
        Self {
            steps: formula.steps.to_vec(),
            ids,
        }
    }

    pub(super) fn as_number(&self, id: Id) -> Option<f64> {
        self.steps[id].node.as_number()
    }

    pub(super) fn number(&mut self, value: f64) -> Id {
        // Adding zero turns −0 into 0, so that equal numbers have equal bits.
        self.insert(Node::Number((value + 0.0).to_bits()))
    }

    pub(super) fn variable(&mut self, variable: Variable) -> Id {
        self.insert(Node::Variable(variable))
    }

    pub(super) fn unary(&mut self, op: Unary, a: Id) -> Id {
        match (op, self.steps[a].node) {
            (_, Node::Number(bits)) => self.number(op.apply(f64::from_bits(bits))),
            (Unary::Neg, Node::Unary(Unary::Neg, inner)) => inner,
            (Unary::Power(0), _) => self.number(1.0),
            (Unary::Power(1), _) => a,
            _ => self.insert(Node::Unary(op, a)),
        }
    }

    pub(super) fn binary(&mut self, op: Binary, a: Id, b: Id) -> Id {
        use Binary::{Add, Div, Mul, Pow, Sub};
        match (op, self.as_number(a), self.as_number(b)) {
            (_, Some(a), Some(b)) => self.number(op.apply(a, b)),
            (Add | Sub, _, Some(0.0)) | (Mul | Div, _, Some(1.0)) | (Mul | Div, Some(0.0), _) => a,
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) | (Mul, _, Some(0.0)) => b,
            (Sub, Some(0.0), _) | (Mul, Some(-1.0), _) => self.unary(Unary::Neg, b),
            (Mul | Div, _, Some(-1.0)) => self.unary(Unary::Neg, a),
            (Sub, ..) if a == b => self.number(0.0),
            (Pow, _, Some(n)) if n.fract() == 0.0 && n.abs() <= MAX_WHOLE_POWER => {
                self.unary(Unary::Power(n as i32), a)
            }
            _ => self.insert(Node::Binary(op, a, b)),
        }
    }

    pub(super) fn scale(&mut self, factor: f64, a: Id) -> Id {
        let factor = self.number(factor);
        self.binary(Binary::Mul, factor, a)
    }

    pub(super) fn import(&mut self, formula: &Formula) -> Id {
        self.import_with(formula, None)
    }

    /// Copies `formula` in, with one of its variables replaced by a step of this graph.
    pub(super) fn import_with(&mut self, formula: &Formula, swap: Option<(Variable, Id)>) -> Id {
        let mut ids: Vec<Id> = Vec::with_capacity(formula.steps.len());
        for step in formula.steps.iter() {
            ids.push(match (step.node, swap) {
                (Node::Variable(variable), Some((old, new))) if variable == old => new,
                (Node::Unary(op, a), _) => self.unary(op, ids[a]),
                (Node::Binary(op, a, b), _) => self.binary(op, ids[a], ids[b]),
                (leaf, _) => self.insert(leaf),
            });
        }
        ids[ids.len() - 1]
    }

    /// The steps that `result` needs, depth first: an order that depends on its structure alone.
    pub(super) fn extract(&self, result: Id) -> Formula {
        let mut new_ids: HashMap<Id, Id> = HashMap::new();
        let mut steps = Vec::new();
        let mut path = vec![result];
        while let Some(&id) = path.last() {
            let Step { node, variables } = self.steps[id];
            if let Some(operand) = node.operands().find(|a| !new_ids.contains_key(a)) {
                path.push(operand);
                continue;
            }
            let node = match node {
                Node::Unary(op, a) => Node::Unary(op, new_ids[&a]),
                Node::Binary(op, a, b) => Node::Binary(op, new_ids[&a], new_ids[&b]),
                leaf => leaf,
            };
            new_ids.insert(id, steps.len());
            steps.push(Step { node, variables });
            path.pop();
        }
        Formula {
            steps: steps.into(),
        }
    }

    fn insert(&mut self, node: Node) -> Id {
        *self.ids.entry(node).or_insert_with(|| {
            let variables = match node {
                Node::Variable(variable) => variable.bit(),
                _ => node
                    .operands()
                    .fold(0, |bits, a| bits | self.steps[a].variables),
            };
            self.steps.push(Step { node, variables });
            self.steps.len() - 1
        })
    }
}
