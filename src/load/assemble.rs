//! From parsed statements to a model: checking indices, and sorting elements into parts and materials.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::chunk::{BEFORE_FIRST, Change, LineMap, Mark, UNREADABLE};
use super::materials::{Palette, Request, Wanted};
use super::reader::Raw;
use super::report::{FREE_FORM, Warnings};
use super::{LoadError, Warning, names};
use crate::geometry::{ABSENT, Faces, Mesh, Primitive};
use crate::scene::{Model, Part, Run};
use crate::viewing::Bounds;

pub fn assemble(
    mut raw: Raw,
    path: &Path,
    find_materials: impl FnOnce(&Request<'_>, &mut Warnings) -> Palette + Send,
) -> Result<(Model, Vec<Warning>), LoadError> {
    check_attribute_indices(&mut raw);
    let mut dropped = drop_broken_elements(&mut raw);
    if raw.element_counts() == [0; 3] {
        dropped[2] = show_as_points(&mut raw, path)?;
    }
    for mark in &mut raw.marks {
        for (before, dropped) in mark.elements.iter_mut().zip(&dropped) {
            *before -= dropped.partition_point(|&element| (element as usize) < *before);
        }
    }
    let colours = vertex_colours(&raw);
    let Outline { mut runs, parts, mut wanted, libraries, smoothing } = Outline::of(&raw.marks, raw.element_counts());
    note_uses(&raw, &runs, &mut wanted);
    let Raw { positions, mut attributes, faces, segments, points, mut warnings, element_lines, .. } = raw;
    let [dropped_faces, ..] = dropped;
    let mut mesh = Mesh { positions, colours, faces, segments, points, dropped_faces, ..Mesh::default() };
    attributes.smoothing = smoothing;
    let request = Request { model: path, libraries, wanted, has_vertex_colours: !mesh.colours.is_empty() };
    let finish_mesh = || {
        mesh.attach(attributes);
        mesh.triangulate()
    };
    let (fanned, palette) = rayon::join(finish_mesh, || find_materials(&request, &mut warnings));
    if let Some(&first) = fanned.first() {
        let line = element_lines[0].line_of(mesh.number_of_face(first) - 1);
        let message = || "a polygon crosses itself, so it may be filled wrongly".to_owned();
        fanned.iter().for_each(|_| warnings.add("crossing", line, message));
    }
    runs.iter_mut().for_each(|run| run.material = palette.slots[run.material as usize]);
    let mut model = Model::new(mesh, runs, parts, palette.materials);
    model.files = palette.files;
    Ok((model, warnings.finish(path)))
}

fn describe_index(index: u32, noun: &str, count: usize) -> String {
    match index {
        ABSENT => format!("{noun} 0 does not exist, since indices count from 1"),
        BEFORE_FIRST => format!("a negative index reaches back before the first {noun}"),
        _ if (index as usize) < count => format!("{noun} {} has no usable position", index + 1),
        _ => format!("{noun} {} does not exist, since the file has {count}", index + 1),
    }
}

fn check_attribute_indices(raw: &mut Raw) {
    let attributes = &raw.attributes;
    for (noun, indices, count) in [
        ("texture coordinate", &attributes.uv_indices, attributes.uvs.len()),
        ("normal", &attributes.normal_indices, attributes.normals.len()),
    ] {
        let stray = |index: &&u32| **index != ABSENT && **index as usize >= count;
        if indices.iter().filter(stray).count() == 0 {
            continue;
        }
        for face in 0..raw.faces.count() {
            if let Some(&index) = raw.faces.range(face).filter_map(|corner| indices.get(corner)).find(stray) {
                let message = || format!("{}; the face is drawn without it", describe_index(index, noun, count));
                let kind = if noun == "normal" { "normal index" } else { "UV index" };
                raw.warnings.add(kind, raw.element_lines[0].line_of(face), message);
            }
        }
    }
}

struct Checker<'a> {
    positions: &'a [DVec3],
    all_finite: bool,
    lines: &'a [LineMap; 3],
    warnings: &'a mut Warnings,
    dropped: [Vec<u32>; 3],
}

