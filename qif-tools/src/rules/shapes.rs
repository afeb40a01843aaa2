//! The length, area and size of a feature, from its nominal geometry.

use std::f64::consts::{PI, TAU};

use qif_model::units::{Angle, DimensionKind, Length, Quantity, Unit};
use qif_model::{Decimal, Node};

use super::expressions::{Evaluator, Outcome, missing};
use crate::chain::Chain;
use crate::paths::in_sequence;

fn distance(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>().sqrt()
}

/// The area of a flat polygon, by Newell's method.
fn polygon_area(points: &[[f64; 3]]) -> f64 {
    let edges = || points.iter().zip(points.iter().cycle().skip(1));
    let normal = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| edges().map(|(a, b)| (a[i] - b[i]) * (a[j] + b[j])).sum());
    distance(&normal, &[0.0; 3]) / 2.0
}

/// A feature's geometry, in SI.
struct Shape<'e, 'd> {
    evaluator: &'e Evaluator<'e, 'd>,
    feature: Chain<'d>,
}

impl<'d> Shape<'_, 'd> {
    fn find(&self, path: &str) -> Outcome<Node<'d>> {
        self.feature.find(path).map_or(missing(format!("the feature has no {path}")), Ok)
    }

    fn metres(&self, path: &str) -> Outcome<f64> {
        Ok(self.evaluator.document.quantity::<Length>(self.find(path)?)?.si()?)
    }

    /// The angle that it covers around its axis.
    fn sweep(&self) -> Outcome<f64> {
        let Some(range) = self.feature.find("Sweep/DomainAngle").and_then(Node::get::<[f64; 2]>) else {
            return Ok(TAU);
        };
        let [start, end] = self.evaluator.document.coordinates::<Angle, 2>(range)?.si()?;
        Ok((end - start).abs().min(TAU))
    }

    fn outline(&self) -> Outcome<Vec<[f64; 3]>> {
        Ok(self.evaluator.document.points(self.find("PolyLine")?)?.si()?)
    }

    fn defining_points(&self) -> Outcome<Vec<[f64; 3]>> {
        let defining = in_sequence(self.find("DefiningPoints")?.children());
        let points = defining.into_iter().filter_map(|point| point.child("Point")?.get::<[f64; 3]>());
        points.map(|point| Ok(self.evaluator.document.point(point)?.si()?)).collect()
    }

    /// A cone's radii at both ends, and the distance between them along its side.
    fn cone(&self) -> Outcome<(f64, f64, f64)> {
        let angle = |name| Outcome::Ok(self.evaluator.document.quantity::<Angle>(self.find(name)?)?.si()?);
        let half = angle("HalfAngle").or_else(|_| angle("FullAngle").map(|full| full / 2.0))?;
        let radius = self.metres("Diameter")? / 2.0;
        let at = |name| self.metres(name).map(|along| (radius + along * half.tan()).max(0.0));
        let (large, small) = (
            at("LargeEndDistance")?,
            if self.find("SmallEndDistance").is_ok() { at("SmallEndDistance")? } else { 0.0 },
        );
        Ok((large, small, (large - small).abs() / half.sin()))
    }

    fn is_whole(&self) -> bool {
        self.feature.find("LatitudeLongitudeSweep").is_none()
    }

    /// Along a curve; across a surface, the greatest distance between two of its points.
    fn length(&self) -> Outcome<f64> {
        let span = |points: Vec<[f64; 3]>| {
            points.iter().flat_map(|a| points.iter().map(|b| distance(a, b))).fold(0.0, f64::max)
        };
        let has = |path| self.find(path).is_ok();
        Ok(match &*self.feature.kind() {
            "Line" => self.metres("Length")?,
            "Circle" => self.metres("Diameter")? / 2.0 * self.sweep()?,
            "Arc" | "CircularArc" => self.metres("Radius")? * self.sweep()?,
            "PointDefinedCurve" => self.defining_points()?.windows(2).map(|pair| distance(&pair[0], &pair[1])).sum(),
            "PointDefinedSurface" => span(self.defining_points()?),
            "Cylinder" | "CylindricalSegment" => {
                (self.metres("Diameter")? * (self.sweep()?.min(PI) / 2.0).sin()).hypot(self.metres("Length")?)
            }
            "Cone" if !has("Sweep") => {
                self.cone().map(|(large, small, side)| (2.0 * large).max((side * side + 4.0 * large * small).sqrt()))?
            }
            "Sphere" if self.is_whole() => self.metres("Diameter")?,
            "Torus" if self.is_whole() => self.metres("MajorDiameter")? + self.metres("MinorDiameter")?,
            "Plane" if has("Rectangle") => self.metres("Rectangle/Length")?.hypot(self.metres("Rectangle/Width")?),
            "Plane" if has("Circle") => self.metres("Circle/Diameter")?,
            "Plane" => span(self.outline()?),
            kind => return missing(format!("the length of this {kind} feature is not known")),
        })
    }

    fn area(&self) -> Outcome<f64> {
        let has = |path| self.find(path).is_ok();
        Ok(match &*self.feature.kind() {
            "Cylinder" | "CylindricalSegment" => {
                self.metres("Diameter")? / 2.0 * self.sweep()? * self.metres("Length")?
            }
            "Cone" | "ConicalSegment" => {
                self.cone().map(|(large, small, side)| (large + small) / 2.0 * side)? * self.sweep()?
            }
            "Sphere" if self.is_whole() => PI * self.metres("Diameter")?.powi(2),
            "Torus" if self.is_whole() => PI * PI * self.metres("MajorDiameter")? * self.metres("MinorDiameter")?,
            "Plane" if has("Rectangle") => self.metres("Rectangle/Length")? * self.metres("Rectangle/Width")?,
            "Plane" if has("Circle") => PI * (self.metres("Circle/Diameter")? / 2.0).powi(2),
            "Plane" => polygon_area(&self.outline()?),
            kind => return missing(format!("the area of this {kind} feature is not known")),
        })
    }
}

