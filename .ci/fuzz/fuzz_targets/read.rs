//! Reads any bytes as a scene if they begin with `version`, and else as a model in any format. One that names a
//! material library has it after a `~`.
#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

/// Nested, because the reader also looks in the folder above a model's.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::temp_dir().join(format!("frusta-fuzz-{}/model", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("m.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    folder
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let outcome = if bytes.starts_with(b"version") {
        std::fs::write(FOLDER.join("s.toml"), bytes).unwrap();
        frusta::load(FOLDER.join("s.toml"))
    } else {
        // In the binary formats, that byte is data like any other.
        let has_library = bytes.windows(6).any(|word| word == b"mtllib");
        let mut files = bytes.splitn(2, |&byte| has_library && byte == b'~');
        let model = files.next().unwrap_or_default();
        std::fs::write(FOLDER.join("m.mtl"), files.next().unwrap_or_default()).unwrap();
        frusta::load_from(model, FOLDER.join("m.obj"))
    };
    let messages = match outcome {
        Ok(loaded) => {
            assert!(loaded.scene.bounds().is_none_or(|bounds| bounds.min.cmple(bounds.max).all()));
            loaded.warnings.iter().map(ToString::to_string).collect()
        }
        Err(error) => error.to_string(),
    };
    assert!(!messages.contains(char::is_control), "{messages:?}");
});
