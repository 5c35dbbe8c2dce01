//! One OBJ of a town, in metres: a ground, and closed houses that each hide a dense statue.
//! Two streets cross at the origin.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use frusta::glam::{DVec3, dvec3};

use crate::noise::random;
use crate::obj;
use crate::shapes::{BOULDER_RADIUS, boulder};

const HOUSES_ACROSS: u32 = 30;
/// From the middle of one house to the next.
const PLOT_WIDTH: f64 = 16.0;
const HALF_HOUSE_WIDTH: f64 = 5.0;
const ROOF_HEIGHT: f64 = 3.0;
const STATUE_TRIANGLES: usize = 2500;
const STATUE_RADIUS: f64 = 1.5;
const MATERIALS: &str = "newmtl ground\nKd 0.4 0.42 0.4\nnewmtl wall\nKd 0.85 0.8 0.68\n\
                         newmtl roof\nKd 0.65 0.28 0.2\nnewmtl statue\nKd 0.3 0.55 0.5\n";
/// A house's corners are four on the ground, four at the eaves, and the two ends of the ridge.
const WALLS: [&[usize]; 4] = [&[0, 1, 5, 8, 4], &[1, 2, 6, 5], &[2, 3, 7, 9, 6], &[3, 0, 4, 7]];
const ROOF: [&[usize]; 2] = [&[5, 6, 9, 8], &[7, 4, 8, 9]];

struct ObjectWriter {
    out: BufWriter<File>,
    /// The numbers in the file of the present object's first position, and of the next one's.
    first_position: usize,
    next_position: usize,
}

impl ObjectWriter {
    fn begin(&mut self, name: &str, positions: impl IntoIterator<Item = DVec3>) -> io::Result<()> {
        writeln!(self.out, "o {name}")?;
        self.first_position = self.next_position;
        for position in positions {
            obj::write_vector(&mut self.out, "v", position)?;
            self.next_position += 1;
        }
        Ok(())
    }

    fn faces(&mut self, material: &str, faces: &[impl AsRef<[usize]>]) -> io::Result<()> {
        writeln!(self.out, "usemtl {material}")?;
        for face in faces {
            write!(self.out, "f")?;
            for corner in face.as_ref() {
                write!(self.out, " {}", self.first_position + corner)?;
            }
            writeln!(self.out)?;
        }
        Ok(())
    }
}

pub fn write(path: &Path) -> io::Result<()> {
    let mut writer = ObjectWriter { out: BufWriter::new(File::create(path)?), first_position: 1, next_position: 1 };
    obj::write_library(&mut writer.out, path, MATERIALS)?;
    let half_town_width = f64::from(HOUSES_ACROSS) * PLOT_WIDTH / 2.0;
    writer.begin("ground", square(half_town_width, 0.0))?;
    writer.faces("ground", &[[0, 1, 2, 3]])?;

    let statue = boulder(STATUE_TRIANGLES);
    let along = |plot: u32| (f64::from(plot) + 0.5) * PLOT_WIDTH - half_town_width;
    for number in 0..HOUSES_ACROSS * HOUSES_ACROSS {
        let place = dvec3(along(number % HOUSES_ACROSS), 0.0, along(number / HOUSES_ACROSS));
        let eaves = 7.0 + 2.0 * f64::from(random(number, 1));
        writer.begin(&format!("house{number}"), house_corners(eaves).map(|corner| place + corner))?;
        writer.faces("wall", &WALLS)?;
        writer.faces("roof", &ROOF)?;

        let in_house = |point: &DVec3| place + (point / BOULDER_RADIUS + DVec3::Y * 1.5) * STATUE_RADIUS;
        writer.begin(&format!("statue{number}"), statue.positions.iter().map(in_house))?;
        writer.faces("statue", &statue.triangles)?;
    }
    writer.out.flush()
}

/// Level, and anticlockwise from above.
fn square(half_width: f64, height: f64) -> [DVec3; 4] {
    [[-1.0, 1.0], [1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]].map(|[x, z]| dvec3(x * half_width, height, z * half_width))
}

fn house_corners(eaves: f64) -> impl Iterator<Item = DVec3> {
    let ridge = [HALF_HOUSE_WIDTH, -HALF_HOUSE_WIDTH].map(|z| dvec3(0.0, eaves + ROOF_HEIGHT, z));
    square(HALF_HOUSE_WIDTH, 0.0).into_iter().chain(square(HALF_HOUSE_WIDTH, eaves)).chain(ridge)
}
