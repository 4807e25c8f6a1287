//! A field on a 2D mesh, or on a slice through a 3D one.

use super::axis::{Quantity, Scale, number};
use super::canvas::Canvas;
use super::colour_bar::{ColourBar, LEAST_HEIGHT};
use super::facets::{self, Facet, bounds};
use super::frame::{BOTTOM_MARGIN, Frame, TICK_SPACING, side_margin};
use super::options::{AXIS_NAMES, Options};
use super::raster::Raster;
use super::scene::Scene;
use crate::system::error::{Error, Result};

pub fn draw(scene: &Scene, values: &[f64], quantity: &Quantity, options: &Options) -> Result<Canvas> {
    let (mut facets, normal, detail) = if scene.snapshot.dim() == 2 {
        (facets::flat_cells(&scene.snapshot), 2, String::new())
    } else {
        slice(scene, options)?
    };
    if options.mirror {
        let mirrored = |facet: &Facet| Facet {
            cell: facet.cell,
            vertices: facet.vertices.iter().map(|&[r, z, _]| [-r, z, 0.0]).collect(),
        };
        facets.extend(Vec::from_iter(facets.iter().map(mirrored)));
    }
    let axes = [[1, 2], [0, 2], [0, 1]][normal];
    let whole = bounds(facets.iter().flat_map(|facet| &facet.vertices));
    let window = axes.map(|d| options.window()[d].unwrap_or(whole[d]));
    facets.retain(|facet| {
        let own = bounds(facet.vertices.iter());
        axes.iter().zip(window).all(|(&d, [low, high])| own[d][1] > low && own[d][0] < high)
    });
    if facets.is_empty() {
        return Err(Error::input("no cell lies within --x-range, --y-range and --z-range"));
    }
    let bar = ColourBar::new(quantity, facets.iter().map(|facet| values[facet.cell]))?;

    let aspect = (window[0][1] - window[0][0]) / (window[1][1] - window[1][0]);
    let height = (1250.0 / aspect).min(820.0);
    let natural = [(height * aspect + 320.0).max(700.0), height.max(LEAST_HEIGHT) + 80.0 + BOTTOM_MARGIN];
    let mut canvas = Canvas::new(natural, options.size);
    let room =
        canvas.title(&scene.title(options, &detail)).inset(0.0, 20.0, bar.margin(&canvas), BOTTOM_MARGIN);
    let axis = |side: usize, length: f64| {
        Quantity::new(scene.axis_name(axes[side]), Scale::Linear, None)
            .axis(window[side], length / TICK_SPACING[side])
    };
    let y = axis(1, height);
    let area = room.inset(side_margin(&canvas, &y), 0.0, 0.0, 0.0).with_aspect(aspect);
    let frame = Frame { area, x: axis(0, area.width()), y };

    let mut raster = Raster::new(&canvas, area);
    for facet in &facets {
        let placed = facet.vertices.iter().map(|vertex| frame.place(axes.map(|d| vertex[d])));
        raster
            .fill(&placed.map(|[x, y]| [x, y, 0.0]).collect::<Vec<_>>(), bar.colour(values[facet.cell], 1.0));
    }
    raster.paint(&mut canvas, options.lines);
    frame.draw_axes(&mut canvas);
    bar.draw(&mut canvas, area);
    Ok(canvas)
}

/// The cuts, the axis normal to them, and the plane in words unless every parallel one looks the same.
fn slice(scene: &Scene, options: &Options) -> Result<(Vec<Facet>, usize, String)> {
    let thin_axis = (0..3).rfind(|d| !scene.resolved_axes.contains(d));
    let axis = options.slice.map(|plane| plane.axis).or(thin_axis).unwrap_or(2);
    let [low, high] = bounds(scene.snapshot.points.iter())[axis];
    // A plane on a wall or between two layers of cells would cut each or neither, as rounding has it.
    let nudge = 1e-6 * (high - low);
    let usual = scene.focus.map_or(low.midpoint(high), |focus| focus[axis].clamp(low, high));
    let level = options.slice.and_then(|plane| plane.level).unwrap_or((usual / nudge).round() * nudge);
    let name = AXIS_NAMES[axis];
    let cuts =
        facets::slice(&scene.snapshot, axis, level + if level + nudge < high { nudge } else { -2.0 * nudge });
    if cuts.is_empty() {
        let [level, low, high] = [level, low, high].map(number);
        return Err(Error::input(format!(
            "the plane {name} = {level} misses the mesh, which spans {low} to {high}"
        )));
    }
    let detail = if thin_axis == Some(axis) { String::new() } else { format!("{name} = {}", number(level)) };
    Ok((cuts, axis, detail))
}
