//! Gmsh's MSH format: the sections that versions 2.2 and 4.1 share.

mod element_types;
mod version2;
mod version4;

use super::Checked;
use super::draft::{Draft, Element, Members, Set, missing_node};
use super::numbering::Numbering;
use super::scanner::{Encoding, Number, Scanner, name_from, parse, unexpected};
use element_types::ElementType;
use std::collections::BTreeMap;

const INT: Number = Number::Signed(4);

/// A dimension and a tag: each dimension numbers its entities and physical groups by itself.
type Tagged = (usize, i64);

#[derive(Clone, Copy)]
enum Version {
    Two,
    Four,
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    /// The writer's `size_t`.
    size: Number,
    draft: Draft,
    nodes: Numbering,
    names: BTreeMap<Tagged, String>,
    groups_of_entity: BTreeMap<Tagged, Vec<i64>>,
    elements_of_group: BTreeMap<Tagged, Vec<u32>>,
    element_nodes: Vec<u32>,
}

pub fn read(bytes: &[u8]) -> Checked<Draft> {
    let mut reader = Reader {
        scanner: Scanner::new(bytes, Encoding::Text),
        size: Number::Unsigned(8),
        draft: Draft::default(),
        nodes: Numbering::default(),
        names: BTreeMap::new(),
        groups_of_entity: BTreeMap::new(),
        elements_of_group: BTreeMap::new(),
        element_nodes: Vec::new(),
    };
    reader.sections().map_err(|fault| reader.scanner.locate(fault))?;
    let Reader { mut draft, names, elements_of_group, .. } = reader;
    for ((dim, tag), elements) in elements_of_group {
        let name = names.get(&(dim, tag)).cloned();
        draft.sets.push(Set { name, number: Some(tag), members: Members::Elements(elements) });
    }
    Ok(draft)
}

impl Reader<'_> {
    fn sections(&mut self) -> Checked<()> {
        let mut version = None;
        while !self.scanner.at_end() {
            let heading = self.scanner.word()?;
            let name = heading.strip_prefix(b"$").ok_or_else(|| unexpected("a $Section", heading))?;
            self.scanner.line()?;
            let end = [b"$End", name].concat();
            match (name, version) {
                (b"MeshFormat", _) => version = Some(self.format()?),
                (b"NOD" | b"NOE", None) => return Err(unsupported_version("1")),
                (b"Nodes" | b"Elements", None) => return Err("$MeshFormat is missing".into()),
                (b"PhysicalNames", _) => self.physical_names()?,
                (b"Nodes", Some(Version::Two)) => self.node_list(false)?,
                (b"ParametricNodes", Some(Version::Two)) => self.node_list(true)?,
                (b"Elements", Some(Version::Two)) => self.element_list()?,
                (b"Entities", Some(Version::Four)) => self.entities(false)?,
                (b"PartitionedEntities", Some(Version::Four)) => self.partitioned_entities()?,
                (b"Nodes", Some(Version::Four)) => self.node_blocks()?,
                (b"Elements", Some(Version::Four)) => self.element_blocks()?,
                _ => {
                    if name == b"Periodic" {
                        self.draft.notices.push("periodic faces are taken as ordinary boundaries".into());
                    }
                    self.scanner.skip_past(&end)?;
                    continue;
                }
            }
            self.scanner.expect(&String::from_utf8_lossy(&end))?;
        }
        Ok(())
    }

    fn format(&mut self) -> Checked<Version> {
        let version = match parse::<f64>(self.scanner.word()?, "a version")? {
            2.0..3.0 => Version::Two,
            4.1 => Version::Four,
            other => return Err(unsupported_version(&format!("{other:.1}"))),
        };
        let binary = self.scanner.text_count()? != 0;
        let width = self.scanner.text_count()?;
        self.scanner.line()?;
        self.scanner.encoding = Encoding::Text;
        if binary {
            self.size = match (version, width) {
                (_, 8) | (Version::Four, 4) => Number::Unsigned(width),
                _ => return Err(format!("a data size of {width} bytes is not supported")),
            };
            self.scanner.encoding = match self.scanner.take(4)? {
                [1, 0, 0, 0] => Encoding::LittleEndian,
                [0, 0, 0, 1] => Encoding::BigEndian,
                other => return Err(unexpected("the binary number 1", other)),
            };
        }
        Ok(version)
    }

    fn physical_names(&mut self) -> Checked<()> {
        for _ in 0..self.scanner.text_count()? {
            let first = self.scanner.word()?;
            // Version 2.0 gives no dimension, so there a name holds for all of them.
            let (dims, tag) = if self.scanner.clone().word()?.starts_with(b"\"") {
                (0..=3, first)
            } else {
                let dim = parse(first, "a dimension")?;
                (dim..=dim, self.scanner.word()?)
            };
            let tag: i64 = parse(tag, "a physical tag")?;
            let quoted = self.scanner.line()?;
            if let Some(name) = name_from(quoted.split(|&byte| byte == b'"').nth(1).unwrap_or(quoted)) {
                self.names.extend(dims.map(|dim| ((dim, tag), name.clone())));
            }
        }
        Ok(())
    }

    /// Reads an element's node tags, which are of type `tag_type`.
    fn element(
        &mut self,
        id: i64,
        ElementType { kind, node_count }: ElementType,
        tag_type: Number,
    ) -> Checked<Element> {
        self.element_nodes.clear();
        for _ in 0..node_count {
            let tag = self.scanner.integer(tag_type)?;
            self.element_nodes.push(self.nodes.index(tag).ok_or_else(|| missing_node(id, tag))?);
        }
        Element::new(id, kind, &self.element_nodes)
    }

    /// The sign of a physical tag only tells the orientation.
    fn physical_tag(&mut self) -> Checked<i64> {
        Ok(self.scanner.integer(INT)?.saturating_abs())
    }
}

fn unsupported_version(version: &str) -> String {
    format!("MSH version {version} is not read: convert it with `gmsh FILE -save -format msh41 -o NEW.msh`")
}
