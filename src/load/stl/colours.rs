//! The two ways of putting a 15-bit colour in a triangle's spare bytes.
//!
//! | | Header | Lowest bits | Top bit set |
//! |---|---|---|---|
//! | VisCAM, SolidView | | Blue | The colour counts |
//! | Materialise | `COLOR=` and RGBA | Red | The header's colour counts instead |

use memchr::memmem;

use crate::load::colours::{NO_COLOUR, is_uniform};

const FLAG: u16 = 1 << 15;
const COLOUR_KEY: &[u8] = b"COLOR=";
const BLACK: [u8; 4] = [0, 0, 0, 255];

/// A colour for each of `count` facets, or none at all. `attributes` may end early, where the rest are zero.
pub fn facet_colours(header: &[u8], mut attributes: Vec<u16>, count: usize) -> Vec<[u8; 4]> {
    let object_colour = object_colour(header);
    let colours = if attributes.is_empty() {
        // Zeros throughout are bytes that nobody filled in, and not black.
        object_colour.map_or(Vec::new(), |colour| vec![colour; count])
    } else {
        attributes.resize(count, 0);
        match object_colour {
            Some(colour) => materialise_colours(&attributes, colour),
            None => attributes.into_iter().map(viscam_colour).collect(),
        }
    };
    let is_unfilled = is_uniform(&colours) && colours.first().is_some_and(|first| [NO_COLOUR, BLACK].contains(first));
    if is_unfilled { Vec::new() } else { colours }
}

fn object_colour(header: &[u8]) -> Option<[u8; 4]> {
    let start = memmem::find(header, COLOUR_KEY)? + COLOUR_KEY.len();
    let &[red, green, blue] = header[start..].first_chunk()?;
    Some([red, green, blue, 255])
}

fn materialise_colours(attributes: &[u16], object_colour: [u8; 4]) -> Vec<[u8; 4]> {
    // Some exporters write this header but set the flag as VisCAM does. Colours that differ were meant to show.
    let ignores_flag = attributes.iter().all(|attribute| attribute & FLAG != 0) && !is_uniform(attributes);
    let colour = |&attribute: &u16| {
        if attribute & FLAG != 0 && !ignores_flag {
            return object_colour;
        }
        let [red, green, blue] = channels(attribute);
        [red, green, blue, 255]
    };
    attributes.iter().map(colour).collect()
}

fn viscam_colour(attribute: u16) -> [u8; 4] {
    if attribute & FLAG == 0 {
        return NO_COLOUR;
    }
    let [blue, green, red] = channels(attribute);
    [red, green, blue, 255]
}

/// The lowest first, each widened from five bits to eight.
fn channels(attribute: u16) -> [u8; 3] {
    [0, 5, 10].map(|shift| {
        let bits = (attribute >> shift) as u8 & 0x1f;
        bits << 3 | bits >> 2
    })
}
