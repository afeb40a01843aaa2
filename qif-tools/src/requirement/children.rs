//! What each child of a characteristic's types means for a verdict. One that is not listed here, as
//! from a later revision, withholds a PASS.

use qif_model::Node;

use self::Bearing::{Harmless, Used, Withholds};

/// What a child element means for a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bearing {
    /// The judge reads it. Its own children and attributes must be accounted for too.
    Used,
    /// It names or describes, or says how a value was to be measured, and the value is taken to obey.
    Harmless,
    /// It asks or states something that no check covers. A flag does so only when it is set.
    Withholds,
}

/// Types without `Type`, a bearing, and the children that have it. Derived types are included, and
/// `Measurement` in a type's name stands for 2.0's `Actual` too.
#[rustfmt::skip]
pub const CHILDREN: &[(&[&str], Bearing, &[&str])] = &[
    (&["CharacteristicBase"], Harmless, &["Attributes", "Description", "Name", "CharacteristicDesignator", "KeyCharacteristic"]),

    // Definitions
    (&["CharacteristicDefinitionBase"], Used, &["CommonZone", "UnitedFeature", "UnitedOrContinuousFeature", "EnvelopeRequirement"]),
    (&["CharacteristicDefinitionBase"], Harmless, &["FreeState", "CommonTolerance", "MedianFeature", "Independency", "SeparateZone", "WhatToMeasure"]),
    (&["CharacteristicDefinitionBase"], Withholds, &["StatisticalCharacteristic"]),
    (&["DimensionalCharacteristicDefinitionBase"], Used, &["DimensionType", "DimensionModifiers"]),
    (&[
        "DimensionalCharacteristicDefinitionBase", "AreaCharacteristicDefinitionBase", "ForceCharacteristicDefinitionBase",
        "MassCharacteristicDefinitionBase", "PressureCharacteristicDefinitionBase", "SpeedCharacteristicDefinitionBase",
        "TemperatureCharacteristicDefinitionBase", "TimeCharacteristicDefinitionBase",
    ], Used, &["Tolerance", "NonTolerance"]),
    (&["DiameterCharacteristicDefinition"], Used, &["LimitsAndFitsSpecification"]),
    (&["RadiusCharacteristicDefinition"], Withholds, &["ControlledRadius"]),
    (&["SurfaceTextureCharacteristicDefinition"], Used, &["RoughnessAverage"]),
    (&["ThreadCharacteristicDefinition"], Withholds, &["ThreadSpecificationId"]),
    (&["WeldCompoundCharacteristicDefinition"], Withholds, &["WeldCharacteristicDefinitionIds"]),
    (&["GeometricCharacteristicDefinitionBase", "CompositeSegmentDefinitionBase"], Used, &["ToleranceValue", "DatumReferenceFrameId"]),
    (&["GeometricCharacteristicDefinitionBase", "CompositeSegmentDefinitionBase"], Harmless, &["ToleranceDualValue"]),
    (&["GeometricCharacteristicDefinitionBase"], Harmless, &[
        "AssociatedTolerancedFeatureSpecificationElement", "ReferenceFeatureAssociationSpecificationElement",
        "DirectionFeature", "CollectionPlane", "IntersectionPlane", "OrientationPlane", "OrientationOnly",
    ]),
    (&[
        "FormCharacteristicDefinitionBase", "OrientationCharacteristicDefinitionBase", "LocationCharacteristicDefinitionBase",
        "CompositeSegmentPositionDefinition",
    ], Used, &["MaterialCondition", "SizeCharacteristicDefinitionId", "MaximumToleranceValue", "ZoneShape"]),
    (&["FormCharacteristicDefinitionBase"], Used, &[
        "ToleranceZonePerUnitLength", "ToleranceZonePerUnitArea", "ToleranceZonePerUnitAngle",
        "ToleranceZonePerUnitArcLength", "ToleranceZonePerUnitPolarArea",
    ]),
    (&["FlatnessCharacteristicDefinition"], Withholds, &["NotConvex"]),
    (&["OrientationCharacteristicDefinitionBase", "PositionCharacteristicDefinition"], Used, &["ProjectedToleranceZoneValue"]),
    (&["OrientationCharacteristicDefinitionBase"], Harmless, &["TangentPlane", "EachRadialElement", "EachElement"]),
    (&["PositionCharacteristicDefinition"], Used, &[
        "ToPointToleranceValue", "SecondCompositeSegmentPositionDefinition", "ThirdCompositeSegmentPositionDefinition",
        "FourthCompositeSegmentPositionDefinition",
    ]),
    (&["SymmetryCharacteristicDefinition"], Used, &["SecondCompositeSegmentSymmetryDefinition", "ThirdCompositeSegmentSymmetryDefinition"]),
    (&["ProfileCharacteristicDefinitionBase"], Used, &[
        "OuterDisposition", "UnequallyDisposedZone", "OffsetZone", "VariableAngle", "SecondCompositeSegmentProfileDefinition",
        "ThirdCompositeSegmentProfileDefinition", "FourthCompositeSegmentProfileDefinition",
    ]),
    (&["ProfileCharacteristicDefinitionBase"], Harmless, &["Extent"]),
    (&["SurfaceProfileNonUniformCharacteristicDefinition"], Used, &["ToPointToleranceValue", "ToPointOuterDisposition", "ToPointUnequallyDisposedZone"]),

    // Parts of definitions
    (&["CompositeSegmentDefinitionBase"], Harmless, &["CharacteristicDesignator"]),
    (&["CompositeSegmentPositionDefinition"], Used, &["ProjectedToleranceZone"]),
    (&["CompositeSegmentProfileDefinition"], Used, &["OuterDisposition"]),
    (TOLERANCES, Used, &["MaxValue", "MinValue", "DefinedAsLimit", "DefinitionId"]),
    (TOLERANCES, Harmless, &["MaxDualValue", "MinDualValue", "Attributes"]),
    (&["DimensionModifiers"], Used, &["DeterminationModifier", "SignificanceModifier"]),
    (&["DimensionModifiers"], Harmless, &["SectionModifier"]),
    (&["LimitsAndFitsSpecification"], Used, &["FormVariance", "Grade"]),
    (ZONE_SHAPES, Harmless, &["DiametricalZone", "SphericalZone"]),
    (ZONE_SHAPES, Used, &["NonDiametricalZone", "PlanarZone"]),
    (&["PositionNonDiametricalZone", "OrientationPlanarZone", "StraightnessNonDiametricalZone"], Used, &["ZoneOrientationVector"]),
    (&["PositionNonDiametricalZone"], Used, &["ZoneOrientationEnum", "CoordinateSystemId"]),
    (&["PositionNonDiametricalZone"], Harmless, &["Dimensionality", "BoundaryZone"]),
    (UNIT_ZONES, Used, &["ToleranceValuePerUnit"]),
    (UNIT_ZONES, Harmless, &["UnitLength", "UnitAngle", "RectangularUnitArea", "CircularUnitArea"]),

    // Nominals
    (&["CharacteristicNominalBase"], Used, &["CharacteristicDefinitionId", "FeatureNominalIds", "TargetValue", "SubstituteFeatureAlgorithm"]),
    (&["CharacteristicNominalBase"], Harmless, &["FeatureZoneIds", "EntityInternalIds", "EntityExternalIds", "TargetDualValue"]),
    (&["DimensionalCharacteristicNominalBase"], Used, &["MeasurementDirective"]),
    (&["DimensionalCharacteristicNominalBase"], Harmless, &[
        "OriginReference", "FeatureNominalPairs", "AnalysisVector", "AnalysisMode", "CoordinateSystemId", "Vertex", "Direction",
        "ZoneLimit",
    ]),
    (&["ConicalTaperCharacteristicNominal", "FlatTaperCharacteristicNominal"], Used, &["Distance"]),
    (&["GeometricCharacteristicNominalBase"], Harmless, &[
        "Angle", "Vector", "ZoneDirection", "DirectionCurveId", "ProfileCurveId", "ZoneLimit", "CircularZoneLimit",
        "DirectionalZoneLimit", "RectangularZoneLimit",
    ]),
    (&["PositionCharacteristicNominal"], Used, &["CoordinateMethod"]),
    (&["UserDefinedAttributeCharacteristicNominal"], Used, &["PassValues", "FailValues"]),
    (&["UserDefinedUnitCharacteristicNominal"], Used, &["MaxValue", "MinValue", "DefinedAsLimit"]),
    (&["SurfaceTextureCharacteristicNominal"], Harmless, &[
        "Obtention", "Applicability", "MinimumMaterialRemoval", "ProductionMethod", "Cutoff", "DirectionOfLay",
    ]),
    (&["SurfaceTextureCharacteristicNominal"], Withholds, &["SecondaryRoughnessParameter", "OtherSurfaceParameter"]),
    (&["WeldCharacteristicNominalBase"], Withholds, &[
        "AllAround", "Specification", "WeldingProcess", "NonDestructiveTesting", "WeldCharacteristicNominalIds", "Projection",
    ]),
    (&["WeldCharacteristicNominalBase"], Harmless, &["Field"]),
    (WELDS, Used, &["LocationSignificance"]),
    (WELDS, Withholds, &["OneSide", "BothSides", "SideParameters", "ArrowSideParameters"]),

    // Items
    (&["CharacteristicItemBase"], Used, &["CharacteristicNominalId", "FeatureItemIds", "SubstituteFeatureAlgorithm"]),
    (&["CharacteristicItemBase"], Harmless, &[
        "QPId", "NotableEventIds", "MeasurementDeviceIds", "LocationOnDrawing", "VirtualMeasurement", "WeldCharacteristicItemIds",
    ]),

    // Measurements
    (&["CharacteristicMeasurementBase"], Used, &[
        "Status", "CharacteristicItemId", "FeatureMeasurementIds", "FeatureActualIds", "ActualComponentId",
        "SubstituteFeatureAlgorithm", "NonConformanceDesignator", "DatumsOk",
    ]),
    (&["CharacteristicMeasurementBase"], Harmless, &["TimeStamp", "MeasurementDeviceIds", "ManufacturingProcessId", "NotedEventIds"]),
    (&[
        "DimensionalCharacteristicMeasurementBase", "GeometricCharacteristicMeasurementBase", "CompositeSegmentMeasurementBase",
        "AreaCharacteristicMeasurementBase", "ForceCharacteristicMeasurementBase", "MassCharacteristicMeasurementBase",
        "PressureCharacteristicMeasurementBase", "SpeedCharacteristicMeasurementBase", "TemperatureCharacteristicMeasurementBase",
        "TimeCharacteristicMeasurementBase", "UserDefinedUnitCharacteristicMeasurement",
    ], Used, &["Value", "MaxValue", "MinValue"]),
    (&["DimensionalCharacteristicMeasurementBase"], Harmless, &["TypeOfCoordinates", "AnalysisVector", "Vertex"]),
    (&["ConicalTaperCharacteristicMeasurement", "FlatTaperCharacteristicMeasurement"], Used, &["Distance"]),
    (&["UserDefinedAttributeCharacteristicMeasurement"], Used, &["Value"]),
    (&["SurfaceTextureCharacteristicMeasurement"], Used, &["RoughnessAverageValue"]),
    (&["ThreadCharacteristicMeasurement"], Withholds, &["PitchDiameter", "FunctionalSize"]),
    (&["WeldCharacteristicMeasurementBase"], Harmless, &["Projection", "WeldCharacteristicMeasurementIds"]),
    (&["GeometricCharacteristicMeasurementBase", "CompositeSegmentMeasurementBase"], Used, &["DRFTransformActualId"]),
    (&[
        "FormCharacteristicMeasurementBase", "OrientationCharacteristicMeasurementBase", "LocationCharacteristicMeasurementBase",
        "CompositeSegmentMeasurementBase",
    ], Used, &["Bonus", "ZoneDataSet", "ZoneData", "ReferenceLength"]),
    (&["FormCharacteristicMeasurementBase"], Used, &["MaxStraightness", "MaxFlatness", "MaxCircularity", "MaxCylindricity", "ZoneRadii"]),
    (&["FormCharacteristicMeasurementBase"], Harmless, &["ZoneOrientation", "ZoneLine", "ZonePlane", "ZoneAxis", "ZonePoint"]),
    (&["PositionCharacteristicMeasurement"], Used, &[
        "SecondCompositeSegmentPositionMeasurement", "ThirdCompositeSegmentPositionMeasurement",
        "FourthCompositeSegmentPositionMeasurement", "SecondCompositeSegmentPositionActual",
        "ThirdCompositeSegmentPositionActual", "FourthCompositeSegmentPositionActual",
    ]),
    (&["SymmetryCharacteristicMeasurement"], Used, &[
        "SecondCompositeSegmentSymmetryMeasurement", "ThirdCompositeSegmentSymmetryMeasurement",
        "SecondCompositeSegmentSymmetryActual", "ThirdCompositeSegmentSymmetryActual",
    ]),
    (&["ProfileCharacteristicMeasurementBase"], Used, &[
        "WorstPositiveDeviation", "WorstNegativeDeviation", "PointDeviations", "SecondCompositeSegmentProfileMeasurement",
        "ThirdCompositeSegmentProfileMeasurement", "FourthCompositeSegmentProfileMeasurement",
        "SecondCompositeSegmentProfileActual", "ThirdCompositeSegmentProfileActual", "FourthCompositeSegmentProfileActual",
    ]),

    // Parts of nominals and measurements
    (&["CompositeSegmentMeasurementBase"], Used, &["Status"]),
    (&["CharacteristicStatus"], Used, &["CharacteristicStatusEnum", "OtherCharacteristicStatus"]),
    (&["ArrayReference", "ArrayReferenceFull"], Used, &["Id"]),
    (&["StringValues"], Used, &["StringValue"]),
    (&["MeasurementDirective"], Used, &["MeasurementDirectiveEnum", "OtherMeasurementDirective"]),
    (&["SubstituteFeatureAlgorithm"], Used, &["SubstituteFeatureAlgorithmEnum"]),
    (&["SubstituteFeatureAlgorithm"], Harmless, &["Attributes", "SubstituteFeatureAlgorithmId", "OtherSubstituteFeatureAlgorithm"]),
    (&["PositionCoordinateMethod"], Harmless, &["Method", "FeatureZoneIds"]),
    (&["ZoneDataSet"], Used, &["ZoneData"]),
    (&["ZoneData"], Used, &["FeatureItemId", "Bonus", "ReferenceLength"]),
    (&["MeasuredZoneRadii", "ActualZoneRadii"], Used, &["MinRadius", "MaxRadius"]),
    (&["PointDeviations"], Used, &["PointDeviation"]),
    (&["PointDeviation"], Used, &["Deviation"]),
    (&["PointDeviation"], Harmless, &["MeasurePointId", "MeasurePointActualId"]),
];

