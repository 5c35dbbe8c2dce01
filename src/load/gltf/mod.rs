//! glTF 2.0.

#[allow(dead_code, unused_imports)]
mod materials;
