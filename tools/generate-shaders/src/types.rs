//! The types of GLSL, and their names in both languages.

/// In the order in which GLSL converts them: an operation on two numbers has the later one's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scalar {
    Bool,
    Int,
    Uint,
    Float,
}

impl Scalar {
    const ALL: [Self; 4] = [Self::Bool, Self::Int, Self::Uint, Self::Float];

    fn name(self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::Int => "int",
            Self::Uint => "uint",
            Self::Float => "float",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Void,
    /// A length of 1 is a scalar.
    Vector {
        scalar: Scalar,
        length: usize,
    },
    Matrix {
        columns: usize,
        rows: usize,
    },
    Struct(String),
    Array(Box<Type>),
    /// A sampled image or a texel buffer, with the scalar of its texels.
    Image(Scalar),
}

impl Type {
    pub const BOOL: Self = Self::vector(Scalar::Bool, 1);
    pub const INT: Self = Self::vector(Scalar::Int, 1);
    pub const UINT: Self = Self::vector(Scalar::Uint, 1);
    pub const FLOAT: Self = Self::vector(Scalar::Float, 1);

    pub const fn vector(scalar: Scalar, length: usize) -> Self {
        Self::Vector { scalar, length }
    }

    /// The scalar, vector or matrix that GLSL has by this name, or `void`.
    pub fn built_in(name: &str) -> Option<Self> {
        let vectors =
            Scalar::ALL.into_iter().flat_map(|scalar| (1..=4).map(move |length| Self::vector(scalar, length)));
        let matrices = (2..=4).flat_map(|columns| (2..=4).map(move |rows| Self::Matrix { columns, rows }));
        vectors.chain(matrices).chain([Self::Void]).find(|known| known.in_glsl() == name)
    }

    pub fn in_glsl(&self) -> String {
        match *self {
            Self::Vector { scalar: Scalar::Float, length: length @ 2.. } => format!("vec{length}"),
            Self::Vector { scalar, length: length @ 2.. } => format!("{}vec{length}", &scalar.name()[..1]),
            Self::Matrix { columns, rows } if columns == rows => format!("mat{rows}"),
            Self::Matrix { columns, rows } => format!("mat{columns}x{rows}"),
            _ => self.in_hlsl(),
        }
    }

    /// GLSL's columns become HLSL's rows, so constructors and indices stay as they are, and products change sides. An
    /// array has the name of its elements.
    pub fn in_hlsl(&self) -> String {
        match self {
            Self::Void => "void".to_owned(),
            Self::Vector { scalar, length: 1 } => scalar.name().to_owned(),
            Self::Vector { scalar, length } => format!("{}{length}", scalar.name()),
            Self::Matrix { columns, rows } => format!("float{columns}x{rows}"),
            Self::Struct(name) => name.clone(),
            Self::Array(element) => element.in_hlsl(),
            Self::Image(_) => "image".to_owned(),
        }
    }

    /// The scalar and the length of a scalar or a vector.
    pub fn as_vector(&self) -> Result<(Scalar, usize), String> {
        match *self {
            Self::Vector { scalar, length } => Ok((scalar, length)),
            _ => Err(format!("a scalar or a vector is needed, not {}", self.in_glsl())),
        }
    }
}