#[rustfmt::skip]
const TOLERANCES: &[&str] = &[
    "LinearTolerance", "AngularTolerance", "AreaTolerance", "ForceTolerance", "MassTolerance", "PressureTolerance",
    "SpeedTolerance", "TemperatureTolerance", "TimeTolerance", "LinearToleranceDefinition", "AngularToleranceDefinition",
];

#[rustfmt::skip]
const ZONE_SHAPES: &[&str] = &[
    "PositionZoneShape", "OrientationZoneShape", "StraightnessZoneShape", "CoaxialityZoneShape", "ConcentricityZoneShape",
];

#[rustfmt::skip]
const UNIT_ZONES: &[&str] = &[
    "ToleranceZonePerUnitLength", "ToleranceZonePerUnitArea", "ToleranceZonePerUnitAngle", "ToleranceZonePerUnitPolarArea",
];

const WELDS: &[&str] = &["WeldCharacteristicNominalBase", "WeldCharacteristicMeasurementBase"];

/// The attributes of used elements. Uncertainty and mean error do not move a limit.
#[rustfmt::skip]
pub const ATTRIBUTES: &[&str] = &[
    "id", "n", "N", "xId", "asmPath", "asmPathId", "asmPathXId", "decimalPlaces", "significantFigures", "combinedUncertainty",
    "meanError", "zoneVariance", "angularUnit", "areaUnit", "forceUnit", "linearUnit", "massUnit", "pressureUnit", "speedUnit",
    "temperatureUnit", "timeUnit", "unitName", "validity", "xDecimalPlaces", "xSignificantFigures", "xValidity",
    "yDecimalPlaces", "ySignificantFigures", "yValidity", "zDecimalPlaces", "zSignificantFigures", "zValidity",
];

