//! What each number of the schemas measures. Most have no unit in their type, so this goes by their annotations.

/// How a number follows a change of the unit of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// A length to this power.
    Length(i8),
    /// It is in the unit of area.
    Area,
    /// A length in the unit that this sibling names.
    NamedBy(&'static str),
    /// It is in the unit of the statistics or the criterion around it.
    Statistic,
    /// An attribute that is in the unit of its element.
    Spread,
    /// A direction, a parameter, a ratio, another quantity, or a number that is meant to be in another unit.
    Stays,
    /// It may have a length in it, and the standard does not say how.
    Unknown,
}

use Class::{Area, Length, NamedBy, Spread, Statistic, Stays, Unknown};

/// The owners' types without `Type`, and the names in them. `*` at either end stands for any text. The first that
/// fits holds.
const BY_NAME: &[(&str, &str, Class)] = &[
    // A curve in a surface's parameters.
    ("*12Core", "*", Stays),
    ("*", "@*ombinedUncertainty @*eanError", Spread),
    ("*13Core", "Radius A B CPsBinary PointsBinary", Length(1)),
    // The parameters stay, so what turns them into lengths must not.
    ("Plane23Core", "DirU DirV", Length(1)),
    ("Cone23Core Cylinder23Core", "@scaleV", Length(1)),
    ("*23Core", "Diameter* Length Distance CPsBinary", Length(1)),
    ("*23Core", "@scaleU @scaleV @offsetV", Stays),
    ("MeshTriangleCore Triangulation2d", "VerticesBinary", Length(1)),
    ("PointCloud Polyline2d ValidationPoints", "PointsBinary", Length(1)),
    ("MeasuredPointSet", "Points BinaryPoints ProbeRadius *ProbeRadii *Deviations", Length(1)),
    ("MeasuredPointSet", "*Normals *Quality BinaryCompensated BinaryColors BinaryPointIndices", Stays),
    ("*", "Triangles*Binary Normals*Binary NeighboursBinary EdgesBinary DirectionsBinary", Stays),
    ("PointCloud", "PointsColorBinary PointsHiddenBinary PointsVisibleBinary", Stays),
    ("ArrayBinaryQIFReference", "Ids XIds", Stays),
    ("Edge Vertex", "@tolerance", Length(1)),
    ("ValidationEdge", "Length", Length(1)),
    ("Validation* FaceBase", "Area @area", Length(2)),
    ("Validation* FaceBase", "Volume @volume", Length(3)),
    ("FaceBase", "InertiaMatrix", Unknown),
    ("*Header", "ModelTolerance", Length(1)),
    ("*Header", "MassPropertyTolerance ScaleCoefficient", Stays),
    ("Material", "MassDensity SpecificHeatCapacity ThermalConductivity", Unknown),
    ("Material", "*Stress YoungsModulus PoissonsRatio ThermalExpansion", Stays),
    ("Camera*", "Near Far Height", Length(1)),
    ("Camera*", "Ratio", Stays),
    (
        "FrameCircular FrameRectangular Leader WitnessLines Texts",
        "*Radius Width Height HeadHeight @lineHeight",
        Length(1),
    ),
    ("*", "@size", Length(1)),
    ("*", "@transparency @normal", Stays),
    ("WitnessLines", "@width", Stays),
    ("Quaternion", "Value", Stays),
    ("AttributeD* AttributeUser", "@value UserDataBinary", Stays),
    ("NominalOffsetAlignmentOperation PointFeatureMovePoint", "Offset", Length(1)),
    ("PatternFeatureParallelogramDefinition", "AlongRowDirection BetweenRowDirection", Stays),
    ("SingleLeadThreadSpecification", "ThreadDensity", Length(-1)),
    ("LengthFunctionDiscrete AngleFunctionDiscrete", "DomainValues", NamedBy("DomainLinearUnit")),
    ("LengthFunctionDiscrete", "RangeValues", NamedBy("RangeLinearUnit")),
    ("FunctionDiscrete", "DomainValues RangeValues", Stays),
    ("EffectiveDiameterPerformanceTest", "AverageDiameter StandardDeviation", Length(1)),
    ("EffectiveUserDefinedWorkingVolume", "*Axis", Stays),
    ("Sensor", "Sensitivity", Unknown),
    ("FPSTest", "*Squareness", Stays),
    ("*", "ErrorRate *Magnification *ScaleFactor ScaleCoefficientOf* DetectorBitNumber MaxFrameRate *Humidity", Stays),
    ("UnitConversion", "Factor Offset", Stays),
    // Rules keep their own units.
    ("ThenPoints ArithmeticConstant VariableDeclaration", "*PointDensity @val Val", Stays),
    ("CriterionDecimal", "Limit ExtremeLimit", Statistic),
    (
        "StatsMeasuredDecimal SubgroupDecimalArray StatsNumericalBase StatsWithTolNumericalBase SummaryStatistics",
        "*",
        Statistic,
    ),
    ("*StudyPlan *StudyResults", "Relative* InSpecRatio GoodnessOfFit*", Stays),
    ("*", "BoxCoxTransformation Fraction FailurePercentage", Stays),
];

