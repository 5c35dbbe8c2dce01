//! Telling a file's format from its first bytes, and saying what it is when there is no reader for it.

use std::path::Path;

use super::{stl, transcode, words};
use crate::scene::Conventions;
use crate::viewing::UpAxis;

/// The formats that have a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Obj,
    /// JSON or GLB, which a b3dm tile may wrap.
    Gltf,
    Ply,
    Stl(stl::Encoding),
}

impl Format {
    pub fn conventions(self) -> Conventions {
        match self {
            Self::Gltf => Conventions { unit: Some(1.0), up_axis: Some(UpAxis::Y) },
            // The format has none, but printers and CAD programs agree.
            Self::Stl(_) => Conventions { unit: None, up_axis: Some(UpAxis::Z) },
            Self::Obj | Self::Ply => Conventions::default(),
        }
    }
}

/// These pick the models out of a folder or an archive. Content decides how a file is read.
///
/// An earlier one is preferred in an archive, and keeps its plain name in a batch. Add new ones at the end, so that
/// no output changes its name.
pub const EXTENSIONS: &[&str] = &["obj", ARCHIVE_EXTENSION, "glb", "gltf", "ply", STL_EXTENSION, "vrm", "b3dm"];
/// Where in [`EXTENSIONS`] each release's additions begin.
const GENERATIONS: [usize; 2] = [2, 6];
const STL_EXTENSION: &str = "stl";
const ARCHIVE_EXTENSION: &str = "zip";

const COMPILED: &str = "a compiler's object file";

/// The place of a file's extension in [`EXTENSIONS`]. A last `.gz` is passed over.
pub fn extension_rank(path: &Path) -> Option<usize> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    // macOS leaves a `._` file of its own beside each one that it copies.
    if name.starts_with("._") {
        return None;
    }
    let (_, extension) = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?;
    EXTENSIONS.iter().position(|&known| known == extension)
}

fn has_extension(path: &Path, extension: &str) -> bool {
    extension_rank(path).is_some_and(|rank| EXTENSIONS[rank] == extension)
}

pub fn names_an_archive(path: &Path) -> bool {
    has_extension(path, ARCHIVE_EXTENSION)
}

/// 0 for OBJ, and higher for formats that came later. A later one must not spoil a folder or an archive of earlier ones.
pub fn generation(path: &Path) -> usize {
    GENERATIONS.partition_point(|&first| first <= extension_rank(path).unwrap_or(0))
}

pub fn names_a_model(path: &Path) -> bool {
    extension_rank(path).is_some() && !names_an_archive(path)
}

/// A ZIP archive starts with an entry, with its end if it is empty, or with the mark of a split archive.
pub fn is_archive(head: &[u8]) -> bool {
    matches!(head, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..])
}

/// `head` is the start of the file, gunzipped but not transcoded, and `length` its size on disk.
/// `path` only settles a doubt about STL. The error says what the file is.
pub fn detect(head: &[u8], length: u64, path: &Path) -> Result<Format, String> {
    // The header of a binary STL is free text, which may look like any signature.
    if stl::has_exact_length(head, length) {
        return Ok(Format::Stl(stl::Encoding::Binary));
    }
    if let Some(refusal) = refusal_by_signature(head) {
        return Err(refusal);
    }
    if is_gltf(head) {
        return Ok(Format::Gltf);
    }
    let text = String::from_utf8_lossy(&transcode::text_of(head).unwrap_or_default()).to_lowercase();
    if words::split_word(text.as_bytes()).0 == b"ply" {
        return Ok(Format::Ply);
    }
    if let Some(encoding) = stl::recognise(head, &text, has_extension(path, STL_EXTENSION)) {
        return Ok(Format::Stl(encoding));
    }
    // OBJ has no signature, so it takes all that is left.
    Ok(Format::Obj)
}

