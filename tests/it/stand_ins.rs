//! Building the stand-ins for the Vulkan loader that are in tests/fixtures.

use std::process::Command;

use crate::support::Ran;

pub struct StandIn {
    variables: [(&'static str, String); 3],
}

impl StandIn {
    /// `loader_variable` is the one from which it reads the real loader's path.
    pub fn build(name: &str, loader_variable: &'static str) -> Self {
        let folder = format!("{}/{name}-{}", env!("CARGO_TARGET_TMPDIR"), std::process::id());
        std::fs::create_dir_all(&folder).unwrap();
        let source = format!("{}/tests/fixtures/{name}.c", env!("CARGO_MANIFEST_DIR"));
        let cc = |words: &[&str]| Ran::from(Command::new("cc").args(words).output().unwrap());
        // Else it would go with the first device, and the next would find the real loader under its name.
        let stay_loaded = "-Wl,-z,nodelete,-soname,libvulkan.so.1";
        cc(&["-shared", "-fPIC", "-Wall", "-Werror", stay_loaded, "-o", &format!("{folder}/libvulkan.so.1"), &source])
            .fails(0, &[]);
        let loader = cc(&["-print-file-name=libvulkan.so.1"]).out.trim().to_owned();
        assert!(loader.starts_with('/'), "the Vulkan loader is needed");
        Self {
            variables: [("LD_LIBRARY_PATH", folder), (loader_variable, loader), ("WGPU_BACKEND", "vulkan".to_owned())],
        }
    }

    /// The variables that put it in front of the real driver, and these others.
    pub fn with<'a>(&'a self, others: &[(&'a str, &'a str)]) -> Vec<(&'a str, &'a str)> {
        self.variables.iter().map(|(name, value)| (*name, value.as_str())).chain(others.iter().copied()).collect()
    }
}
