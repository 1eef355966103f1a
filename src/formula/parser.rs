//! The grammar, by recursive descent:
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = { "+" | "-" } power
//! power   = atom [ "^" signed | superscript digit ]
//! atom    = number | name | name "(" sum { "," sum } ")" | "(" sum ")" | "√" atom
//! ```

use std::collections::HashMap;

use super::{
    Formula, FormulaError, Scope,
    graph::{Graph, Id},
    hints,
    lexer::{Kind, Token, tokens},
    operation::{Binary, Function, Unary},
};
use crate::support::spelling::quoted;

const MAX_DEPTH: usize = 100;
/// A Bessel function costs a recurrence of this many terms.
const MAX_ORDER: f64 = 1000.0;
/// Bounds the time and memory of an evaluation.
const MAX_OPERATIONS: usize = 20_000;
/// A short text can name a long constant very often, so a whole scenario has a bound too.
const MAX_TOTAL_OPERATIONS: usize = 500_000;

type Parsed<T> = Result<T, FormulaError>;

pub(super) fn parse(text: &str, scope: &Scope) -> Parsed<Formula> {
    let mut parser = Parser {
        text,
        scope,
        tokens: tokens(text)?,
        position: 0,
        depth: 0,
        graph: Graph::default(),
        names: HashMap::new(),
    };
    let result = parser.sum()?;
    if parser.peek() != Kind::End {
        return Err(parser.unexpected_after_value());
    }
    let formula = parser.graph.extract(result);
    let operations = formula.steps.len();
    if operations > MAX_OPERATIONS {
        return Err(FormulaError::new(
            0..text.len(),
            format!("the formula has {operations} operations, and the limit is {MAX_OPERATIONS}"),
            "use fewer terms",
        ));
    }
    Ok(formula)
}

