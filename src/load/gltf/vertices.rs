//! The vertices of a mesh, gathered from the attributes of its primitives.

use std::ops::Range;

use glam::{Vec2, Vec3, Vec3A, Vec4};
use gltf::json::accessor::{ComponentType, Type};
use gltf::json::mesh::Semantic;

use super::accessor;
use super::budget::Budget;
use super::elements::Elements;
use super::faults::Faults;
use super::primitive::VertexSource;
use super::selection::Selection;
use super::views::Views;
use crate::geometry::{MeshBuilder, PackedNormal};
use crate::scene::animation::{Deformation, Influence, MorphTarget};
use crate::settings::byte_of_linear;

const OPAQUE_WHITE: [u8; 4] = [u8::MAX; 4];

/// Each list is empty until a primitive has its attribute, and is padded for the primitives that lack it.
#[derive(Default)]
pub struct Vertices {
    positions: Vec<Vec3>,
    /// All but the positions.
    mesh: MeshBuilder,
    deformation: Deformation,
    /// The vertices of primitives with no material, and whether they have colours.
    plain: Vec<(Range<usize>, bool)>,
}

/// The selected vertices of one primitive, on their way to the end of the lists.
struct Block<'a> {
    source: &'a VertexSource<'a>,
    views: &'a Views<'a>,
    selection: &'a Selection,
    /// Of the primitive, selected or not.
    vertex_count: usize,
    /// Where they go in the lists.
    start: usize,
    faults: &'a mut Faults,
}

impl Vertices {
    /// Returns the index of the first new vertex. An attribute that cannot be read is left out, unless it is POSITION.
    pub fn append(
        &mut self,
        source: &VertexSource<'_>,
        selection: &Selection,
        views: &Views<'_>,
        faults: &mut Faults,
    ) -> Result<u32, String> {
        let start = self.positions.len();
        let positions = source.attribute(Semantic::Positions, &[Type::Vec3], faults)?;
        positions.read_into(&mut self.positions, selection, views.budget, [0.0; 3], Vec3::from)?;

        let mut block = Block { source, views, selection, vertex_count: positions.count, start, faults };
        self.append_surface(&mut block);
        self.append_influences(&mut block);
        self.append_targets(&mut block);
        if !source.has_material() {
            self.plain.push((start..self.positions.len(), self.mesh.colours.len() > start));
        }
        // The budget keeps the count of positions well within 32 bits.
        Ok(start as u32)
    }

    fn append_surface(&mut self, block: &mut Block<'_>) {
        let mesh = &mut self.mesh;
        let pack = |normal| PackedNormal::fine(Vec3A::from(normal));
        block.append(&mut mesh.normals.values, Semantic::Normals, &[Type::Vec3], [0.0; 3], pack);
        block.append(&mut mesh.uvs.values, Semantic::TexCoords(0), &[Type::Vec2], [0.0; 2], finite_uv);
        block.append(&mut mesh.second_uvs, Semantic::TexCoords(1), &[Type::Vec2], [0.0; 2], finite_uv);
        block.append(&mut mesh.colours, Semantic::Colors(0), &[Type::Vec4, Type::Vec3], [1.0; 4], colour_bytes);
        // The specification has tangents ignored where there are no normals.
        if block.source.has(Semantic::Normals) {
            block.append(&mut mesh.tangents, Semantic::Tangents, &[Type::Vec4], [0.0; 4], unit_tangent);
        }
    }

    fn append_influences(&mut self, block: &mut Block<'_>) {
        let source = block.source;
        for set in (0..).take_while(|&set| source.has(Semantic::Joints(set)) && source.has(Semantic::Weights(set))) {
            let mut joints = Vec::new();
            let mut weights = Vec::new();
            let start = std::mem::take(&mut block.start);
            block.append(&mut joints, Semantic::Joints(set), &[Type::Vec4], [0.0; 4], |set| set.map(|j| j as u16));
            block.append(&mut weights, Semantic::Weights(set), &[Type::Vec4], [0.0; 4], |set| set.map(finite));
            block.start = start;
            if joints.is_empty() || weights.is_empty() {
                return;
            }
            let sets = &mut self.deformation.influences;
            sets.resize_with(sets.len().max(set as usize + 1), Vec::new);
            let list = &mut sets[set as usize];
            if let Err(cause) = pad(list, start, Influence::default, block.views.budget) {
                block.faults.add(&source.place, format!("its joints are ignored: {cause}"));
                return;
            }
            list.extend(joints.into_iter().zip(weights).map(|(joints, weights)| Influence { joints, weights }));
        }
    }

    fn append_targets(&mut self, block: &mut Block<'_>) {
        let written = block.source.written.targets.as_deref().unwrap_or_default();
        let targets = &mut self.deformation.targets;
        targets.resize_with(targets.len().max(written.len()), MorphTarget::default);
        for (number, (target, written)) in targets.iter_mut().zip(written).enumerate() {
            if let Some(index) = written.positions {
                block.append_offsets(&mut target.positions, index.value(), &format!("targets[{number}].POSITION"));
            }
            if let Some(index) = written.normals {
                block.append_offsets(&mut target.normals, index.value(), &format!("targets[{number}].NORMAL"));
            }
        }
    }

