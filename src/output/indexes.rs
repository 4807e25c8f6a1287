//! The indexes through which ParaView and VisIt open a run as a time series.

use super::vtkhdf::{Array, MIXED_TOPOLOGY, Sizes, shape_of, xdmf_type};
use crate::system::error::Result;
use crate::system::files;
use serde_json::json;
use std::path::Path;

/// What the files of a series have in common.
pub struct Series<'a> {
    pub name: &'a str,
    pub title: &'a str,
    pub sizes: Sizes,
    pub arrays: &'a [Array],
}

/// Lists these `(name, time)` files, or removes the indexes if there are none.
pub fn write(folder: &Path, common: &Series, frames: &[(String, f64)]) -> Result<()> {
    let Series { name: series, title, .. } = common;
    let paths = [folder.join(format!("{series}.hdf.series")), folder.join(format!("{series}.xmf"))];
    if frames.is_empty() {
        return paths.iter().try_for_each(|path| files::remove(path));
    }
    let listed: Vec<_> = frames.iter().map(|(name, time)| json!({ "name": name, "time": time })).collect();
    files::replace(&paths[0], &format!("{:#}\n", json!({ "file-series-version": "1.0", "files": listed })))?;

    let grids: String = frames.iter().map(|(name, time)| xdmf_grid(name, *time, common)).collect();
    let head = format!("<Information Name=\"title\" Value=\"{}\"/>", xml_text(title));
    let collection = format!(
        "<Grid Name=\"{series}\" GridType=\"Collection\" CollectionType=\"Temporal\">\n{grids}</Grid>"
    );
    let declaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>";
    files::replace(
        &paths[1],
        &format!(
            "{declaration}\n<Xdmf Version=\"3.0\">\n<Domain>\n{collection}\n{head}\n</Domain>\n</Xdmf>\n"
        ),
    )
}

fn xdmf_grid(file: &str, time: f64, series: &Series) -> String {
    let Sizes { points, cells, connections, only_type } = series.sizes;
    let item = |dataset: &str, shape: String, kind: &str, bytes: u8| {
        format!(
            "<DataItem Dimensions=\"{shape}\" NumberType=\"{kind}\" Precision=\"{bytes}\" Format=\"HDF\">{file}:/{dataset}</DataItem>"
        )
    };
    let attribute = |name: &str, kind: &str, centre: &str, item: String| {
        format!(
            "  <Attribute Name=\"{name}\" AttributeType=\"{kind}\" Center=\"{centre}\">{item}</Attribute>\n"
        )
    };
    let (topology, nodes) = match only_type {
        Some(only) => {
            let shape = format!("{cells} {}", connections / cells);
            (xdmf_type(shape_of(only as u8)).0, item("VTKHDF/Connectivity", shape, "Int", 8))
        }
        None => ("Mixed", item(MIXED_TOPOLOGY, (cells + connections).to_string(), "Int", 8)),
    };
    let vectors =
        |dataset: &str, count: u64| item(&format!("VTKHDF/{dataset}"), format!("{count} 3"), "Float", 8);
    let of_cells = |&Array { name, width }: &Array| match width {
        1 => attribute(
            name,
            "Scalar",
            "Cell",
            item(&format!("VTKHDF/CellData/{name}"), cells.to_string(), "Float", 8),
        ),
        3 if name == "velocity" => {
            attribute(name, "Vector", "Cell", vectors(&format!("CellData/{name}"), cells))
        }
        // XDMF's own tensors have their components in another order.
        _ => attribute(
            name,
            "Matrix",
            "Cell",
            item(&format!("VTKHDF/CellData/{name}"), format!("{cells} {width}"), "Float", 8),
        ),
    };
    [
        format!(" <Grid Name=\"mesh\" GridType=\"Uniform\">\n  <Time Value=\"{time:e}\"/>\n"),
        format!("  <Topology TopologyType=\"{topology}\" NumberOfElements=\"{cells}\">{nodes}</Topology>\n"),
        format!("  <Geometry GeometryType=\"XYZ\">{}</Geometry>\n", vectors("Points", points)),
        series.arrays.iter().map(of_cells).collect(),
        attribute(
            "material",
            "Scalar",
            "Cell",
            item("VTKHDF/CellData/material", cells.to_string(), "Int", 4),
        ),
        attribute("velocity", "Vector", "Node", vectors("PointData/velocity", points)),
        " </Grid>\n".into(),
    ]
    .concat()
}

fn xml_text(text: &str) -> String {
    let escape = |letter: char| match letter {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(letter)),
        // XML cannot hold most of these at all.
        _ if letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}') => " ".into(),
        _ => letter.into(),
    };
    text.chars().map(escape).collect()
}
