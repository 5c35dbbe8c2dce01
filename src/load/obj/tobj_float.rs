//! tobj's numbers are `f32`, or `f64` once any crate in the build turns on its `use_f64`. These take either.

pub fn single(value: impl Into<f64>) -> f32 {
    value.into() as f32
}

pub fn singles<const N: usize>(values: [impl Into<f64>; N]) -> [f32; N] {
    values.map(single)
}

pub fn doubles<const N: usize>(values: [impl Into<f64>; N]) -> [f64; N] {
    values.map(Into::into)
}
