/// What a quantity measures, as a type, so that a length cannot be passed as an angle.
pub trait Dimension: Copy + std::fmt::Debug + Sealed {
    /// The same as a value. `None` for [`AnyDimension`].
    const KIND: Option<DimensionKind>;
}

mod sealed {
    pub trait Sealed {}
}
use sealed::Sealed;

/// A dimension that is known only at run time.
#[derive(Clone, Copy, Debug)]
pub enum AnyDimension {}

impl Sealed for AnyDimension {}

impl Dimension for AnyDimension {
    const KIND: Option<DimensionKind> = None;
}

macro_rules! dimensions {
    ($($name:ident: $noun:literal, $element:literal, $si:literal;)*) => {
        /// What a quantity measures, as a value.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum DimensionKind {
            $(#[doc = concat!("See [`", stringify!($name), "`].")] $name,)*
        }

        impl DimensionKind {
            /// Every dimension.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The name of the element that declares a unit.
            pub(crate) fn element(self) -> &'static str {
                match self {
                    $(Self::$name => $element,)*
                }
            }

            /// QIF's name for the SI unit. User-defined units have none.
            pub fn si_name(self) -> Option<&'static str> {
                Some(match self {
                    $(Self::$name => $si,)*
                })
                .filter(|name| !name.is_empty())
            }
        }

        impl std::fmt::Display for DimensionKind {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self {
                    $(Self::$name => $noun,)*
                })
            }
        }

        $(
            #[doc = concat!("The dimension of ", $noun, " values, whose units a `", $element, "` declares.")]
            #[derive(Clone, Copy, Debug)]
            pub enum $name {}

            impl Sealed for $name {}

            impl Dimension for $name {
                const KIND: Option<DimensionKind> = Some(DimensionKind::$name);
            }
        )*
    };
}

dimensions! {
    Angle: "angle", "AngularUnit", "radian";
    Area: "area", "AreaUnit", "square meter";
    Force: "force", "ForceUnit", "newton";
    Length: "length", "LinearUnit", "meter";
    Mass: "mass", "MassUnit", "kilogram";
    Pressure: "pressure", "PressureUnit", "pascal";
    Speed: "speed", "SpeedUnit", "meter per second";
    Temperature: "temperature", "TemperatureUnit", "kelvin";
    Time: "time", "TimeUnit", "second";
    UserDefined: "user-defined", "UserDefinedUnit", "";
}