impl Checker<'_> {
    /// Nearly every file is sound, and this is far quicker than looking at each element.
    fn all_sound(&self, corners: &[u32]) -> bool {
        let highest =
            corners.par_chunks(1 << 18).map(|block| block.iter().fold(0, |most, &index| index.max(most))).max();
        self.all_finite && highest.is_none_or(|highest| (highest as usize) < self.positions.len())
    }

    fn keeps(&mut self, primitive: Primitive, element: usize, corners: &[u32]) -> bool {
        let broken = |index: &&u32| self.positions.get(**index as usize).is_none_or(|position| !position.is_finite());
        let Some(&index) = corners.iter().find(broken) else { return true };
        if index != UNREADABLE {
            let noun = ["face", "line", "point"][primitive as usize];
            let message =
                || format!("{}; the {noun} is left out", describe_index(index, "vertex", self.positions.len()));
            self.warnings.add(noun, self.lines[primitive as usize].line_of(element), message);
        }
        self.dropped[primitive as usize].push(element as u32);
        false
    }
}

/// Gives the faces, segments and points that were dropped.
fn drop_broken_elements(raw: &mut Raw) -> [Vec<u32>; 3] {
    let mut checker = Checker {
        positions: &raw.positions,
        all_finite: raw.positions.par_chunks(1 << 16).all(|block| block.iter().sum::<DVec3>().is_finite()),
        lines: &raw.element_lines,
        warnings: &mut raw.warnings,
        dropped: Default::default(),
    };
    if !checker.all_sound(&raw.faces.corners) {
        let (mut faces, mut uv_indices, mut normal_indices) = (Faces::default(), Vec::new(), Vec::new());
        for face in 0..raw.faces.count() {
            let (corners, range) = (raw.faces.get(face), raw.faces.range(face));
            if checker.keeps(Primitive::Triangle, face, corners) {
                faces.extend(corners, &[corners.len() as u32]);
                uv_indices.extend(range.clone().filter_map(|corner| raw.attributes.uv_indices.get(corner)));
                normal_indices.extend(range.filter_map(|corner| raw.attributes.normal_indices.get(corner)));
            }
        }
        (raw.faces, raw.attributes.uv_indices, raw.attributes.normal_indices) = (faces, uv_indices, normal_indices);
    }
    for (primitive, list) in [(Primitive::Segment, &mut raw.segments), (Primitive::Point, &mut raw.points)] {
        if !checker.all_sound(list) {
            let elements = list.chunks(primitive.corners()).enumerate();
            let kept = elements.filter(|&(element, corners)| checker.keeps(primitive, element, corners));
            *list = kept.flat_map(|(_, corners)| corners).copied().collect();
        }
    }
    checker.dropped
}

/// Makes a point of every vertex, and gives those that cannot be drawn. Refuses a file with nothing to show.
fn show_as_points(raw: &mut Raw, path: &Path) -> Result<Vec<u32>, LoadError> {
    if let Some(surface) = raw.warnings.first_of(FREE_FORM) {
        let message = "the file holds only free-form curves or surfaces (NURBS); export it again as polygons";
        return Err(LoadError::new(path, Some(surface.line), message));
    }
    let unusable;
    (raw.points, unusable) =
        (0..raw.positions.len() as u32).partition(|&index| raw.positions[index as usize].is_finite());
    if raw.points.is_empty() {
        return Err(match (raw.looks_like.take(), std::mem::take(&mut raw.warnings).finish(path).first()) {
            (Some(verdict), _) => LoadError::new(path, None, verdict),
            (None, Some(first)) => {
                LoadError::new(path, Some(first.line), format!("nothing to draw: {}", first.message))
            }
            (None, None) => LoadError::new(path, None, "nothing to draw: the model is empty, with no vertices"),
        });
    }
    raw.marks.iter_mut().for_each(|mark| mark.elements[2] = mark.positions);
    Ok(unusable)
}

fn vertex_colours(raw: &Raw) -> Vec<[u8; 4]> {
    let known = raw.colours.iter().filter(|colour| colour.is_finite());
    // The scale is decided for the whole file, since 1 1 1 alone could be white or nearly black.
    let scale = match known.map(|colour| colour.max_element()).fold(0.0, f32::max) {
        ..2.0 => 255.0,
        ..1024.0 => 1.0,
        _ => 1.0 / 257.0,
    };
    let bytes = |colour: &Vec3| (colour * scale + 0.5).extend(255.0).to_array().map(|channel| channel as u8);
    let mut colours: Vec<[u8; 4]> = raw.colours.iter().map(|c| if c.is_finite() { bytes(c) } else { [0; 4] }).collect();

    let painted = |mark: &Mark| matches!(mark.change, Change::Polypaint(_));
    let object_starts: HashSet<usize> =
        raw.marks.iter().filter(|mark| !painted(mark)).map(|mark| mark.positions).collect();
    let mut next = 0;
    for block in raw.marks.chunk_by(|a, b| painted(a) && painted(b) && a.positions == b.positions) {
        let paint =
            block.iter().flat_map(|mark| if let Change::Polypaint(paint) = &mark.change { &paint[..] } else { &[] });
        let count = paint.clone().count();
        if count > 0 {
            // Paint that exactly covers the latest object is its own, even if earlier objects had none.
            let own_start = block[0].positions.checked_sub(count).filter(|start| object_starts.contains(start));
            next = own_start.unwrap_or(next).max(next);
            colours.resize(raw.positions.len(), [0; 4]);
            colours[next.min(raw.positions.len())..].iter_mut().zip(paint).for_each(|(colour, paint)| *colour = *paint);
            next += count;
        }
    }
    if !colours.is_empty() {
        colours.resize(raw.positions.len(), [0; 4]);
    }
    colours
}

