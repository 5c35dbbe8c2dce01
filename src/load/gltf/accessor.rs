//! Checking an accessor against the bytes that are there.

use std::borrow::Cow;

use gltf::json::accessor::{GenericComponentType, IndexComponentType, Type, sparse};
use gltf::json::validation::Checked;

use super::elements::{Elements, Layout, Sparse, unsigned};
use super::faults::Faults;
use super::views::Views;

/// How the accessor's elements are stored, if their type is one of `shapes`.
pub fn layout(views: &Views<'_>, index: usize, shapes: &[Type]) -> Result<Layout, String> {
    let accessor = views.document.accessors.get(index)?;
    let Checked::Valid(GenericComponentType(component)) = accessor.component_type else {
        return Err(format!("accessors[{index}] has an unknown component type"));
    };
    match accessor.type_ {
        Checked::Valid(shape) if shapes.contains(&shape) => {
            Ok(Layout { component, shape, is_normalised: accessor.normalized })
        }
        _ => Err(format!("accessors[{index}] is not of the type {}", format!("{:?}", shapes[0]).to_uppercase())),
    }
}

/// An accessor that reaches past its data is cut down to the elements that are whole.
pub fn open<'a>(
    views: &'a Views<'_>,
    index: usize,
    shapes: &[Type],
    faults: &mut Faults,
) -> Result<Elements<'a>, String> {
    let layout = layout(views, index, shapes)?;
    let accessor = views.document.accessors.get(index)?;
    let size = layout.size();
    let stated_count = accessor.count.0;
    let count = stated_count.min(u32::MAX.into()) as usize;
    let mut elements = Elements { layout, bytes: Cow::Borrowed(&[]), stride: size, count, sparse: None };

    if let Some(view) = accessor.buffer_view {
        let view = views.get(view.value())?;
        let bytes = after(view.bytes, accessor.byte_offset.map_or(0, |offset| offset.0));
        let stride = view.stride.unwrap_or(size);
        if stride < size {
            return Err(format!("accessors[{index}] has elements of {size} bytes, but a stride of {stride}"));
        }
        let available = bytes.len().checked_sub(size).map_or(0, |spare| spare / stride + 1);
        if available < count {
            let cause = format!("its data holds only {available} of its {stated_count} elements");
            if available == 0 {
                return Err(format!("accessors[{index}]: {cause}"));
            }
            faults.add(format!("accessors[{index}]"), cause);
            elements.count = available;
        }
        elements.bytes = Cow::Borrowed(bytes);
        elements.stride = stride;
    }

    if let Some(sparse) = &accessor.sparse {
        let place = format!("accessors[{index}].sparse");
        let found = open_sparse(views, sparse, size).map_err(|cause| format!("{place}: {cause}"))?;
        let indices = found.indices.chunks_exact(found.index_size);
        if (indices.len() as u64) < sparse.count.0 {
            faults.add(&place, format!("its data holds only {} of its {} elements", indices.len(), sparse.count.0));
        }
        if let Some(beyond) = indices.map(unsigned).find(|&index| u64::from(index) >= stated_count) {
            faults.add(&place, format!("element {beyond} does not exist, since the accessor has {stated_count}"));
        }
        elements.sparse = Some(found);
    }
    Ok(elements)
}

fn open_sparse<'a>(views: &'a Views<'_>, sparse: &sparse::Sparse, size: usize) -> Result<Sparse<'a>, String> {
    let Checked::Valid(IndexComponentType(component)) = sparse.indices.component_type else {
        return Err("its indices have an unknown component type".to_owned());
    };
    let index_size = component.size();
    let indices = after(views.get(sparse.indices.buffer_view.value())?.bytes, sparse.indices.byte_offset.0);
    let values = after(views.get(sparse.values.buffer_view.value())?.bytes, sparse.values.byte_offset.0);
    let available = (indices.len() / index_size).min(values.len() / size);
    let count = sparse.count.0.min(available as u64) as usize;
    // Looking through the indices takes time, even where nothing is kept.
    views.budget.spend(count, index_size)?;
    Ok(Sparse { indices: &indices[..count * index_size], index_size, values: &values[..count * size] })
}

fn after(bytes: &[u8], offset: u64) -> &[u8] {
    &bytes[offset.min(bytes.len() as u64) as usize..]
}
