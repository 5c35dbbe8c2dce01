//! Telling a file's format from its first bytes, and saying what it is when there is no reader for it.

use std::path::Path;

use super::words;

/// The formats that have a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Obj,
    /// JSON or GLB.
    Gltf,
}

/// These pick the models out of a folder or an archive. They never decide how a file is read.
///
/// An earlier one is preferred in an archive, and keeps its plain name in a batch. Add new ones at the end, so that
/// no output changes its name.
pub const EXTENSIONS: &[&str] = &["obj", ARCHIVE_EXTENSION, "glb", "gltf"];
const ARCHIVE_EXTENSION: &str = "zip";

const COMPILED: &str = "a compiler's object file";
const STL_HEADER_BYTES: usize = 80;
const STL_TRIANGLE_BYTES: u64 = 50;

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

pub fn names_an_archive(path: &Path) -> bool {
    extension_rank(path).is_some_and(|rank| EXTENSIONS[rank] == ARCHIVE_EXTENSION)
}

pub fn names_a_model(path: &Path) -> bool {
    extension_rank(path).is_some() && !names_an_archive(path)
}

/// A ZIP archive starts with an entry, with its end if it is empty, or with the mark of a split archive.
pub fn is_archive(head: &[u8]) -> bool {
    matches!(head, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..])
}

/// `head` is the start of the file, gunzipped but not transcoded, and `length` its size on disk.
/// The error says what the file is.
pub fn detect(head: &[u8], length: u64) -> Result<Format, String> {
    if let Some(refusal) = refusal_by_signature(head) {
        return Err(refusal);
    }
    if is_binary_stl(head, length) {
        return Err(refusal(&other_format("a binary STL")));
    }
    if is_gltf(head) {
        return Ok(Format::Gltf);
    }
    // OBJ has no signature, so it takes all that is left.
    Ok(Format::Obj)
}

/// Any JSON object goes to the glTF reader, since the members that mark glTF may come last.
fn is_gltf(head: &[u8]) -> bool {
    let text = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head).trim_ascii_start();
    let members = text.strip_prefix(b"{").map(<[u8]>::trim_ascii_start);
    head.starts_with(b"glTF") || members.is_some_and(|members| members.starts_with(b"\""))
}

/// Binary STL has no signature either, but its count of triangles gives the file's length.
fn is_binary_stl(head: &[u8], length: u64) -> bool {
    let Some(count) = head.get(STL_HEADER_BYTES..).and_then(<[u8]>::first_chunk) else { return false };
    let triangles = u64::from(u32::from_le_bytes(*count));
    triangles > 0 && (STL_HEADER_BYTES + count.len()) as u64 + triangles * STL_TRIANGLE_BYTES == length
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
        [b'p', b'l', b'y', b'\n' | b'\r', ..] => "a PLY model, another 3D format",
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
        () if starts("solid") => other_format("an STL"),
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
    format!("this is {what}, not a Wavefront OBJ model")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_binary_file_is_not_taken_for_wide_text() {
        let mut stl: Vec<u8> = "v 1 2 3\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        stl.resize(80, 0);
        stl.extend(1u32.to_le_bytes());
        stl.extend([0; 50]);
        assert!(super::detect(&stl, stl.len() as u64).unwrap_err().contains("binary STL"));
    }
}