fn note_uses(raw: &Raw, runs: &[Run], wanted: &mut [Wanted<'_>]) {
    let (attributes, faces) = (&raw.attributes, &raw.faces);
    for run in runs {
        let wanted = &mut wanted[run.material as usize];
        wanted.used = true;
        if run.primitive == Primitive::Triangle && !wanted.has_uvs {
            let corners = faces.range(run.elements.start).start..faces.range(run.elements.end - 1).end;
            let mut indices = corners.map_while(|corner| attributes.uv_indices.get(corner));
            wanted.has_uvs = indices.any(|&index| (index as usize) < attributes.uvs.len());
        }
    }
}

/// What the marks say about the elements between them.
#[derive(Default)]
struct Outline<'a> {
    /// Their materials index `wanted`.
    runs: Vec<Run>,
    parts: Vec<Part>,
    wanted: Vec<Wanted<'a>>,
    libraries: Vec<(usize, &'a [u8])>,
    smoothing: Vec<(usize, u32)>,
}

impl<'a> Outline<'a> {
    fn of(marks: &'a [Mark], totals: [usize; 3]) -> Self {
        let mut outline = Self { wanted: vec![Wanted::default()], ..Self::default() };
        let (mut part_slots, mut material_slots) = (HashMap::new(), HashMap::from([(&b""[..], 0)]));
        let (mut object, mut group, mut part, mut material) = (&b""[..], &b""[..], None, 0);
        let mut runs: [Vec<Run>; 3] = Default::default();
        for mark in marks.iter().map(Some).chain([None]) {
            let ends = mark.map_or(totals, |mark| mark.elements);
            for ((primitive, runs), end) in Primitive::ALL.into_iter().zip(&mut runs).zip(ends) {
                let start = runs.last().map_or(0, |run| run.elements.end);
                if start == end {
                    continue;
                }
                let part = *part.get_or_insert_with(|| outline.part_named(object, group, &mut part_slots));
                match runs.last_mut() {
                    Some(run) if (run.part, run.material) == (part, material) => run.elements.end = end,
                    _ => runs.push(Run { primitive, elements: start..end, part, material }),
                }
            }
            let Some(mark) = mark else { break };
            match &mark.change {
                Change::Object(name) => (object, group, part) = (name, b"", None),
                Change::Group(name) => (group, part) = (name, None),
                Change::Library(name) => outline.libraries.push((mark.line, name)),
                Change::Smoothing(smoothing) => outline.smoothing.push((ends[0], *smoothing)),
                Change::Polypaint(_) => {}
                Change::Material(name) => {
                    material = *material_slots.entry(name).or_insert_with(|| {
                        outline.wanted.push(Wanted { name, line: mark.line, ..Wanted::default() });
                        outline.wanted.len() as u32 - 1
                    });
                }
            }
        }
        Self { runs: runs.concat(), ..outline }
    }

    fn part_named(&mut self, object: &[u8], group: &[u8], slots: &mut HashMap<String, u32>) -> u32 {
        let [object, group] = [object, group].map(|name| names::decode(names::unquoted(names::before_comment(name))));
        let (name, object) = match (object, group) {
            (object, group) if object.is_empty() && group.is_empty() => ("default".to_owned(), None),
            (object, group) if object.is_empty() || object == group => (group, None),
            (object, group) if group.is_empty() => (object, None),
            (object, group) => (group, Some(object)),
        };
        let part = Part { name, object, bounds: Bounds::EMPTY, triangles: 0 };
        *slots.entry(part.full_name()).or_insert_with(|| {
            self.parts.push(part);
            self.parts.len() as u32 - 1
        })
    }
}
