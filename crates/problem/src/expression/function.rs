//! The built-in functions.

use modetarget_math::{Binary, Unary};

use crate::suggest::unknown;

#[derive(Clone, Copy)]
pub(super) enum Function {
    Unary(Unary),
    Binary(Binary),
    If,
}

const FUNCTIONS: [(&str, Function); 17] = [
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
    ("min", Function::Binary(Binary::Min)),
    ("max", Function::Binary(Binary::Max)),
    ("if", Function::If),
];

impl Function {
    pub(super) fn named(name: &str) -> Option<Self> {
        FUNCTIONS.iter().find(|(known, _)| *known == name).map(|&(_, function)| function)
    }

    /// Why there is no function `name`, and what to write instead.
    pub(super) fn unknown(name: &str) -> String {
        let instead = match name {
            "log" => {
                return "`log` is ambiguous; write `ln(x)` for the natural logarithm, or \
                        `ln(x) / ln(10)` for base 10"
                    .to_owned();
            }
            "log10" => "ln(x) / ln(10)",
            "log2" => "ln(x) / ln(2)",
            "pow" | "power" => "x^y",
            "sign" | "sgn" => "if(x > 0, 1, if(x < 0, -1, 0))",
            "sat" | "clamp" | "clip" => "min(max(x, lo), hi)",
            _ => return unknown("function", name, FUNCTIONS.map(|(known, _)| known)),
        };
        format!("unknown function `{name}`; write `{instead}`")
    }

    pub(super) fn arguments(self) -> &'static str {
        match self {
            Self::Unary(_) => "one argument",
            Self::Binary(_) => "two arguments",
            Self::If => "three arguments",
        }
    }
}
