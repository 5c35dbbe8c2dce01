//! One name for each file, spelled as people and other programs spell it.

use std::borrow::Cow;
use std::io;
use std::path::{Path, PathBuf};

/// `Path::canonicalize`, without the `\\?\` that it puts before every path on Windows.
pub fn canonicalize(path: &Path) -> io::Result<PathBuf> {
    let verbatim = path.canonicalize()?;
    let Some(text) = verbatim.to_str() else { return Ok(verbatim) };
    let plain = PathBuf::from(without_verbatim_prefix(text).as_ref());
    // Without the prefix, Windows takes `NUL` for a device and `name.` for `name`.
    let means_the_same = std::path::absolute(&plain).is_ok_and(|absolute| absolute == plain);
    Ok(if means_the_same { plain } else { verbatim })
}

/// Turns `\\?\C:\a` into `C:\a`, and `\\?\UNC\server\a` into `\\server\a`. Any other path stays as it is.
pub fn without_verbatim_prefix(path: &str) -> Cow<'_, str> {
    let Some(rest) = path.strip_prefix(r"\\?\") else { return path.into() };
    if let Some(share) = rest.strip_prefix(r"UNC\") {
        return format!(r"\\{share}").into();
    }
    match rest.as_bytes() {
        [drive, b':', b'\\', ..] if drive.is_ascii_alphabetic() => rest.into(),
        _ => path.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_drives_and_shares_lose_the_verbatim_prefix() {
        assert_eq!(without_verbatim_prefix(r"\\?\C:\models\a.obj"), r"C:\models\a.obj");
        assert_eq!(without_verbatim_prefix(r"\\?\UNC\server\share\a.obj"), r"\\server\share\a.obj");
        for path in [r"\\?\Volume{1}\a.obj", r"\\?\GLOBALROOT\Device\Mup\a", r"\\?\C:", r"\\?\", r"C:\a", "/a", ""] {
            assert_eq!(without_verbatim_prefix(path), path);
        }
    }
}