/// The bearing of a child in an element for which `is_a` says which XSD types it has.
pub fn bearing(is_a: &dyn Fn(&str) -> bool, child: &str) -> Option<Bearing> {
    let is_of = |stem: &&str| {
        let name = format!("{stem}Type");
        is_a(&name) || (stem.contains("Measurement") && is_a(&name.replace("Measurement", "Actual")))
    };
    let row = CHILDREN.iter().find(|(types, _, children)| children.contains(&child) && types.iter().any(is_of));
    row.map(|(_, bearing, _)| *bearing)
}

/// The names of what an element holds that no check covers.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Unjudged {
    pub(crate) withheld: Vec<String>,
    pub(crate) unknown: Vec<String>,
}

fn note(names: &mut Vec<String>, name: &str) {
    if !names.iter().any(|noted| noted == name) {
        names.push(name.to_owned());
    }
}

impl Unjudged {
    pub(crate) fn add(&mut self, element: Node<'_>) {
        for attribute in element.attributes().filter(|attribute| !ATTRIBUTES.contains(&attribute.name())) {
            note(&mut self.unknown, attribute.name());
        }
        for child in element.children() {
            match bearing(&|type_name| element.is_a(type_name), child.name()) {
                Some(Used) => self.add(child),
                Some(Withholds) if child.get() != Some(&false) => note(&mut self.withheld, child.name()),
                Some(Harmless | Withholds) => {}
                None => note(&mut self.unknown, child.name()),
            }
        }
    }
}