/// Any JSON object goes to the glTF reader, since the members that mark glTF may come last.
fn is_gltf(head: &[u8]) -> bool {
    let text = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head).trim_ascii_start();
    let members = text.strip_prefix(b"{").map(<[u8]>::trim_ascii_start);
    head.starts_with(b"glTF") || head.starts_with(b"b3dm") || members.is_some_and(|members| members.starts_with(b"\""))
}

/// For files that their first bytes give away, so that they need not be read any further.
pub fn refusal_by_signature(head: &[u8]) -> Option<String> {
    let what = match head {
        [0x7f, b'E', b'L', b'F', ..]
        | [0xce | 0xcf, 0xfa, 0xed, 0xfe, ..]
        | [b'B', b'C', 0xc0, 0xde, ..]
        | [0x4c, 0x01, _, 0, ..]
        | [0x64, 0x86 | 0xaa, _, _, ..]
        | [0xc0 | 0xc4, 0x01, _, 0, ..]
        | [0, 0, 0xff, 0xff, ..]
        | [0x80, _, 0, ..] => COMPILED,
        [b'M', b'M', _, _, _, _, 2, 0, ..] => "a 3DS model, another 3D format",
        [b'P', b'K', 3, 4, ..] => "a ZIP archive (unpack it first)",
        [b'R', b'a', b'r', b'!', ..] => "a RAR archive (unpack it first)",
        [b'7', b'z', 0xbc, 0xaf, ..] => "a 7z archive (unpack it first)",
        [0xfd, b'7', b'z', b'X', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => "packed with xz or zstd (unpack it first)",
        [0x89, b'P', b'N', b'G', ..] => "a PNG image",
        [0xff, 0xd8, 0xff, ..] => "a JPEG image",
        [b'%', b'P', b'D', b'F', ..] => "a PDF document",
        [0, 5, 0x16, 7, ..] => "a macOS resource fork (open the file without \"._\" in its name)",
        _ if head.starts_with(b"Kaydara FBX") => "an FBX model, another 3D format",
        _ if head.starts_with(b"BLENDER") => "a Blender file, another 3D format",
        _ if head.starts_with(b"PXR-USDC") => "a USD model, another 3D format",
        _ => return None,
    };
    Some(refusal(what))
}

/// A guess from the start of a file's text, for when nothing in it could be drawn.
pub fn refusal_by_content(head: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(words::skip_spaces(head)).to_lowercase();
    let starts = |start: &str| text.starts_with(start);
    let has = |part: &str| text.contains(part);
    let what = match () {
        () if text.is_empty() => return Some("the file is empty".to_owned()),
        () if starts("version https://git-lfs") => {
            "a Git LFS pointer (run `git lfs pull` to fetch the model)".to_owned()
        }
        () if has("<collada") => other_format("a COLLADA"),
        () if has("<x3d") => other_format("an X3D"),
        () if has("<!doctype html") || has("<html") || has("<head") || has("<body") => {
            "an HTML page (the download probably failed)".to_owned()
        }
        () if starts("<") => "an XML or HTML document".to_owned(),
        () if starts("off") || starts("coff") => other_format("an OFF"),
        () if starts("{\\rtf") => "a rich text document (save it as plain text)".to_owned(),
        () if starts("{") && has("\"asset\"") => "glTF that is not JSON in UTF-8".to_owned(),
        () if starts("{") => "a JSON document".to_owned(),
        () if starts("; fbx") => other_format("an FBX"),
        () if starts("#vrml") => other_format("a VRML"),
        () if starts("#usda") => other_format("a USD"),
        () if starts("iso-10303") => other_format("a STEP"),
        () if starts("# vtk") => other_format("a VTK"),
        () if has("newmtl ") && !has("\nv ") => "an MTL material library (open the OBJ file that uses it)".to_owned(),
        () if head.contains(&0) => "binary data".to_owned(),
        () => return None,
    };
    Some(refusal(&what))
}

fn other_format(name: &str) -> String {
    format!("{name} model, another 3D format")
}

fn refusal(what: &str) -> String {
    format!("this is {what}, not an OBJ, glTF, STL or PLY model")
}
