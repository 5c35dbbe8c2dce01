//! Primitives in Draco compression.

use std::borrow::Cow;
use std::collections::BTreeMap;

use draco_core::{DataType, DecodeLimits, DecoderBuffer, MeshDecoder, PointIndex};
use gltf::json::accessor::ComponentType;
use serde_json::Value;

use super::budget::Budget;
use super::document::parse_extension;
use super::elements::{Elements, Layout};
use super::schema::DracoCompression;
use super::views::Views;

/// About what the decoder's tables take for each face or point.
const WORKING_BYTES: u64 = 64;

pub struct DracoMesh {
    mesh: draco_core::Mesh,
    attribute_ids: BTreeMap<String, u32>,
}

impl DracoMesh {
    pub fn decode(views: &Views<'_>, extension: &Value) -> Result<Self, String> {
        let compression: DracoCompression = parse_extension(extension)?;
        let encoded = views.get(compression.buffer_view)?.bytes;
        // Many primitives may name the same data, and each attempt takes time.
        views.budget.spend_on::<u8>(encoded.len())?;
        let remaining = views.budget.remaining();
        let limits = DecodeLimits::default()
            .with_max_points(remaining / WORKING_BYTES)
            .with_max_faces(remaining / WORKING_BYTES)
            .with_max_decoded_bytes(remaining);
        let mut mesh = draco_core::Mesh::new();
        let outcome = MeshDecoder::new().decode(&mut DecoderBuffer::new(encoded).with_limits(limits), &mut mesh);
        outcome.map_err(|error| format!("its Draco data cannot be decoded ({error})"))?;
        views.budget.spend_on::<[u32; 3]>(mesh.num_faces())?;
        for attribute in 0..mesh.num_attributes() {
            views.budget.spend_on::<u8>(mesh.attribute(attribute).buffer().data_size())?;
        }
        Ok(Self { mesh, attribute_ids: compression.attributes })
    }

    pub fn indices(&self) -> Vec<u32> {
        self.mesh.faces().iter().flatten().map(|point| point.0).collect()
    }

    pub fn has_attribute(&self, name: &str) -> bool {
        self.attribute_ids.contains_key(name)
    }

    /// `layout` is that of the attribute's accessor.
    pub fn attribute(&self, name: &str, layout: Layout, budget: &Budget) -> Result<Elements<'static>, String> {
        let attribute = self.attribute_ids.get(name).and_then(|&id| self.mesh.attribute_by_unique_id(id));
        let attribute = attribute.ok_or("the Draco data lacks the attribute")?;
        let component = match attribute.data_type() {
            DataType::Int8 => ComponentType::I8,
            DataType::Uint8 => ComponentType::U8,
            DataType::Int16 => ComponentType::I16,
            DataType::Uint16 => ComponentType::U16,
            DataType::Int32 | DataType::Uint32 => ComponentType::U32,
            DataType::Float32 => ComponentType::F32,
            _ => return Err("the Draco attribute has a type that glTF lacks".to_owned()),
        };
        let layout = Layout { component, ..layout };
        let size = layout.size();
        let stride = attribute.byte_stride() as usize;
        let count = self.mesh.num_points();
        budget.spend(count, size)?;

        let values = attribute.buffer().data();
        let mut bytes = vec![0; count * size];
        for (point, element) in bytes.chunks_exact_mut(size).enumerate() {
            let offset = (attribute.mapped_index(PointIndex(point as u32)).0 as usize).saturating_mul(stride);
            let value = values.get(offset..).and_then(|rest| rest.get(..size.min(stride)));
            let value = value.ok_or("the Draco attribute has too few values")?;
            element[..value.len()].copy_from_slice(value);
        }
        Ok(Elements { layout, bytes: Cow::Owned(bytes), stride: size, count, sparse: None })
    }
}