struct Parser<'a> {
    text: &'a str,
    scope: &'a Scope,
    tokens: Vec<Token>,
    position: usize,
    depth: usize,
    graph: Graph,
    /// The names met so far, so that each is copied into the graph once.
    names: HashMap<&'a str, Id>,
}

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Parsed<Id> {
        self.chain(
            [(Kind::Plus, Binary::Add), (Kind::Minus, Binary::Sub)],
            Self::product,
        )
    }

    fn product(&mut self) -> Parsed<Id> {
        self.chain(
            [(Kind::Times, Binary::Mul), (Kind::Divide, Binary::Div)],
            Self::signed,
        )
    }

    fn chain(
        &mut self,
        signs: [(Kind, Binary); 2],
        operand: fn(&mut Self) -> Parsed<Id>,
    ) -> Parsed<Id> {
        let mut left = operand(self)?;
        while let Some(&(_, op)) = signs.iter().find(|(sign, _)| self.eat(*sign)) {
            let right = operand(self)?;
            left = self.graph.binary(op, left, right);
        }
        Ok(left)
    }

    fn signed(&mut self) -> Parsed<Id> {
        let mut negative = false;
        while let sign @ (Kind::Plus | Kind::Minus) = self.peek() {
            negative ^= sign == Kind::Minus;
            self.position += 1;
        }
        let value = self.power()?;
        Ok(if negative {
            self.graph.unary(Unary::Neg, value)
        } else {
            value
        })
    }

    fn power(&mut self) -> Parsed<Id> {
        let base = self.atom()?;
        let exponent = if self.eat(Kind::Caret) {
            self.nested(Self::signed)?
        } else if let Kind::Superscript(digit) = self.peek() {
            self.position += 1;
            self.graph.number(digit)
        } else {
            return Ok(base);
        };
        Ok(self.graph.binary(Binary::Pow, base, exponent))
    }

    fn atom(&mut self) -> Parsed<Id> {
        let token = self.tokens[self.position].clone();
        if !starts_value(token.kind) {
            return Err(self.missing_value());
        }
        self.position += 1;
        match token.kind {
            Kind::Number(value) => {
                let unit = self.unit_after_number();
                Ok(self.graph.number(value * unit))
            }
            Kind::Root => {
                let value = self.nested(Self::atom)?;
                Ok(self.graph.unary(Unary::Sqrt, value))
            }
            Kind::Open(closing) => {
                let value = self.nested(Self::sum)?;
                self.close(&token, closing)?;
                Ok(value)
            }
            _ => self.name(&token),
        }
    }

    /// The unit in `2.4 GHz`, or else 1. One that is raised to a power needs its `*`.
    fn unit_after_number(&mut self) -> f64 {
        let unit = match &self.tokens[self.position..] {
            [_, next, ..] if matches!(next.kind, Kind::Caret | Kind::Superscript(_)) => None,
            [name, ..] if name.kind == Kind::Name => self.scope.unit(self.text_of(name)),
            _ => None,
        };
        self.position += usize::from(unit.is_some());
        unit.unwrap_or(1.0)
    }

    fn name(&mut self, token: &Token) -> Parsed<Id> {
        let name = self.text_of(token);
        if let (Some(function), Kind::Open(closing)) = (Function::named(name), self.peek()) {
            return self.call(token, function, closing);
        }
        if let Some(&id) = self.names.get(name) {
            return Ok(id);
        }
        let value = self
            .scope
            .value(name)
            .ok_or_else(|| self.unknown_name(token))?;
        if self.scope.count_operations(value.steps.len()) > MAX_TOTAL_OPERATIONS {
            return Err(FormulaError::new(
                token.span.clone(),
                format!(
                    "with their constants written out, the formulas have over {MAX_TOTAL_OPERATIONS} operations, which is the limit"
                ),
                "use fewer terms",
            ));
        }
        let id = self.graph.import(&value);
        self.names.insert(name, id);
        Ok(id)
    }

    fn call(&mut self, name: &Token, function: Function, closing: char) -> Parsed<Id> {
        let opening = self.tokens[self.position].clone();
        self.position += 1;
        let mut arguments = vec![self.nested(Self::sum)?];
        while self.eat(Kind::Comma) {
            arguments.push(self.nested(Self::sum)?);
        }
        self.close(&opening, closing)?;
        let (wanted, example) = match (function, &arguments[..]) {
            (Function::Unary(op), &[a]) => return Ok(self.graph.unary(op, a)),
            (Function::Binary(op), &[a, b]) => return Ok(self.graph.binary(op, a, b)),
            (Function::Fold(op), &[first, _, ..]) => {
                return Ok(arguments[1..]
                    .iter()
                    .fold(first, |a, &b| self.graph.binary(op, a, b)));
            }
            (Function::Ordered(op), &[order, a]) => {
                let order = self.order(name, order)?;
                return Ok(self.graph.unary(op(order), a));
            }
            (Function::Unary(_), _) => ("one argument", "0.5*x"),
            (Function::Binary(Binary::Atan2), _) => ("two arguments", "y, x"),
            (Function::Binary(_), _) => ("two arguments", "x, 2"),
            (Function::Fold(_), _) => ("two or more arguments", "x, y"),
            (Function::Ordered(_), _) => ("an order and an argument", "0, 2.4*x"),
        };
        let word = self.text_of(name);
        Err(FormulaError::new(
            name.span.start..self.tokens[self.position - 1].span.end,
            format!("{word} takes {wanted}, not {}", arguments.len()),
            format!("write it like {word}({example})"),
        ))
    }

    /// The order of the Bessel function whose call has just been read.
    fn order(&self, name: &Token, order: Id) -> Parsed<i32> {
        let is_valid =
            |order: &f64| (order - order.round()).abs() < 1e-9 && order.abs() <= MAX_ORDER;
        let order = self.graph.as_number(order).filter(is_valid);
        order.map(|order| order.round() as i32).ok_or_else(|| {
            let word = self.text_of(name);
            FormulaError::new(
                name.span.start..self.tokens[self.position - 1].span.end,
                format!("the order of {word} must be a whole number from -{MAX_ORDER} to {MAX_ORDER}, and constant"),
                format!("the order comes first, as in {word}(1, 3.83*x)"),
            )
        })
    }

    fn nested(&mut self, rule: fn(&mut Self) -> Parsed<Id>) -> Parsed<Id> {
        if self.depth == MAX_DEPTH {
            return Err(FormulaError::new(
                self.tokens[self.position - 1].span.clone(),
                format!("the formula is nested more than {MAX_DEPTH} deep"),
                "name its parts in [constants]",
            ));
        }
        self.depth += 1;
        let value = rule(self);
        self.depth -= 1;
        value
    }

    fn close(&mut self, opening: &Token, closing: char) -> Parsed<()> {
        if self.eat(Kind::Close(closing)) {
            return Ok(());
        }
        Err(match self.peek() {
            Kind::End | Kind::Close(_) => FormulaError::new(
                opening.span.clone(),
                "this bracket is never closed",
                format!("add \"{closing}\""),
            ),
            _ => self.unexpected_after_value(),
        })
    }

    fn peek(&self) -> Kind {
        self.tokens[self.position].kind
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        self.position += usize::from(found);
        found
    }

    fn text_of(&self, token: &Token) -> &'a str {
        &self.text[token.span.clone()]
    }

    fn missing_value(&self) -> FormulaError {
        let token = &self.tokens[self.position];
        let message = match token.kind {
            Kind::End if self.position == 0 => "the formula is empty".to_owned(),
            Kind::End => "the formula ends too soon".to_owned(),
            _ => format!("a value is missing before {}", quoted(self.text_of(token))),
        };
        FormulaError::new(token.span.clone(), message, "put a number or a name there")
    }

    fn unexpected_after_value(&self) -> FormulaError {
        let token = &self.tokens[self.position];
        let before = self.text_of(&self.tokens[self.position - 1]);
        let word = self.text_of(token);
        let (message, help) = match token.kind {
            Kind::Close(_) => (
                "this bracket was never opened".to_owned(),
                "remove it".to_owned(),
            ),
            Kind::Comma => (
                "a comma only separates the arguments of a function".to_owned(),
                hints::comma(self.text, token.span.start).to_owned(),
            ),
            kind if starts_value(kind) => (
                format!("an operator is missing before {}", quoted(word)),
                hints::juxtaposed(before, word, self.scope),
            ),
            _ => (
                format!("{} cannot stand here", quoted(word)),
                "write powers with ^ and brackets".to_owned(),
            ),
        };
        FormulaError::new(token.span.clone(), message, help)
    }

    fn unknown_name(&self, token: &Token) -> FormulaError {
        let name = self.text_of(token);
        let (message, help) = if Function::named(name).is_some() {
            (
                format!("{name} needs its argument in brackets"),
                match self.peek() {
                    Kind::Caret | Kind::Superscript(_) => {
                        format!("put the power last: {name}(x)^2")
                    }
                    _ => format!("write {name}(...)"),
                },
            )
        } else if let Kind::Open(_) = self.peek() {
            (
                format!("unknown function {}", quoted(name)),
                hints::function(name, self.scope),
            )
        } else {
            (
                format!("unknown name {}", quoted(name)),
                hints::name(name, self.scope),
            )
        };
        FormulaError::new(token.span.clone(), message, help)
    }
}

fn starts_value(kind: Kind) -> bool {
    matches!(
        kind,
        Kind::Number(_) | Kind::Name | Kind::Open(_) | Kind::Root
    )
}
