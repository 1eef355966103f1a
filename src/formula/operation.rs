//! The operations that formulas are made of, and their values. All of them pass a NaN on.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unary {
    Neg,
    /// A whole power, which is much cheaper than a general one.
    Power(i32),
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Exp,
    Ln,
    Sqrt,
    Abs,
    /// 0 below zero and 1 from zero on.
    Step,
    /// −1, 0 or 1.
    Sign,
    Floor,
    Ceil,
    /// Halves go away from zero.
    Round,
    Log10,
    Erf,
    /// The derivative of this order of sin x / x.
    Sinc(u8),
    /// Bessel functions of the first and the second kind, of this order.
    BesselJ(i32),
    BesselY(i32),
}

impl Unary {
    #[inline]
    pub(super) fn apply(self, a: f64) -> f64 {
        match self {
            Self::Neg => -a,
            Self::Power(2) => a * a,
            Self::Power(n) => a.powi(n),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Asin => a.asin(),
            Self::Acos => a.acos(),
            Self::Atan => a.atan(),
            Self::Sinh => a.sinh(),
            Self::Cosh => a.cosh(),
            Self::Tanh => a.tanh(),
            Self::Exp => a.exp(),
            Self::Ln => a.ln(),
            Self::Sqrt => a.sqrt(),
            Self::Abs => a.abs(),
            Self::Step | Self::Sign if a.is_nan() => a,
            Self::Step => f64::from(a >= 0.0),
            Self::Sign => f64::from(a > 0.0) - f64::from(a < 0.0),
            Self::Floor => a.floor(),
            Self::Ceil => a.ceil(),
            Self::Round => a.round(),
            Self::Log10 => a.log10(),
            Self::Erf => libm::erf(a),
            Self::Sinc(order) => super::special::sinc(order, a),
            Self::BesselJ(order) => libm::jn(order, a),
            Self::BesselY(order) => libm::yn(order, a),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Atan2,
    Min,
    Max,
    Hypot,
    /// The remainder with the sign of the divisor.
    Mod,
}

impl Binary {
    #[inline]
    pub(super) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Pow => a.powf(b),
            Self::Atan2 => a.atan2(b),
            Self::Min | Self::Max | Self::Hypot if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Hypot => a.hypot(b),
            Self::Mod => match a % b {
                rest if rest != 0.0 && (rest < 0.0) != (b < 0.0) => rest + b,
                rest => rest,
            },
        }
    }
}

/// What a function's name stands for.
#[derive(Clone, Copy)]
pub(super) enum Function {
    Unary(Unary),
    Binary(Binary),
    /// Of two or more arguments, taken in turn.
    Fold(Binary),
    /// Of a constant whole order, and one argument.
    Ordered(fn(i32) -> Unary),
}

pub(super) const FUNCTIONS: [(&str, Function); 28] = [
    ("sin", Function::Unary(Unary::Sin)),
    ("cos", Function::Unary(Unary::Cos)),
    ("tan", Function::Unary(Unary::Tan)),
    ("asin", Function::Unary(Unary::Asin)),
    ("acos", Function::Unary(Unary::Acos)),
    ("atan", Function::Unary(Unary::Atan)),
    ("atan2", Function::Binary(Binary::Atan2)),
    ("sinh", Function::Unary(Unary::Sinh)),
    ("cosh", Function::Unary(Unary::Cosh)),
    ("tanh", Function::Unary(Unary::Tanh)),
    ("exp", Function::Unary(Unary::Exp)),
    ("ln", Function::Unary(Unary::Ln)),
    ("sqrt", Function::Unary(Unary::Sqrt)),
    ("abs", Function::Unary(Unary::Abs)),
    ("min", Function::Fold(Binary::Min)),
    ("max", Function::Fold(Binary::Max)),
    ("step", Function::Unary(Unary::Step)),
    ("sign", Function::Unary(Unary::Sign)),
    ("floor", Function::Unary(Unary::Floor)),
    ("ceil", Function::Unary(Unary::Ceil)),
    ("round", Function::Unary(Unary::Round)),
    ("mod", Function::Binary(Binary::Mod)),
    ("hypot", Function::Fold(Binary::Hypot)),
    ("log10", Function::Unary(Unary::Log10)),
    ("erf", Function::Unary(Unary::Erf)),
    ("sinc", Function::Unary(Unary::Sinc(0))),
    ("besselj", Function::Ordered(Unary::BesselJ)),
    ("bessely", Function::Ordered(Unary::BesselY)),
];

impl Function {
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let (library, name) = name.rsplit_once('.').unwrap_or(("", &name));
        let name = match name {
            // Every library takes log for the natural logarithm, and its sinc for sin(πx)/(πx).
            "log" if !library.is_empty() => "ln",
            "sinc" if !library.is_empty() => return None,
            "pow" | "power" => return Some(Self::Binary(Binary::Pow)),
            "fabs" => "abs",
            "sgn" | "signum" => "sign",
            "ceiling" => "ceil",
            "minimum" => "min",
            "maximum" => "max",
            "jn" | "jv" => "besselj",
            "yn" | "yv" => "bessely",
            "arcsin" => "asin",
            "arccos" => "acos",
            "arctan" => "atan",
            "arctan2" => "atan2",
            "heaviside" => "step",
            other => other,
        };
        FUNCTIONS
            .iter()
            .find(|(known, _)| *known == name)
            .map(|&(_, function)| function)
    }
}
