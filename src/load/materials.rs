//! Matching the materials that a model asks for with their definitions and textures.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use glam::{Affine2, Mat2, Vec2, Vec3};
use rayon::prelude::*;

use super::find::{self, Finder};
use super::mtl::{self, Definition, MapStatement};
use super::report::{MISSING_TEXTURE, Warnings, quote};
use super::textures::{self, Decoded, Role};
use super::{lines, names, source};
use crate::scene::{AlphaMode, Material, Sampler, TextureMap, TextureSlot, VertexColours, Wrap};
use crate::settings::linear_from_srgb;

const LARGEST_LIBRARY: u64 = 256 << 20;

/// A name after `usemtl`.
#[derive(Default)]
pub struct Wanted<'a> {
    pub name: &'a [u8],
    pub line: usize,
    pub used: bool,
    pub has_uvs: bool,
}

pub struct Request<'a> {
    pub model: &'a Path,
    /// The line and text of each `mtllib`.
    pub libraries: Vec<(usize, &'a [u8])>,
    /// The first has no name.
    pub wanted: Vec<Wanted<'a>>,
    pub has_vertex_colours: bool,
}

pub struct Palette {
    pub materials: Vec<(String, Material)>,
    /// The material for each name that was wanted.
    pub slots: Vec<u32>,
    pub files: Vec<PathBuf>,
}

/// The state of one search for materials.
pub struct Search<'a> {
    request: &'a Request<'a>,
    warnings: &'a mut Warnings,
    finder: Finder,
    files: Vec<PathBuf>,
    lacks_library: bool,
}

pub fn from_libraries(request: &Request<'_>, warnings: &mut Warnings) -> Palette {
    let mut search = Search::new(request, warnings);
    let definitions = search.read_libraries();
    search.finish(&definitions)
}

/// A texture statement whose file was found.
struct MapUse {
    material: usize,
    keyword: &'static str,
    role: Role,
    line: usize,
    statement: MapStatement,
}

impl<'a> Search<'a> {
    pub fn new(request: &'a Request<'a>, warnings: &'a mut Warnings) -> Self {
        Self { request, warnings, finder: Finder::beside(request.model), files: Vec::new(), lacks_library: false }
    }

    fn read_libraries(&mut self) -> Vec<Definition> {
        let (model, mut found, mut missing, mut seen) = (self.request.model, Vec::new(), Vec::new(), HashSet::new());
        for &(line, text) in self.request.libraries.iter().filter(|library| seen.insert(library.1)) {
            // One name with spaces, or several names? The folder decides.
            let whole = self.finder.find(text, model).filter(|_| !text.contains(&b'/') || split_names(text).len() < 2);
            match whole {
                Some(path) => found.push((line, path)),
                None => {
                    for name in split_names(names::before_comment(text)) {
                        match self.finder.find(name, model) {
                            Some(path) => found.push((line, path)),
                            None => missing.push((line, name)),
                        }
                    }
                }
            }
        }
        let first_use = self.request.wanted[1..].iter().find(|wanted| wanted.used);
        if let (true, Some(wanted)) = (found.is_empty(), first_use) {
            let namesake = [super::stem(model).as_encoded_bytes(), b".mtl"].concat();
            let extended = [model.file_name().unwrap_or_default().as_encoded_bytes(), b".mtl"].concat();
            found.extend(
                [namesake, extended]
                    .iter()
                    .find_map(|name| self.finder.find(name, model))
                    .map(|path| (wanted.line, path)),
            );
        }
        for &(line, name) in &missing {
            let instead = match &found[..] {
                [(_, path)]
                    if missing.len() == self.request.libraries.len()
                        && path.file_stem() == Some(super::stem(model)) =>
                {
                    format!("; using {} instead", quote(path.file_name().unwrap_or_default().as_encoded_bytes()))
                }
                _ => String::new(),
            };
            self.warnings.list("library", model, line, format!("material library {} not found{instead}", quote(name)));
            self.watch_for(name, model);
        }
        self.lacks_library = found.is_empty() && !missing.is_empty();
        let (mut definitions, mut seen) = (Vec::new(), HashSet::new());
        for (line, path) in found.into_iter().filter(|library| seen.insert(library.1.clone())) {
            match find::read(&path, LARGEST_LIBRARY).and_then(|bytes| source::text_of(&bytes)) {
                Ok(text) => definitions.extend(mtl::parse(&text, &path, self.warnings)),
                Err(error) => {
                    self.warnings.list("library", model, line, format!("cannot read {}: {error}", path.display()))
                }
            }
            self.files.push(path);
        }
        definitions
    }

