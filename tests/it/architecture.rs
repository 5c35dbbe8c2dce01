//! The shape of `src/`: no files import each other in a circle, and each folder imports only from the rows above it.
//!
//! A file imports another when it names one of its items, also by way of a `pub use`. Tests and comments do not count.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

/// The modules of the crate's root, each of which may import from its own row and from earlier ones.
const ROWS: &[&[&str]] = &[
    &["text", "choice", "canonical"],
    &["viewing"],
    &["settings"],
    &["geometry"],
    &["scene"],
    &["load"],
    &["output"],
    &["render"],
    &["inspect", "library"],
    &["viewer"],
    &["cli"],
];

/// The segments of a path, such as `crate`, `scene` and `Node`.
type Segments = Vec<String>;
/// For each file, the files that it imports, each with one of the paths that does so.
type Imports = BTreeMap<String, BTreeMap<String, String>>;

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = circles(&Crate::read(&read_source).imports());
    assert!(circles.is_empty(), "\n{}", circles.join("\n"));
}

#[test]
fn each_folder_imports_only_from_the_rows_above_it() {
    let faults = layering_faults(&Crate::read(&read_source).imports());
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn imports_are_followed_through_re_exports_and_not_into_tests_or_text() {
    let files = BTreeMap::from([
        ("lib.rs", "mod scene; mod load; pub use load::load;"),
        ("scene/mod.rs", "mod node; mod world; pub use node::Node; pub use self::world::{World as Posed};"),
        ("scene/node.rs", "pub struct Node; fn open() { crate::load(); }"),
        (
            "scene/world.rs",
            "/// [`crate::load`]\nconst A: &str = \"crate::load\"; #[cfg(test)] mod t { use crate::load; }",
        ),
        ("load.rs", "use crate::scene::{self, Posed}; pub fn load<'a>(_: &'a scene::Node) -> char { '\"' }"),
    ]);
    let imports = Crate::read(&|file| files.get(file).map(|text| text.to_string())).imports();
    assert_eq!(Vec::from_iter(imports["load.rs"].keys()), ["scene/node.rs", "scene/world.rs"]);
    assert!(imports["scene/world.rs"].is_empty() && imports["scene/mod.rs"].is_empty());
    assert_eq!(circles(&imports).len(), 1);
    assert_eq!(layering_faults(&imports).len(), 1);
}

fn read_source(file: &str) -> Option<String> {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(file)).ok()
}

/// The shortest circle through each file that lies on one.
fn circles(imports: &Imports) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let mut descriptions = Vec::new();
    for start in imports.keys() {
        let Some(circle) = shortest_circle(imports, start) else { continue };
        if !seen.insert(BTreeSet::from_iter(circle.clone())) {
            continue;
        }
        let mut description = format!("circle: {start}");
        for pair in circle.windows(2) {
            description += &format!(" -[{}]-> {}", imports[pair[0]][pair[1]], pair[1]);
        }
        descriptions.push(description);
    }
    descriptions
}

/// A breadth-first search from a file back to itself.
fn shortest_circle<'a>(imports: &'a Imports, start: &'a str) -> Option<Vec<&'a str>> {
    let mut routes = VecDeque::from([vec![start]]);
    let mut reached = BTreeSet::new();
    while let Some(route) = routes.pop_front() {
        for next in imports[route[route.len() - 1]].keys() {
            let mut longer = route.clone();
            longer.push(next);
            if next == start {
                return Some(longer);
            }
            if reached.insert(next) {
                routes.push_back(longer);
            }
        }
    }
    None
}

fn row_of(file: &str) -> Option<usize> {
    let module = file.split(['/', '.']).next()?;
    ROWS.iter().position(|row| row.contains(&module))
}

/// The window's own files, directly in `viewer/`, join the state to the interface. The state's folders lie below both.
fn may_import_ui(file: &str) -> bool {
    file.starts_with("viewer/ui/") || Path::new(file).parent() == Some(Path::new("viewer"))
}

