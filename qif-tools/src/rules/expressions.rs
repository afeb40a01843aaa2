//! Boolean, arithmetic and token expressions.

use std::fmt;

use qif_model::units::{AnyDimension, DimensionKind, Unit};
use qif_model::{Decimal, Index, Node, Rule};

use super::Environment;
use super::names::{is_of_class, names_kind};
use super::uses::Uses;
use crate::chain::Chain;
use crate::paths::{chosen, text};
use crate::requirement::reading::Reading;

/// What an expression comes to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Of a boolean expression.
    Boolean(bool),
    /// Of an arithmetic one, in the units that hold where the expression stands.
    Number(Decimal),
    /// Of a token expression.
    Token(String),
}

/// Why an expression has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// It is about another kind of feature, characteristic or device.
    OtherKind,
    /// Something that it needs is not given.
    Missing(String),
    /// It divides by zero, or the document is at fault.
    Fault(String),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OtherKind => f.write_str("it is about another kind of object"),
            Self::Missing(why) | Self::Fault(why) => f.write_str(why),
        }
    }
}

impl std::error::Error for Failure {}

impl From<qif_model::Error> for Failure {
    fn from(error: qif_model::Error) -> Self {
        // A file may leave out a unit's conversion, which is as if it had left out the value.
        let kind = if error.rule == Rule::UndeclaredUnit { Self::Missing } else { Self::Fault };
        kind(error.into_finding().message)
    }
}

pub(super) type Outcome<T> = Result<T, Failure>;

/// Evaluates expressions for a feature, a characteristic and a device, any of which may be absent.
#[derive(Clone, Copy)]
pub struct Evaluator<'e, 'd> {
    pub(super) rules: &'e Index<'d>,
    pub(super) document: &'e Index<'d>,
    pub(super) environment: &'e Environment,
    pub(super) feature: Option<Chain<'d>>,
    pub(super) characteristic: Option<Chain<'d>>,
    pub(super) device: Option<Node<'d>>,
    /// Of the feature, where that has been worked out for many evaluations.
    pub(super) uses: Option<Uses<'d>>,
}

pub(super) fn missing<T>(what: impl fmt::Display) -> Outcome<T> {
    Err(Failure::Missing(what.to_string()))
}

impl<'e, 'd> Evaluator<'e, 'd> {
    /// For expressions in the documents of `rules`, about objects in those of `document`.
    pub fn new(rules: &'e Index<'d>, document: &'e Index<'d>, environment: &'e Environment) -> Self {
        Self { rules, document, environment, feature: None, characteristic: None, device: None, uses: None }
    }

    /// About the feature that this item, nominal or definition is of.
    pub fn feature(self, feature: Node<'d>) -> qif_model::Result<Self> {
        Ok(Self { feature: Some(Chain::of(self.document, feature)?), ..self })
    }

    /// About the characteristic that this item, nominal or definition is of.
    pub fn characteristic(self, characteristic: Node<'d>) -> qif_model::Result<Self> {
        Ok(Self { characteristic: Some(Chain::of(self.document, characteristic)?), ..self })
    }

    /// About this measurement resource.
    #[must_use]
    pub fn device(self, device: Node<'d>) -> Self {
        Self { device: Some(device), ..self }
    }

    /// The value of an expression element.
    pub fn evaluate(&self, expression: Node<'_>) -> Result<Value, Failure> {
        match expression {
            _ if expression.is_a("BooleanExpressionBaseType") => self.boolean(expression).map(Value::Boolean),
            _ if expression.is_a("TokenExpressionBaseType") => self.token(expression).map(Value::Token),
            _ => self.number(expression).map(Value::Number),
        }
    }

    /// Whether the condition of a rule holds. One without a condition always does.
    pub(super) fn holds(&self, rule: Node<'_>) -> Outcome<bool> {
        rule.children()
            .find(|child| child.is_a("BooleanExpressionBaseType"))
            .map_or(Ok(true), |condition| self.boolean(condition))
    }