    /// Notes where a missing file is likeliest to turn up, so that a viewer can watch for it.
    fn watch_for(&mut self, name: &[u8], owner: &Path) {
        let name = names::decode(names::unquoted(name)).replace('\\', "/");
        if !find::is_remote(&name) && !name.is_empty() && Path::new(&name).is_relative() {
            self.files.push(find::folder_of(owner).join(name));
        }
    }

    pub fn finish(mut self, definitions: &[Definition]) -> Palette {
        let shown = |name: &[u8]| names::decode(names::unquoted(names::before_comment(name)));
        let mut materials = vec![(String::new(), Material::default())];
        materials.extend(definitions.iter().map(|definition| (shown(&definition.name), convert(&definition.parsed))));
        let mut index = HashMap::new();
        for (slot, definition) in (1u32..).zip(definitions) {
            for (looseness, key) in spellings(&definition.name).into_iter().enumerate() {
                let best = index.entry(key).or_insert((looseness, slot));
                *best = (looseness, slot).min(*best);
            }
        }
        let (mut slots, mut textured) = (Vec::new(), BTreeMap::new());
        for wanted in &self.request.wanted {
            let defined = spellings(wanted.name).iter().find_map(|key| index.get(key)).map(|entry| entry.1);
            // Exporters write these to mean no material.
            let placeholder = ["", "(null)", "none", "default"].contains(&&*shown(wanted.name).to_lowercase());
            slots.push(match defined {
                Some(slot) => slot,
                None if placeholder || !wanted.used => 0,
                None => {
                    if !self.lacks_library {
                        let message = format!("material {} is not defined; plain grey is used", quote(wanted.name));
                        self.warnings.list("material", self.request.model, wanted.line, message);
                    }
                    materials.push((shown(wanted.name), Material::default()));
                    materials.len() as u32 - 1
                }
            });
            if let (Some(slot), true) = (defined, wanted.used) {
                *textured.entry(slot as usize).or_insert(false) |= wanted.has_uvs;
            }
        }
        self.warn_of_rivals(definitions, &textured);
        self.attach_maps(definitions, &textured, &mut materials);
        let mut used = slots.iter().zip(&self.request.wanted).filter(|pair| pair.1.used);
        if used.all(|(&slot, _)| materials[slot as usize].1.opacity == 0.0) {
            for &slot in textured.keys() {
                let Definition { library, line, .. } = &definitions[slot - 1];
                let message = "with d 0 on every material nothing would show, so the model is drawn opaque".to_owned();
                self.warnings.list("invisible", library, *line, message);
                materials[slot].1.opacity = 1.0;
            }
        }
        for ((_, material), definition) in materials[1..].iter_mut().zip(definitions) {
            set_ambient(material, &definition.parsed, self.request.has_vertex_colours);
            if material.opacity < 1.0 {
                material.alpha_mode = AlphaMode::Blend;
            }
        }
        Palette { materials, slots, files: self.files }
    }

    /// Tells of later definitions that would have given a material in use another colour.
    fn warn_of_rivals(&mut self, definitions: &[Definition], used: &BTreeMap<usize, bool>) {
        let chosen: HashMap<&[u8], &Definition> =
            used.keys().map(|slot| (&definitions[slot - 1].name[..], &definitions[slot - 1])).collect();
        let look = |each: &Definition| (each.parsed.diffuse, each.parsed.diffuse_texture.clone());
        for rival in
            definitions.iter().filter(|each| chosen.get(&each.name[..]).is_some_and(|first| look(first) != look(each)))
        {
            let message = format!("material {} is defined again, differently; the first is used", quote(&rival.name));
            self.warnings.list("redefined", &rival.library, rival.line, message);
        }
    }

    fn find_texture(&mut self, name: &[u8], library: &Path, line: usize) -> Option<PathBuf> {
        let exact = self.finder.find(name, library);
        let unreadable =
            [".psd", ".dds", ".exr", ".tx"].iter().any(|end| name.to_ascii_lowercase().ends_with(end.as_bytes()));
        let converted = (exact.is_none() || unreadable).then(|| self.finder.find_converted(name, library)).flatten();
        if let Some(path) = &converted {
            let message = format!("texture {} cannot be had; using {} instead", quote(name), path.display());
            self.warnings.list("converted", library, line, message);
        }
        converted.or(exact).map(|path| path.canonicalize().unwrap_or(path))
    }

