//! The pipeline's matrices by name, and as source code.

use glam::DMat4;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::Pipeline;
use crate::choice::{Choice, choices};
use crate::viewing::normal_matrix;

choices! {
    /// What a matrix can be copied as.
    Language {
        Rust = "Rust",
        Wgsl = "WGSL",
        Glsl = "GLSL",
        NumPy = "NumPy",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix {
    pub name: &'static str,
    pub symbol: &'static str,
    pub role: &'static str,
    pub value: DMat4,
    /// 3 or 4.
    pub order: usize,
}

impl Matrix {
    pub fn rows(&self) -> Vec<Vec<f64>> {
        (0..self.order).map(|row| (self.value.row(row) + 0.0).to_array()[..self.order].to_vec()).collect()
    }

    /// NumPy lists rows; the others list columns.
    pub fn source(&self, language: Language) -> String {
        let Self { name, order, .. } = *self;
        let lines: Vec<String> = if language == Language::NumPy {
            self.rows().iter().map(|row| format!("{row:?}")).collect()
        } else {
            let transposed = Self { value: self.value.transpose(), ..*self };
            transposed.rows().iter().map(|column| f32_list(column)).collect()
        };
        let body = lines.join(",\n    ");
        match language {
            Language::Rust => format!("let {name} = glam::Mat{order}::from_cols_array(&[\n    {body},\n]);"),
            Language::Wgsl => format!("const {name} = mat{order}x{order}f(\n    {body},\n);"),
            Language::Glsl => format!("const mat{order} {name} = mat{order}(\n    {body}\n);"),
            Language::NumPy => format!("{name} = np.array([\n    {body},\n])"),
        }
    }
}

fn f32_list(values: &[f64]) -> String {
    let literals: Vec<String> = values.iter().map(|&value| format!("{:?}", value as f32)).collect();
    literals.join(", ")
}

#[derive(Clone, Debug, PartialEq)]
pub struct Matrices(pub Vec<Matrix>);

impl Matrices {
    pub fn of(pipeline: &Pipeline<'_>) -> Self {
        let Pipeline { view, world_from_model, .. } = *pipeline;
        let range = pipeline.picture.depth_range;
        let factors = view.frustum.factors(range);
        let matrix = |name, symbol, role, value| Matrix { name, symbol, role, value, order: 4 };
        let normals = DMat4::from_mat3(normal_matrix(world_from_model));
        Self(vec![
            matrix("world_from_model", "M", "model", world_from_model),
            matrix("view_from_world", "V", "view", view.view_from_world),
            matrix("clip_from_view", "P", "projection, N·S·H", view.frustum.clip_from_view(range)),
            matrix("window_from_ndc", "W", "viewport", view.window_from_ndc(range)),
            matrix("sheared_from_view", "H", "shear", factors.shear),
            matrix("scaled_from_sheared", "S", "scale", factors.scale),
            matrix("clip_from_scaled", "N", "depth mapping", factors.depth),
            matrix("world_from_view", "C", "camera, V's inverse", view.world_from_view),
            Matrix { order: 3, ..matrix("normal_matrix", "Mn", "normals, M's inverse transpose", normals) },
            matrix("clip_from_model", "PVM", "the product", view.clip_from_world(range) * world_from_model),
        ])
    }

    pub fn with_symbol(&self, symbol: &str) -> Option<&Matrix> {
        self.0.iter().find(|matrix| matrix.symbol == symbol)
    }

    pub fn source(&self, language: Language, pipeline: &Pipeline<'_>) -> String {
        let comment = if language == Language::NumPy { "#" } else { "//" };
        let heading = format!("{comment} Column vectors; {} depth range.", pipeline.picture.depth_range.name());
        let mut lines = vec![heading];
        lines.extend(self.0.iter().map(|matrix| matrix.source(language)));
        lines.join("\n")
    }
}

impl Serialize for Matrices {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.0.len()))?;
        for matrix in &self.0 {
            map.serialize_entry(matrix.name, &matrix.rows())?;
        }
        map.end()
    }
}