    fn operands<T, const N: usize>(
        &self,
        expression: Node<'_>,
        each: fn(&Self, Node<'_>) -> Outcome<T>,
    ) -> Outcome<[T; N]> {
        let values = expression.children().map(|operand| each(self, operand)).collect::<Outcome<Vec<T>>>()?;
        values.try_into().map_err(|_| Failure::Fault(format!("{} needs {N} operands", expression.name())))
    }

    /// By the name of a comparison, as an element or as an enumeration value.
    pub(super) fn compare(&self, comparison: &str, a: &Decimal, b: &Decimal) -> Option<bool> {
        let difference = a - b;
        let is_equal = difference == Decimal::ZERO || difference.abs() < self.environment.comparison_tiny;
        let is_greater = !is_equal && difference > Decimal::ZERO;
        match &*comparison.to_uppercase() {
            "ARITHMETICEQUAL" | "EQUAL" => Some(is_equal),
            "GREATERTHAN" | "GREATER" => Some(is_greater),
            "GREATEROREQUAL" => Some(is_greater || is_equal),
            "LESSTHAN" | "LESS" => Some(!is_greater && !is_equal),
            "LESSOREQUAL" => Some(!is_greater),
            _ => None,
        }
    }

    fn boolean(&self, expression: Node<'_>) -> Outcome<bool> {
        let value = text(expression, "@val").unwrap_or_default();
        let is_of_kind = |chain: Option<Chain<'d>>| chain.is_some_and(|chain| names_kind(&value, &chain.kind()));
        Ok(match operator(expression) {
            "ConstantIs" => value == "QIF_TRUE",
            "Not" => self.operands(expression, Self::boolean).map(|[operand]| !operand)?,
            "BooleanEqual" => self.operands(expression, Self::boolean).map(|[a, b]| a == b)?,
            "TokenEqual" => self.operands(expression, Self::token).map(|[a, b]| a == b)?,
            // The operands after the one that decides must not be evaluated.
            name @ ("And" | "Or") => {
                let decides = name == "Or";
                expression
                    .children()
                    .map(|operand| self.boolean(operand))
                    .find(|outcome| *outcome != Ok(!decides))
                    .unwrap_or(Ok(!decides))?
            }
            "SamplingRigorIs" | "SamplingCategoryIs" => match self.environment.sampling {
                Some(sampling) => value == sampling.to_string(),
                None => return missing("no sampling rigor or category is set"),
            },
            "CharacteristicIs" => is_of_kind(self.characteristic),
            "FeatureTypeIs" => is_of_kind(self.feature),
            "FeatureIsInternal" => self.feature.and_then(Chain::is_internal) == Some(true),
            "FeatureIsDatum" => self.uses()?.is_datum,
            "ShapeClassIs" => {
                chosen(self.part()?, "PartFamily/PrimaryShapeClass")
                    .map_or(missing("the part has no PrimaryShapeClass"), Ok)?
                    == value
            }
            comparison => {
                self.compare(comparison, &Decimal::ZERO, &Decimal::ZERO).ok_or_else(|| unknown(expression))?;
                self.operands(expression, Self::number).map(|[a, b]| self.compare(comparison, &a, &b) == Some(true))?
            }
        })
    }

    fn uses(&self) -> qif_model::Result<Uses<'d>> {
        self.uses.map_or_else(|| Uses::of(self.document, self.feature.and_then(|feature| feature.nominal)), Ok)
    }

