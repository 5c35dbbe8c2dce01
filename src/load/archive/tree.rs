//! An archive as a tree of files. Its own path is the top folder, and an archive inside it is a folder too.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use zip::ZipArchive;
use zip::result::ZipError;

use super::budget::Budget;
use super::entry_name;
use super::source::Source;
use crate::load::detect;
use crate::load::stream::{self, Stream};

/// How many archives deep a model may lie, the outermost included.
const MOST_DEPTH: usize = 4;
const MOST_ARCHIVES: usize = 64;
/// An archive beside the model is opened only if its name holds one of these.
const TEXTURE_WORDS: [&str; 4] = ["tex", "map", "material", "image"];

pub struct Archive {
    root: PathBuf,
    /// The outermost first.
    zips: Vec<ZipArchive<Source>>,
    /// By their paths below the root, as are the folders.
    files: BTreeMap<PathBuf, Member>,
    /// The names in each folder, as they were written.
    folders: BTreeMap<PathBuf, BTreeMap<String, Vec<u8>>>,
    /// Why archives inside could not be opened.
    faults: Vec<String>,
    budget: Budget,
}

#[derive(Clone, Copy)]
struct Member {
    zip: usize,
    index: usize,
    stated_size: u64,
}

impl Archive {
    /// `packed` is the size of the file that it came in.
    pub fn open(source: Source, packed: u64, root: &Path) -> io::Result<Self> {
        let mut archive = Self {
            root: root.to_owned(),
            zips: Vec::new(),
            files: BTreeMap::new(),
            folders: BTreeMap::new(),
            faults: Vec::new(),
            budget: Budget::new(packed),
        };
        archive.mount(source, Path::new(""))?;
        for _ in 1..MOST_DEPTH {
            archive.mount_inner_archives();
        }
        archive.check_size()?;
        Ok(archive)
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Each file's path below the root.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.keys().map(PathBuf::as_path)
    }

    pub fn faults(&self) -> &[String] {
        &self.faults
    }

    /// Fails once all that has been read is past the limit on unpacked size.
    pub fn check_size(&self) -> io::Result<()> {
        self.budget.check()
    }

    pub fn is_file(&self, path: &Path) -> bool {
        self.member(path).is_some()
    }

    /// It may be false, so it serves only to compare files and to show progress.
    pub fn stated_size(&self, path: &Path) -> u64 {
        self.member(path).map_or(0, |member| member.stated_size)
    }

    /// The paths of what a folder holds, each with the ways to read its name.
    pub fn children(&self, folder: &Path) -> Vec<(PathBuf, Vec<String>)> {
        let Some(inner) = self.below_root(folder) else { return Vec::new() };
        let names = self.folders.get(&inner).into_iter().flatten();
        names.map(|(name, written)| (self.root.join(&inner).join(name), entry_name::readings(written))).collect()
    }

    pub fn canonical(&self, path: PathBuf) -> PathBuf {
        self.below_root(&path).map_or(path, |inner| self.root.join(inner))
    }

    /// Reads a whole file, unless it is larger than `limit` bytes.
    pub fn read(&self, path: &Path, limit: u64) -> io::Result<Vec<u8>> {
        self.with_stream(path, |stream| stream::read_up_to(stream, limit))?
    }