    /// `used` maps each material in use to whether any of its faces has UVs.
    fn attach_maps(
        &mut self,
        definitions: &[Definition],
        used: &BTreeMap<usize, bool>,
        materials: &mut [(String, Material)],
    ) {
        let (mut by_file, mut found) = (BTreeMap::<PathBuf, Vec<MapUse>>::new(), HashMap::new());
        for &material in used.keys() {
            let definition = &definitions[material - 1];
            for (keyword, role, line, statement) in map_statements(definition) {
                let search = || self.find_texture(&statement.file, &definition.library, line);
                match found.entry((&definition.library, statement.file.clone())).or_insert_with(search) {
                    Some(path) => by_file.entry(path.clone()).or_default().push(MapUse {
                        material,
                        keyword,
                        role,
                        line,
                        statement,
                    }),
                    None => {
                        let message = format!("texture {} not found as a regular local file", quote(&statement.file));
                        self.warnings.list(MISSING_TEXTURE, &definition.library, line, message);
                        self.watch_for(&statement.file, &definition.library);
                    }
                }
            }
        }
        let prepare = |(path, uses): (&PathBuf, &Vec<MapUse>)| {
            let (decoded, mut adapted) = (textures::decode(path)?, HashMap::<Role, Decoded>::new());
            uses.iter()
                .for_each(|map| _ = adapted.entry(map.role).or_insert_with(|| textures::adapt(&decoded, map.role)));
            Ok(adapted)
        };
        let prepared: Vec<Result<_, String>> = by_file.par_iter().map(prepare).collect();
        for ((path, uses), prepared) in by_file.into_iter().zip(prepared) {
            let diffuse_users: HashSet<usize> =
                uses.iter().filter(|map| map.keyword == "map_Kd").map(|map| map.material).collect();
            for MapUse { material, keyword, role, line, statement } in uses {
                let definition = &definitions[material - 1];
                match &prepared {
                    Err(reason) => {
                        let message = format!("texture {} cannot be read: {reason}", quote(&statement.file));
                        self.warnings.list("image", &definition.library, line, message);
                    }
                    // Naming the colour image here too only says to use its alpha, which is done anyway.
                    Ok(_) if role == Role::Alpha && diffuse_users.contains(&material) => {}
                    Ok(_) if !used[&material] => {}
                    Ok(textures) => {
                        let texture = textures[&role].clone();
                        set_map(&mut materials[material].1, &definition.parsed, keyword, texture, &statement);
                    }
                }
            }
            self.files.push(path);
        }
    }
}

/// The names in an `mtllib` statement that is not one name: each is quoted, or runs up to a word ending in `.mtl`.
fn split_names(text: &[u8]) -> Vec<&[u8]> {
    let (mut names, mut start, mut rest) = (Vec::new(), 0, text);
    while !rest.is_empty() {
        let word;
        (word, rest) = lines::split_word(rest);
        let end = word.as_ptr().addr() - text.as_ptr().addr() + word.len();
        if rest.is_empty() || word.ends_with(b"\"") || word.to_ascii_lowercase().ends_with(b".mtl") {
            names.push(text[start..end].trim_ascii());
            start = end;
        }
    }
    names
}