fn layering_faults(imports: &Imports) -> Vec<String> {
    let mut faults = Vec::new();
    for (file, imported) in imports {
        if file == "lib.rs" {
            continue;
        }
        let Some(row) = row_of(file) else {
            faults.push(format!("row: {file} is in no row"));
            continue;
        };
        for (other, path) in imported {
            if row_of(other).is_some_and(|other_row| other_row > row) {
                faults.push(format!("row: {file} imports {path} from {other}, which is in a later row"));
            } else if other.starts_with("viewer/ui/") && !may_import_ui(file) {
                faults.push(format!("row: {file} imports {path} from {other}, but state never imports the interface"));
            }
        }
    }
    faults
}

/// What one file declares and names.
#[derive(Default)]
struct Module {
    file: String,
    children: Vec<String>,
    /// The path behind each name that a `use` brings in.
    bindings: BTreeMap<String, Segments>,
    /// The paths in its code and in its private `use` lines.
    mentions: Vec<Segments>,
}

/// Each module, by its path from the root.
struct Crate(BTreeMap<Segments, Module>);

impl Crate {
    fn read(source: &dyn Fn(&str) -> Option<String>) -> Self {
        let mut modules = BTreeMap::new();
        let mut waiting = vec![Segments::new()];
        while let Some(path) = waiting.pop() {
            let stem = if path.is_empty() { "lib".to_owned() } else { path.join("/") };
            let candidates = [format!("{stem}.rs"), format!("{stem}/mod.rs")];
            let file = candidates.into_iter().find(|file| source(file).is_some()).expect(&stem);
            let module = Module::parse(&file, &source(&file).unwrap());
            for child in &module.children {
                waiting.push([path.as_slice(), std::slice::from_ref(child)].concat());
            }
            modules.insert(path, module);
        }
        Self(modules)
    }

    fn imports(&self) -> Imports {
        let mut imports = Imports::new();
        for (path, module) in &self.0 {
            let imported = imports.entry(module.file.clone()).or_default();
            for mention in &module.mentions {
                if let Some(file) = self.defining_file(path, mention)
                    && file != module.file
                {
                    imported.entry(file.to_owned()).or_insert_with(|| mention.join("::"));
                }
            }
        }
        imports
    }

    /// The file that defines the item at `path`, as seen from a module. A module itself is no item.
    fn defining_file(&self, from: &[String], path: &[String]) -> Option<&str> {
        let module = &self.0[from];
        let (first, rest) = path.split_first()?;
        let is_child = module.children.contains(first);
        match first.as_str() {
            "crate" => self.defining_file(&[], rest),
            "self" => self.defining_file(from, rest),
            "super" => self.defining_file(from.split_last()?.1, rest),
            _ if is_child && !rest.is_empty() => self.defining_file(&[from, &path[..1]].concat(), rest),
            _ => match module.bindings.get(first) {
                // `use choices;` and `use figure::figure;` begin with the name that they bind.
                Some(target) if is_child || target[0] != *first => self.defining_file(from, &[target, rest].concat()),
                None if is_child => None,
                _ => Some(&module.file),
            },
        }
    }
}

impl Module {
    fn parse(file: &str, source: &str) -> Self {
        let mut module = Self { file: file.to_owned(), ..Self::default() };
        let all = tokens(source);
        let mut rest = all.as_slice();
        while !rest.is_empty() {
            rest = match rest {
                ["#", "[", "cfg", "(", "test", ")", "]", item @ ..] => after_item(item),
                ["#", "[", "cfg", "(", "all", "(", "test", ",", more @ ..] => {
                    after_item(&more[more.iter().position(|token| *token == "]").unwrap() + 1..])
                }
                ["mod", name, ";", after @ ..] => {
                    module.children.push(name.to_string());
                    after
                }
                ["pub", "use", tree @ ..] | ["pub", "(", _, ")", "use", tree @ ..] => {
                    module.read_use(Segments::new(), tree, true)
                }
                ["use", tree @ ..] => module.read_use(Segments::new(), tree, false),
                // Fields and methods are no paths.
                [".", ".", after @ ..] => after,
                [".", name, after @ ..] if is_word(name) => after,
                [first, ..] if is_word(first) => module.read_path(rest),
                _ => &rest[1..],
            };
        }
        module
    }