    /// Lends a file's bytes as a stream, gunzipped if need be.
    pub fn with_stream<T>(&self, path: &Path, read: impl FnOnce(Stream<'_>) -> T) -> io::Result<T> {
        let member = self.member(path).ok_or(io::ErrorKind::NotFound)?;
        let mut zip = self.zips[member.zip].clone();
        let entry = zip.by_index_data(member.index).map_err(explain)?;
        if entry.encrypted() {
            return Err(io::Error::other("it is encrypted; unpack the archive with its password first"));
        }
        if entry.is_symlink() {
            return Err(io::Error::other("it is a symbolic link, and those are not followed in an archive"));
        }
        let reader = EntryReader(zip.by_index(member.index).map_err(explain)?);
        let (head, mut bytes) = stream::peek(self.budget.meter(Box::new(reader)), stream::HEAD_LENGTH)?;
        if stream::is_gzip(&head) {
            bytes = self.budget.meter(stream::gunzip(bytes));
        }
        Ok(read(bytes))
    }

    fn member(&self, path: &Path) -> Option<Member> {
        self.files.get(&self.below_root(path)?).copied()
    }

    /// `None` for a path that leads out of the archive.
    fn below_root(&self, path: &Path) -> Option<PathBuf> {
        let mut inner = PathBuf::new();
        for component in path.strip_prefix(&self.root).ok()?.components() {
            match component {
                Component::Normal(name) => inner.push(name),
                Component::CurDir => {}
                Component::ParentDir if inner.file_name().is_some() => {
                    inner.pop();
                }
                _ => return None,
            }
        }
        Some(inner)
    }

    fn mount(&mut self, source: Source, folder: &Path) -> io::Result<()> {
        let zip = ZipArchive::new(source).map_err(explain)?;
        for index in 0..zip.len() {
            let entry = zip.by_index_data(index).map_err(explain)?;
            let Some(components) = entry_name::components(entry.name_raw()) else { continue };
            let mut path = folder.to_owned();
            for written in components {
                let name = entry_name::decode(written);
                self.folders.entry(path.clone()).or_default().insert(name.clone(), written.to_owned());
                path.push(name);
            }
            self.files.insert(path, Member { zip: self.zips.len(), index, stated_size: entry.size() });
        }
        self.zips.push(zip);
        Ok(())
    }

    /// Goes one level deeper. Inner archives cost memory, so those that the model cannot need stay shut.
    fn mount_inner_archives(&mut self) {
        // An OBJ file in an inner archive is preferred to any other format outside it.
        let has_obj = self.files().any(|path| detect::names_a_model(path) && detect::generation(path) == 0);
        let is_wanted = |path: &&Path| detect::names_an_archive(path) && (!has_obj || may_hold_textures(path));
        let wanted: Vec<PathBuf> = self.files().filter(is_wanted).map(Path::to_owned).collect();
        for inner in wanted {
            if self.zips.len() + self.faults.len() >= MOST_ARCHIVES {
                return;
            }
            let source = self.with_stream(&self.root.join(&inner), |stream| Source::of_stream(stream)).flatten();
            self.files.remove(&inner);
            if let Err(error) = source.and_then(|source| self.mount(source, &inner)) {
                self.faults.push(format!("{} cannot be read: {error}", inner.display()));
            }
        }
    }
}

fn may_hold_textures(path: &Path) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    TEXTURE_WORDS.iter().any(|word| name.contains(word))
}

fn explain(error: ZipError) -> io::Error {
    match error {
        ZipError::CompressionMethodNotSupported(method) => {
            let name = match method {
                12 => "bzip2".to_owned(),
                14 => "LZMA".to_owned(),
                93 => "Zstandard".to_owned(),
                95 => "xz".to_owned(),
                98 => "PPMd".to_owned(),
                _ => format!("number {method}"),
            };
            io::Error::other(format!("its compression method, {name}, is not supported; unpack the archive first"))
        }
        ZipError::UnsupportedArchive(reason) => {
            io::Error::other(format!("this kind of ZIP archive is not supported ({reason}); unpack it first"))
        }
        _ => damaged(&error),
    }
}

fn damaged(cause: &dyn std::error::Error) -> io::Error {
    io::Error::other(format!("the ZIP archive is cut short or damaged ({cause})"))
}

/// Makes damage fatal: a wrong checksum shows only at the end, and casts doubt on all that came before.
struct EntryReader<R>(R);

impl<R: Read> Read for EntryReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // An unsupported method shows only at the first read.
        self.0.read(buffer).map_err(|error| match error.downcast::<ZipError>() {
            Ok(error) => explain(error),
            Err(error) => damaged(&error),
        })
    }
}