/// The keys under which a material's name may match, from the strictest to the loosest.
fn spellings(name: &[u8]) -> Vec<String> {
    let forms = names::with_and_without_comment(name).into_iter().map(names::unquoted);
    // The shortest form would confuse `Material #24` with `Material #25`.
    let forms = forms.filter(|form| !matches!(name.get(form.len()..), Some([b' ', b'#', b'0'..=b'9', ..])));
    let mut keys: Vec<String> = forms.flat_map(names::readings).collect();
    let loose = |key: &String| {
        key.to_lowercase().split([' ', '\t', '_']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
    };
    keys.extend(keys.iter().map(loose).collect::<Vec<_>>());
    keys
}

fn map_statements(definition: &Definition) -> impl Iterator<Item = (&'static str, Role, usize, MapStatement)> {
    let parsed = &definition.parsed;
    let normals = parsed.unknown_param.get("norm");
    let statements = [
        ("map_Kd", Role::Colour, parsed.diffuse_texture.as_ref()),
        ("map_Ks", Role::Colour, parsed.specular_texture.as_ref()),
        ("map_Ke", Role::Colour, parsed.unknown_param.get("map_Ke")),
        ("map_d", Role::Alpha, parsed.dissolve_texture.as_ref()),
        ("bump", Role::Bump, parsed.normal_texture.as_ref().filter(|_| normals.is_none())),
        ("norm", Role::Normal, normals),
    ];
    statements.into_iter().filter_map(|(keyword, role, text)| {
        let (line, bytes) =
            definition.map_sources.get(keyword).map_or((0, text?.as_bytes()), |(line, bytes)| (*line, bytes));
        Some((keyword, role, line, MapStatement::parse(bytes))).filter(|entry| !entry.3.file.is_empty())
    })
}

fn linear(colour: [f32; 3]) -> Vec3 {
    // Only colours on the 0..255 scale are this large and whole.
    let bytes = colour.iter().any(|&channel| channel > 32.0) && colour.iter().all(|channel| channel.fract() == 0.0);
    (Vec3::from(colour) / if bytes { 255.0 } else { 1.0 }).saturate().map(linear_from_srgb)
}

fn convert(parsed: &tobj::Material) -> Material {
    let plain = Material::default();
    let transparency = parsed.unknown_param.get("Tr").and_then(|text| text.parse::<f32>().ok());
    Material {
        // Black beside a texture is a placeholder, and would give a silhouette if the texture cannot be used.
        base_colour: parsed
            .diffuse
            .filter(|&kd| kd != [0.0; 3] || parsed.diffuse_texture.is_none())
            .map_or(plain.base_colour, linear),
        specular: parsed.specular.filter(|_| parsed.illumination_model != Some(1)).map_or(Vec3::ZERO, linear),
        emissive: parsed.emissive.map_or(Vec3::ZERO, linear),
        shininess: parsed.shininess.unwrap_or(plain.shininess).clamp(1.0, 2000.0),
        // Some exporters write Tr as opacity, so a lone `Tr 1` cannot be meant to hide the surface.
        opacity: parsed
            .dissolve
            .or(transparency.filter(|&tr| tr < 1.0).map(|tr| 1.0 - tr))
            .unwrap_or(1.0)
            .clamp(0.0, 1.0),
        lit: parsed.illumination_model != Some(0),
        ..plain
    }
}

/// `Ka` counts for half, so that the `Ka 0 0 0` of most exporters does not leave shadows black.
fn set_ambient(material: &mut Material, parsed: &tobj::Material, has_vertex_colours: bool) {
    // White is the default of exporters that have no ambient colour to give.
    let Some(ambient) = parsed.ambient.filter(|&ambient| ambient != [1.0; 3]).map(linear) else { return };
    if has_vertex_colours || material.map(TextureSlot::BaseColour).is_some() {
        material.ambient_scale = (ambient + 1.0) / 2.0;
    } else {
        material.ambient_scale = Vec3::splat(0.5);
        material.ambient_colour = ambient / 2.0;
    }
}

/// OBJ's v runs up, and an image's rows run down.
fn image_from_uv(statement: &MapStatement) -> Affine2 {
    let scale = Mat2::from_diagonal(statement.scale * Vec2::new(1.0, -1.0));
    Affine2::from_mat2_translation(scale, Vec2::new(statement.offset.x, 1.0 - statement.offset.y))
}

fn set_map(material: &mut Material, parsed: &tobj::Material, keyword: &str, image: Decoded, statement: &MapStatement) {
    let wrap = if statement.clamp { Wrap::Clamp } else { Wrap::Repeat };
    let sampler = Sampler { wrap: [wrap; 2] };
    let map = TextureMap { texture: image.texture, image_from_uv: image_from_uv(statement), sampler };
    // A black or absent colour would blot out its texture.
    let tint =
        |colour: Option<[f32; 3]>| colour.map(linear).filter(|&colour| colour != Vec3::ZERO).unwrap_or(Vec3::ONE);
    match keyword {
        "map_Kd" => {
            material.set_map(TextureSlot::BaseColour, map);
            material.base_colour = tint(parsed.diffuse);
            material.vertex_colours = VertexColours::Ignore;
            material.alpha_mode = material.alpha_mode.max(image.alpha_mode);
        }
        "map_Ke" => {
            material.set_map(TextureSlot::Emissive, map);
            material.emissive = tint(parsed.emissive);
        }
        "map_Ks" if parsed.illumination_model == Some(1) => {}
        "map_Ks" => {
            material.set_map(TextureSlot::Specular, map);
            material.specular = tint(parsed.specular);
        }
        "map_d" => {
            material.set_map(TextureSlot::Alpha, map);
            material.alpha_mode = material.alpha_mode.max(image.alpha_mode);
            if material.opacity == 0.0 {
                material.opacity = 1.0;
            }
        }
        _ => {
            material.set_map(TextureSlot::Normal, map);
            material.normal_strength = statement.bump;
        }
    }
}
