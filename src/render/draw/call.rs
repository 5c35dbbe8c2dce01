//! One draw call, and what its pipeline depends on.

use std::ops::Range;
use std::sync::Arc;

use crate::geometry::Primitive;
use crate::render::gpu::Features;
use crate::render::resources::{GpuMaterials, GpuMesh};
use crate::settings::Cull;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PipelineKey {
    pub features: Features,
    /// The maps in the material's bind group; empty where the shader samples none of them.
    pub bound_maps: Features,
    pub primitive: Primitive,
    pub cull: Cull,
    /// Whether the transform turns the winding round.
    pub mirrored: bool,
    /// Pushes surfaces back by about this many pixels' worth of their slope, so that lines and points on them win.
    pub clearance: u8,
    /// Of two surfaces in one plane, the one with fewer is seen.
    pub steps_back: i8,
}

#[derive(Clone)]
pub struct DrawCall {
    pub key: PipelineKey,
    pub mesh: Arc<GpuMesh>,
    pub chunk: usize,
    /// In the chunk: of its indices, or of its vertices if it has none.
    pub elements: Range<u32>,
    pub materials: Arc<GpuMaterials>,
    pub material: u32,
    /// Of the list's instance data.
    pub records: Range<u32>,
    /// Whether it draws the backs of faces whose fronts have a call of their own.
    pub is_second_side: bool,
}

impl DrawCall {
    /// Otherwise each of its instances is drawn on its own, with its record as a uniform.
    pub fn is_instanced(&self) -> bool {
        self.key.features.contains(Features::INSTANCED)
    }

    /// How many draws the device is given for it.
    pub fn draw_count(&self) -> usize {
        if self.is_instanced() { 1 } else { self.records.len() }
    }
}

/// Splits the calls from `first` on into front faces, and back faces that are pushed just behind them.
pub fn let_front_faces_win(calls: &mut Vec<DrawCall>, first: usize) {
    for index in first..calls.len() {
        if calls[index].key.cull != Cull::None {
            continue;
        }
        let mut backs = calls[index].clone();
        backs.key.cull = Cull::Front;
        backs.key.steps_back += 1;
        backs.is_second_side = true;
        calls[index].key.cull = Cull::Back;
        calls.push(backs);
    }
}
