//! Saying what a file is, when it is not a model.

const COMPILED: &str = "a compiler's object file";

/// Formats that their first bytes give away, so that they need not be read any further.
pub fn by_signature(head: &[u8]) -> Option<String> {
    let what = match head {
        [0x7f, b'E', b'L', b'F', ..]
        | [0xce | 0xcf, 0xfa, 0xed, 0xfe, ..]
        | [b'B', b'C', 0xc0, 0xde, ..]
        | [0x4c, 0x01, _, 0, ..]
        | [0x64, 0x86 | 0xaa, _, _, ..]
        | [0xc0 | 0xc4, 0x01, _, 0, ..]
        | [0, 0, 0xff, 0xff, ..]
        | [0x80, _, 0, ..] => COMPILED,
        [b'g', b'l', b'T', b'F', ..] => "a binary glTF (GLB) model, another 3D format",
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
    Some(verdict(what))
}

fn verdict(what: &str) -> String {
    format!("this is {what}, not a Wavefront OBJ model")
}

/// For a file in which nothing could be drawn. `length` is its size on disk.
pub fn by_content(head: &[u8], length: u64) -> Option<String> {
    let text = String::from_utf8_lossy(super::lines::skip_spaces(head)).to_lowercase();
    let (starts, has) = (|start: &str| text.starts_with(start), |part: &str| text.contains(part));
    let stl_facets = head.get(80..).and_then(<[u8]>::first_chunk).map(|count| u64::from(u32::from_le_bytes(*count)));
    let other = |format: &str| format!("{format} model, another 3D format");
    let what = match () {
        () if stl_facets.is_some_and(|facets| facets > 0 && facets * 50 + 84 == length) => other("a binary STL"),
        () if text.is_empty() => return Some("the file is empty".to_owned()),
        () if starts("version https://git-lfs") => {
            "a Git LFS pointer (run `git lfs pull` to fetch the model)".to_owned()
        }
        () if has("<collada") => other("a COLLADA"),
        () if has("<x3d") => other("an X3D"),
        () if has("<!doctype html") || has("<html") || has("<head") || has("<body") => {
            "an HTML page (the download probably failed)".to_owned()
        }
        () if starts("<") => "an XML or HTML document".to_owned(),
        () if starts("solid") => other("an STL"),
        () if starts("off") || starts("coff") => other("an OFF"),
        () if starts("{\\rtf") => "a rich text document (save it as plain text)".to_owned(),
        () if starts("{") && (has("\"asset\"") || has("\"accessors\"")) => other("a glTF"),
        () if starts("{") => "a JSON document".to_owned(),
        () if starts("; fbx") => other("an FBX"),
        () if starts("#vrml") => other("a VRML"),
        () if starts("#usda") => other("a USD"),
        () if starts("iso-10303") => other("a STEP"),
        () if starts("# vtk") => other("a VTK"),
        () if has("newmtl ") && !has("\nv ") => "an MTL material library (open the OBJ file that uses it)".to_owned(),
        () if head.contains(&0) => "binary data".to_owned(),
        () => return None,
    };
    Some(verdict(&what))
}