    /// Makes every list that is in use as long as the positions.
    pub fn finish(self, budget: &Budget) -> Result<(MeshBuilder, Deformation), String> {
        let Self { positions, mut mesh, mut deformation, plain } = self;
        let count = positions.len();
        mesh.positions = positions.into();
        pad_if_used(&mut mesh.normals.values, count, PackedNormal::NONE, budget)?;
        pad_if_used(&mut mesh.uvs.values, count, Vec2::ZERO, budget)?;
        pad_if_used(&mut mesh.second_uvs, count, Vec2::ZERO, budget)?;
        pad_if_used(&mut mesh.colours, count, OPAQUE_WHITE, budget)?;
        pad_if_used(&mut mesh.tangents, count, Vec4::ZERO, budget)?;
        // The plain material's colour is replaced, as far as the fourth byte says, and not multiplied.
        for (vertices, has_colours) in plain {
            for colour in mesh.colours.get_mut(vertices).unwrap_or_default() {
                *colour = if has_colours { [colour[0], colour[1], colour[2], u8::MAX] } else { [0; 4] };
            }
        }
        for set in &mut deformation.influences {
            pad_if_used(set, count, Influence::default(), budget)?;
        }
        for target in &mut deformation.targets {
            pad_if_used(&mut target.positions, count, Vec3::ZERO, budget)?;
            pad_if_used(&mut target.normals, count, Vec3::ZERO, budget)?;
        }
        Ok((mesh, deformation))
    }
}

impl Block<'_> {
    /// `fill` is the value of a vertex that lacks the attribute.
    fn append<const N: usize, T: Send>(
        &mut self,
        list: &mut Vec<T>,
        semantic: Semantic,
        shapes: &[Type],
        fill: [f32; N],
        convert: impl Fn([f32; N]) -> T + Sync,
    ) {
        if !self.source.has(semantic.clone()) {
            return;
        }
        let mut elements = self.source.attribute(semantic.clone(), shapes, self.faults);
        // Integer colours and weights can only be fractions, though some writers do not say so.
        if let Ok(elements) = &mut elements
            && matches!(semantic, Semantic::Colors(_) | Semantic::Weights(_))
        {
            elements.layout.is_normalised = elements.layout.component != ComponentType::F32;
        }
        self.append_elements(list, &semantic.to_string(), elements, fill, convert);
    }

    fn append_offsets(&mut self, list: &mut Vec<Vec3>, index: usize, name: &str) {
        let elements = accessor::open(self.views, index, &[Type::Vec3], self.faults);
        self.append_elements(list, name, elements, [0.0; 3], |offset| offset.map(finite).into());
    }

    fn append_elements<const N: usize, T: Send>(
        &mut self,
        list: &mut Vec<T>,
        name: &str,
        elements: Result<Elements<'_>, String>,
        fill: [f32; N],
        convert: impl Fn([f32; N]) -> T + Sync,
    ) {
        let budget = self.views.budget;
        let outcome = elements.and_then(|elements| {
            pad(list, self.start, || convert(fill), budget)?;
            elements.read_into(list, self.selection, budget, fill, convert)?;
            Ok(elements.count)
        });
        let cause = match outcome {
            Ok(count) if count >= self.vertex_count => return,
            Ok(count) => format!("{name} covers only {count} of its {} vertices", self.vertex_count),
            Err(cause) => format!("{name} is ignored: {cause}"),
        };
        self.faults.add(&self.source.place, cause);
    }
}

fn pad<T>(list: &mut Vec<T>, length: usize, filler: impl Fn() -> T, budget: &Budget) -> Result<(), String> {
    budget.spend_on::<T>(length - list.len())?;
    list.resize_with(length, filler);
    Ok(())
}

fn pad_if_used<T: Copy>(list: &mut Vec<T>, length: usize, filler: T, budget: &Budget) -> Result<(), String> {
    if list.is_empty() { Ok(()) } else { pad(list, length, || filler, budget) }
}

fn finite(value: f32) -> f32 {
    if value.is_finite() { value } else { 0.0 }
}

fn finite_uv(uv: [f32; 2]) -> Vec2 {
    uv.map(finite).into()
}

fn colour_bytes([red, green, blue, alpha]: [f32; 4]) -> [u8; 4] {
    let alpha = (alpha * f32::from(u8::MAX)).round() as u8;
    [byte_of_linear(red), byte_of_linear(green), byte_of_linear(blue), alpha]
}

/// Zero for one that has no direction.
fn unit_tangent([x, y, z, sign]: [f32; 4]) -> Vec4 {
    let sign = if sign < 0.0 { -1.0 } else { 1.0 };
    Vec3::new(x, y, z).try_normalize().map_or(Vec4::ZERO, |direction| direction.extend(sign))
}