    fn part(&self) -> Outcome<Node<'d>> {
        self.uses()?.part.map_or_else(|| missing("the feature is not of exactly one part"), Ok)
    }

    fn token(&self, expression: Node<'_>) -> Outcome<String> {
        let token = if operator(expression) == "TokenConstant" {
            expression.attribute("val")
        } else {
            Some(self.parameter(expression)?)
        };
        let token = token.and_then(|token| token.text().or_else(|| token.children().next()?.text()));
        token.map_or(missing("the parameter has no text"), |token| {
            Ok(token.split_whitespace().collect::<Vec<_>>().join(" "))
        })
    }

    pub(super) fn number(&self, expression: Node<'_>) -> Outcome<Decimal> {
        let folded = |combine: fn(Decimal, Decimal) -> Decimal| {
            let operands = expression.children().map(|operand| self.number(operand)).collect::<Outcome<Vec<_>>>()?;
            operands.into_iter().reduce(combine).ok_or_else(|| unknown(expression))
        };
        match operator(expression) {
            "ArithmeticConstant" => {
                expression.attribute("val").and_then(Node::decimal).ok_or_else(|| unknown(expression))
            }
            "Negate" => self.operands(expression, Self::number).map(|[operand]| -operand),
            "Plus" => folded(|a, b| a + b),
            "Minus" => folded(|a, b| a - b),
            "Times" => folded(|a, b| a * b),
            "Max" => folded(Decimal::max),
            "Min" => folded(Decimal::min),
            "DividedBy" => self
                .operands(expression, Self::number)
                .and_then(|[a, b]| a.checked_div(&b).ok_or(Failure::Fault("division by zero".to_owned()))),
            "VariableValue" => {
                let name = text(expression, "VariableName").unwrap_or_default();
                self.environment
                    .variables
                    .get(&name)
                    .cloned()
                    .map_or(missing(format!("the variable {name} has no value")), Ok)
            }
            "CharacteristicTolerance" => self.tolerance(expression),
            "FeatureLength" => self.length(expression),
            "FeatureArea" => self.area(expression),
            "FeatureSize" => self.size(expression),
            "ArithmeticCharacteristicParameter" if text(expression, "Parameter").as_deref() == Some("Tolerance") => {
                self.subject(expression)?;
                self.tolerance(expression)
            }
            _ => self.in_rules_units(expression, self.parameter(expression)?),
        }
    }

    /// The objects in which a parameter is looked for, and what to call them.
    fn subject(&self, expression: Node<'_>) -> Outcome<(Vec<Node<'d>>, &'static str)> {
        let chain = |chain: Option<Chain<'d>>, kind: &str, noun| match (text(expression, kind), chain) {
            (Some(kind), _) if !chain.is_some_and(|chain| names_kind(&kind, &chain.kind())) => Err(Failure::OtherKind),
            (_, Some(chain)) => Ok((chain.links().rev().collect(), noun)),
            (_, None) => missing(format!("there is no {noun}")),
        };
        match operator(expression) {
            "ArithmeticFeatureParameter" => chain(self.feature, "FeatureTypeEnum", "feature"),
            "ArithmeticCharacteristicParameter" => {
                chain(self.characteristic, "CharacteristicTypeEnum", "characteristic")
            }
            "ArithmeticPartParameter" => Ok((vec![self.part()?], "part")),
            "ArithmeticDMEParameter" => match self.device {
                Some(device) if is_of_class(device, &text(expression, "DMEClassNameEnum").unwrap_or_default()) => {
                    Ok((vec![device], "device"))
                }
                Some(_) => Err(Failure::OtherKind),
                None => missing("there is no device"),
            },
            _ => {
                let object = self.rules.follow(expression.child("ObjectId").ok_or_else(|| unknown(expression))?)?;
                Ok((std::iter::once(object).chain(Chain::of(self.rules, object)?.links()).collect(), "object"))
            }
        }
    }

    fn parameter(&self, expression: Node<'_>) -> Outcome<Node<'d>> {
        let (objects, noun) = self.subject(expression)?;
        let path = text(expression, "Parameter").unwrap_or_default();
        objects
            .into_iter()
            .find_map(|object| object.find(&path))
            .map_or(missing(format!("the {noun} has no parameter {path}")), Ok)
    }

    pub(super) fn unit(&self, expression: Node<'_>, dimension: DimensionKind) -> Outcome<Unit> {
        Ok(self.rules.unit(expression, dimension)?)
    }

    /// A parameter's number, converted to the units at an expression if it has a unit.
    pub(super) fn in_rules_units(&self, expression: Node<'_>, parameter: Node<'_>) -> Outcome<Decimal> {
        if let Some((top, bottom)) = parameter
            .child("Numerator")
            .and_then(Node::decimal)
            .zip(parameter.child("Denominator").and_then(Node::decimal))
        {
            return top.checked_div(&bottom).ok_or(Failure::Fault("division by zero".to_owned()));
        }
        // Some values, such as a temperature with its time, are wrapped with the one number inside.
        let numbers: Vec<Node<'_>> = parameter.descendants().filter(|node| node.decimal().is_some()).collect();
        let [node] = numbers[..] else {
            return missing(format!("the parameter {} is not one number", parameter.name()));
        };
        let has_unit = node.is_a("SpecifiedDecimalType")
            && !node.type_name().ends_with("DecimalType")
            && !node.type_name().contains("UserDefined");
        let Some(number) = node.decimal().filter(|_| !has_unit) else {
            let index = if self.document.path(node).is_ok() { self.document } else { self.rules };
            let quantity = index.quantity::<AnyDimension>(node)?;
            return Ok(quantity.to_unit(&self.unit(expression, quantity.unit().dimension())?)?.value().clone());
        };
        Ok(number)
    }

    /// The width of the characteristic's tolerance.
    fn tolerance(&self, expression: Node<'_>) -> Outcome<Decimal> {
        let Some(characteristic) = self.characteristic else { return missing("there is no characteristic") };
        if let Some(zone) = characteristic.find("ToleranceValue") {
            return self.in_rules_units(expression, zone);
        }
        let Some(tolerance) = characteristic.find("Tolerance") else {
            return missing("the characteristic has no tolerance");
        };
        let shared = tolerance.child("DefinitionId").map(|reference| self.document.follow(reference)).transpose()?;
        let Some(upper) = shared.unwrap_or(tolerance).child("MaxValue") else {
            return missing("the tolerance is one-sided");
        };
        let unit = self.unit(expression, self.document.quantity::<AnyDimension>(upper)?.unit().dimension())?;
        let (limits, _) = Reading { index: self.document, unit }
            .stated(characteristic)
            .map_err(|unknown| Failure::Missing(unknown.0))?;
        limits.width().map_or(missing("the tolerance is one-sided"), |width| Ok(width.shown))
    }
}

/// By its type, which `xsi:type` may give where the element's name does not.
fn operator(expression: Node<'_>) -> &'static str {
    expression.type_name().trim_end_matches("Type")
}

fn unknown(expression: Node<'_>) -> Failure {
    Failure::Fault(format!("{} is no expression that can be evaluated here", expression.name()))
}

impl fmt::Debug for Evaluator<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let labels = [self.feature, self.characteristic].map(|chain| chain.map(Chain::label));
        f.debug_struct("Evaluator")
            .field("feature", &labels[0])
            .field("characteristic", &labels[1])
            .finish_non_exhaustive()
    }
}