/// Types that tell by themselves, without `Type`.
const BY_TYPE: &[(&str, Class)] = &[
    ("*LinearValue Point PointSimple Point2dSimple ArrayPoint ArrayPoint2d", Length(1)),
    ("*AreaValue", Area),
    ("*AngularValue *ForceValue *MassValue *PressureValue *SpeedValue *TemperatureValue *TimeValue", Stays),
    ("*UserDefinedUnitValue LinearDualValue AngleRange", Stays),
    ("UnitVector* ArrayUnitVector ParameterRange Transparency ZeroToOne", Stays),
];

/// Knots and weights.
const PARAMETER_ARRAY: &str = "ArrayDouble";

/// The statistics that are in the unit of the values, by their elements and as a summary names them.
const IN_UNIT: &str = "Average* Difference RootMeanSquare Maximum Minimum Range *StandardDeviation *ControlLimit* \
    ProcessVariation AppraiserVariation EquipmentVariation PartVariation TotalVariation Interaction GageRandR Linearity \
    Bias RegressionIntercept *ConfidenceLimit Subgroup* Limit ExtremeLimit \
    AVG DIFF RMS MAX MIN RANGE AVGRNG STDDEV PROVAR ESTSTDV UCL LCL UCLRNG LCLRNG AV EV INTERACTION RANDR PV TV LNRTY \
    BIAS INTCPT UPRCONFLIM LWRCONFLIM";

fn fits(patterns: &str, name: &str) -> bool {
    patterns.split(' ').any(|pattern| match pattern.split('*').collect::<Vec<_>>()[..] {
        [start, end] => name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
        [_, middle, _] => name.contains(middle),
        _ => pattern == name,
    })
}

/// The class of a child or an `@attribute`, by the lineage of its owner's type and of its own.
pub fn of(owner: &[&str], name: &str, own: &[&str]) -> Option<Class> {
    let is_among = |patterns, lineage: &[&str]| lineage.iter().any(|ty| fits(patterns, ty.trim_end_matches("Type")));
    let by_name = BY_NAME.iter().find(|(owners, names, _)| fits(names, name) && is_among(owners, owner));
    let by_type = || BY_TYPE.iter().find(|(types, _)| is_among(types, own)).map(|(_, class)| *class);
    let as_parameters = || (is_among(PARAMETER_ARRAY, own) && fits("Knots* Weights", name)).then_some(Stays);
    by_name.map(|(.., class)| *class).or_else(by_type).or_else(as_parameters)
}

/// Whether a statistic is in the unit of the values, as a mean is and an index is not.
pub fn is_in_unit(statistic: &str) -> bool {
    fits(IN_UNIT, statistic)
}
