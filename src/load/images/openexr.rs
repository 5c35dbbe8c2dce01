//! OpenEXR images without plain R, G and B channels, which the `image` crate refuses: grey ones, and named layers.

use std::io::Cursor;

use exr::meta::MetaData;
use exr::meta::header::Header;
use exr::prelude::{ChannelDescription, ReadChannels, ReadLayers};
use image::{Rgba, Rgba32FImage};

use super::limits::{MOST_DECODED_BYTES, check_size};

pub const SIGNATURE: &[u8] = &[0x76, 0x2f, 0x31, 0x01];

fn first_header(bytes: &[u8]) -> Result<Header, String> {
    let headers = MetaData::read_from_buffered(bytes, false).map_err(damaged)?.headers;
    headers.into_iter().next().ok_or_else(|| "it holds no image".to_owned())
}

fn damaged(error: exr::error::Error) -> String {
    format!("its EXR data is damaged or of a kind that is not read ({error})")
}

fn size_of(header: &Header) -> [u32; 2] {
    [header.layer_size.0, header.layer_size.1].map(|side| u32::try_from(side).unwrap_or(u32::MAX))
}

#[cfg(feature = "viewer")]
pub fn exr_size(bytes: &[u8]) -> Option<[u32; 2]> {
    first_header(bytes).ok().as_ref().map(size_of)
}

pub fn lacks_rgb(bytes: &[u8]) -> bool {
    let Ok(metadata) = MetaData::read_from_buffered(bytes, false) else { return false };
    let has = |header: &Header, name: &str| header.channels.list.iter().any(|channel| channel.name == *name);
    !metadata.headers.iter().any(|header| ["R", "G", "B"].iter().all(|name| has(header, name)))
}

/// The first part of the file.
pub fn decode(bytes: &[u8]) -> Result<Rgba32FImage, String> {
    let header = first_header(bytes)?;
    let [width, height] = size_of(&header);
    check_size(width, height)?;
    if header.deep {
        return Err("deep EXR images are not read".to_owned());
    }
    if u64::from(width) * u64::from(height) * header.channels.bytes_per_pixel as u64 > MOST_DECODED_BYTES {
        return Err("it has too many channels for its size".to_owned());
    }
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels();
    let file = reader
        .first_valid_layer()
        .all_attributes()
        .non_parallel()
        .from_buffered(Cursor::new(bytes))
        .map_err(damaged)?;
    let mut image = Rgba32FImage::from_pixel(width, height, Rgba([0.0, 0.0, 0.0, 1.0]));
    for (target, source) in choose_channels(&header.channels.list).into_iter().enumerate() {
        let Some(channel) = source.and_then(|index| file.layer_data.channel_data.list.get(index)) else { continue };
        for (pixel, value) in image.pixels_mut().zip(channel.sample_data.values_as_f32()) {
            pixel[target] = value;
        }
    }
    Ok(image)
}

/// The channel that gives each of red, green, blue and alpha.
fn choose_channels(channels: &[ChannelDescription]) -> [Option<usize>; 4] {
    let find = |letter: u8| {
        let is_named = |name: &[u8]| name == [letter] || name.ends_with(&[b'.', letter]);
        channels.iter().position(|channel| is_named(&channel.name.as_slice().to_ascii_uppercase()))
    };
    let alpha = find(b'A');
    if find(b'R').is_some() && find(b'G').is_some() {
        return [find(b'R'), find(b'G'), find(b'B'), alpha];
    }
    let grey = find(b'Y').or((0..channels.len()).find(|&index| Some(index) != alpha)).or(alpha);
    [grey, grey, grey, alpha]
}