impl<'d> Evaluator<'_, 'd> {
    fn shape(&self) -> Outcome<Shape<'_, 'd>> {
        self.feature.map_or(missing("there is no feature"), |feature| Ok(Shape { evaluator: self, feature }))
    }

    fn converted(&self, expression: Node<'_>, dimension: DimensionKind, si: f64) -> Outcome<Decimal> {
        if !si.is_finite() {
            return missing(format!("the feature's {dimension} is not finite"));
        }
        // Floating point is good for this many digits, and more would upset a comparison or a count.
        let quantity: Quantity = Quantity::new(Decimal::from(si).round_significant(14), Unit::si(dimension))?;
        Ok(quantity.to_unit(&self.unit(expression, dimension)?)?.value().normalized())
    }

    pub(super) fn length(&self, expression: Node<'_>) -> Outcome<Decimal> {
        self.converted(expression, DimensionKind::Length, self.shape()?.length()?)
    }

    pub(super) fn area(&self, expression: Node<'_>) -> Outcome<Decimal> {
        self.converted(expression, DimensionKind::Area, self.shape()?.area()?)
    }

    /// The standard leaves this to the author of the rules. Here it is the feature's own dimension of
    /// the characteristic's name, or else its diameter, width, radius or length.
    pub(super) fn size(&self, expression: Node<'_>) -> Outcome<Decimal> {
        let (shape, kind) = (self.shape()?, self.characteristic.map(Chain::kind).unwrap_or_default());
        let size = [&*kind, "Diameter", "Width", "Radius", "Length"]
            .into_iter()
            .find_map(|name| shape.find(name).ok().filter(|size| size.is_a("LinearValueType")));
        size.map_or(missing("the feature has no size"), |size| self.in_rules_units(expression, size))
    }
}