    fn read_path<'a>(&mut self, tokens: &'a [&'a str]) -> &'a [&'a str] {
        let mut path = vec![tokens[0].to_owned()];
        let mut rest = &tokens[1..];
        while let ["::", segment, after @ ..] = rest
            && is_word(segment)
        {
            path.push(segment.to_string());
            rest = after;
        }
        self.mentions.push(path);
        rest
    }

    /// Reads one tree of a `use` line, and gives the tokens after it.
    fn read_use<'a>(&mut self, mut path: Segments, tokens: &'a [&'a str], is_re_export: bool) -> &'a [&'a str] {
        match tokens {
            ["{", inside @ ..] => {
                let mut rest = inside;
                while rest[0] != "}" {
                    rest = if rest[0] == "," { &rest[1..] } else { self.read_use(path.clone(), rest, is_re_export) };
                }
                &rest[1..]
            }
            [segment, "::", after @ ..] => {
                path.push(segment.to_string());
                self.read_use(path, after, is_re_export)
            }
            [last, after @ ..] => {
                assert!(!is_re_export || *last != "*", "{}: name each item that is re-exported", self.file);
                if *last != "self" {
                    path.push(last.to_string());
                }
                let (name, rest) = match after {
                    ["as", alias, rest @ ..] => (alias.to_string(), rest),
                    _ => (path[path.len() - 1].clone(), after),
                };
                if !is_re_export {
                    self.mentions.push(path.clone());
                }
                self.bindings.insert(name, path);
                rest
            }
            [] => tokens,
        }
    }
}

/// The tokens after the item, field or statement that these begin with.
fn after_item<'a>(tokens: &'a [&'a str]) -> &'a [&'a str] {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        match *token {
            "{" | "(" | "[" => depth += 1,
            "}" if depth == 0 => return &tokens[index..],
            "}" if depth == 1 => return &tokens[index + 1..],
            ";" if depth == 0 => return &tokens[index + 1..],
            "}" | ")" | "]" => depth -= 1,
            _ => {}
        }
    }
    &[]
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_word(token: &str) -> bool {
    token.starts_with(is_word_character)
}

/// Words, `::` and single marks, without the comments, strings and characters.
fn tokens(source: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while let Some(first) = rest.chars().next() {
        if let Some(length) = text_length(rest) {
            rest = rest[length..].trim_start();
            continue;
        }
        let length = if is_word(rest) {
            rest.find(|character| !is_word_character(character)).unwrap_or(rest.len())
        } else if rest.starts_with("::") {
            2
        } else {
            first.len_utf8()
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    tokens
}

/// The length of the comment, string or character that `source` begins with, if it does.
fn text_length(source: &str) -> Option<usize> {
    let through = |start: usize, end: &str| source[start..].find(end).map_or(source.len(), |at| start + at + end.len());
    if source.starts_with("//") {
        return Some(through(2, "\n"));
    }
    if source.starts_with("/*") {
        return Some(through(2, "*/"));
    }
    if let Some(raw) = source.strip_prefix("br").or(source.strip_prefix('r')) {
        let inside = raw.trim_start_matches('#').strip_prefix('"')?;
        let hashes = &raw[..raw.len() - inside.len() - 1];
        return Some(through(source.len() - inside.len(), &format!("\"{hashes}")));
    }
    // A lifetime also begins with an apostrophe, but has no second one.
    let is_character = source.starts_with("'\\") || (source.starts_with('\'') && source.chars().nth(2) == Some('\''));
    if !is_character && !source.starts_with('"') {
        return None;
    }
    let bytes = source.as_bytes();
    let mut at = 1;
    while bytes[at] != bytes[0] {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}
